"""What the joint and the sequential search share."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from hybrid_mdao.drivers.descent import Descent
from hybrid_mdao.drivers.long_tasks import LongTaskDriver
from hybrid_mdao.drivers.slsqp import slsqp
from hybrid_mdao.notes import warn
from hybrid_mdao.studies.codesign.steps import lay_out_and_descend, size_on_the_surrogate, study_of

_SIZING_SHARE_OF_BUDGET = 0.2


class CodesignDriver(LongTaskDriver):
    """Evaluations are runs of the whole model or of the sizing surrogate; those of energy alone are free."""

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare("sizing_evaluations", 80, types=int, lower=0, desc="Of each search on the wake surrogate")
        declare("layout_runs", 600, types=int, lower=10, desc="Runs for energy alone in each layout step")
        declare("chains", 2, types=int, lower=1, desc="Searches side by side in the first and last stage")
        declare(
            "max_rounds", 3, types=int, lower=0, desc="Of the last stage, unless there is a limit to use up"
        )

    def sized_start(self, rng: np.random.Generator) -> np.ndarray:
        """The start with the sizes that are best on the wake surrogate."""
        options, point = self.options, self.space.snap(self.start)
        self.evaluate([point])
        runs = options["sizing_evaluations"]
        if options["max_evaluations"]:
            runs = min(runs, int(_SIZING_SHARE_OF_BUDGET * options["max_evaluations"] / options["chains"]))
        runs = self.remember("sizing_evaluations", runs)
        items = [{"seed": int(rng.integers(2**31)), "runs": runs} for _ in range(options["chains"])]
        if runs and study_of(self.evaluator).variables:
            results = self.map_whole(partial(size_on_the_surrogate, deadline=self.deadline()), items)
            self.evaluations += sum(result["cost"] for result in results)
            sizes = min(results, key=lambda result: result["objective"])["sizes"]
            if not sizes:
                warn(
                    "No sizes could be scored on the wake table, which may not cover this turbine. "
                    "The search starts from the design's own sizes."
                )
            for name, value in sizes.items():
                point[self.space.slices[name]] = value
        return point

    def step(
        self,
        starts: Sequence[tuple[np.ndarray, bool, int]],
        held: Sequence[str],
        iterations: int,
        rng: np.random.Generator,
        kept_share: float = 0.0,
    ) -> list[dict[str, Any]]:
        """For each (point, fresh, layout runs): lay out for energy, then descend. Stops on budget."""
        descent = Descent(slsqp, iterations, 1e-5, self.options["feasibility_tolerance"])
        items = [
            {
                "point": point,
                "fresh": fresh,
                "runs": runs,
                "held": list(held),
                "seed": int(rng.integers(2**63)),
            }
            for point, fresh, runs in starts
        ]
        task = partial(lay_out_and_descend, descent=descent, deadline=self.deadline(kept_share))
        results = list(self.run_tasks(task, items, descent.most_cost))
        if len(results) < len(items):
            self.stop_on_budget()
        return results

    def goes_on(self, rounds: int) -> bool:
        """Whether the last stage has another round after so many."""
        limited = self.options["time_limit"] or self.options["max_evaluations"]
        return bool(limited) or rounds < self.options["max_rounds"]
