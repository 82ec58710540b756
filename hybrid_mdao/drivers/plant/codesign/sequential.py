"""Today's practice, as the yardstick: choose the sizes, then lay out for energy."""

import numpy as np

from hybrid_mdao.drivers.plant.codesign.driver import CodesignDriver
from hybrid_mdao.drivers.plant.codesign.steps import size_variables

_RESTORING_ONLY = 0


class SequentialDriver(CodesignDriver):
    """Half the chains go on from the layout of most energy, and half start anew with the block elsewhere.

    Every layout is scored on the whole model, and the best of those scores is the result.
    """

    def _declare_options(self) -> None:
        super()._declare_options()
        self.options.update({"sizing_evaluations": 120, "layout_runs": 1500, "max_rounds": 12})

    def search(self, rng: np.random.Generator) -> None:
        (point, *with_other_turbines), sizes = self.sized_starts(rng), size_variables(self.evaluator)
        runs, rounds, most_energy = self.options["layout_runs"], 0, -np.inf
        while rounds == 0 or self.goes_on(rounds):
            starts = [
                (point, rounds == 0 or (chain + rounds) % 2 == 1, runs)
                for chain in range(self.options["chains"])
            ]
            for result in self.step(starts, sizes, _RESTORING_ONLY, rng):
                if result["energy"] > most_energy and self.is_feasible(result["evaluation"]):
                    point, most_energy = result["evaluation"].point, result["energy"]
            if rounds == 0 and with_other_turbines:
                self.step([(other, True, runs) for other in with_other_turbines], sizes, _RESTORING_ONLY, rng)
            rounds += 1
            self.share_done = rounds / (self.options["max_rounds"] or 1)
