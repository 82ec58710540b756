"""What the joint and the sequential search share."""

from collections.abc import Sequence
from functools import partial
from math import ceil
from typing import Any

import numpy as np

from hybrid_mdao.drivers.descent import Descent
from hybrid_mdao.drivers.long_tasks import LongTaskDriver
from hybrid_mdao.drivers.plant.codesign.sizing_stage import best_sizes
from hybrid_mdao.drivers.plant.codesign.steps import lay_out_and_descend, rules_of, size_variables
from hybrid_mdao.drivers.plant.turbine_choices import TURBINE, ComparesTurbines
from hybrid_mdao.drivers.slsqp import slsqp

TURBINE_SHAPE = ("rated_power", "specific_power", "tip_clearance")
_SIZING_SHARE_OF_BUDGET, _SIZING_SHARE_OF_TIME = 0.2, 0.25


class CodesignDriver(ComparesTurbines, LongTaskDriver):
    """Evaluations are runs of the whole model; those of energy alone are free."""

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare("sizing_evaluations", 80, types=int, lower=0, desc="Of each search for the first sizes")
        declare("layout_runs", 1000, types=int, lower=10, desc="Runs for energy alone in each layout step")
        declare(
            "chains",
            2,
            types=int,
            lower=1,
            upper=10_000,
            desc="Searches side by side in the first and last stage",
        )
        declare(
            "max_rounds", 3, types=int, lower=0, desc="Of the last stage, unless there is a limit to use up"
        )

    def sized_starts(self, rng: np.random.Generator) -> list[np.ndarray]:
        """For each choice of turbine, the sizes that are best with evenly spread turbines; best first."""
        options, point = self.options, self.space.snap(self.start)
        rules_of(self.evaluator)
        self.evaluate([point])
        starts, runs = self.with_each_turbine(point), options["sizing_evaluations"]
        # Gradients find the same sizes from every seed, unless the turbine's own shape is searched too.
        has_valleys = self.space.slices.keys() & set(TURBINE_SHAPE)
        chains = max(options["chains"] // len(starts), 1) if has_valleys else 1
        if options["max_evaluations"]:
            runs = min(
                runs, int(_SIZING_SHARE_OF_BUDGET * options["max_evaluations"] / (chains * len(starts)))
            )
        runs = self.remember("sizing_evaluations", runs)
        items = [
            [{"start": start, "seed": int(rng.integers(2**31)), "runs": runs} for _ in range(chains)]
            for start in starts
        ]
        if not (runs and set(size_variables(self.evaluator)) - {TURBINE}):
            return starts
        found = []
        for of_one_turbine in items:
            # Each choice gets an equal part of the stage's time, and each chain an equal part of that.
            in_turn = len(items) * ceil(chains / options["workers"])
            task = partial(best_sizes, share=_SIZING_SHARE_OF_TIME / in_turn, deadline=self.deadline())
            results = self.map_whole(task, of_one_turbine)
            self.evaluations += sum(result["cost"] for result in results)
            found.append(min(results, key=lambda result: result["rank"]))
        return [result["point"] for result in sorted(found, key=lambda result: result["rank"])]

    def step(
        self,
        starts: Sequence[tuple[np.ndarray, bool, int]],
        fixed: Sequence[str],
        iterations: int,
        rng: np.random.Generator,
        coarse: bool = True,
    ) -> list[dict[str, Any]]:
        """For each (point, fresh, layout runs): lay out for energy, then descend. Stops on budget."""
        descent = Descent(slsqp, iterations, 1e-5, self.options["feasibility_tolerance"])
        items = [
            {
                "point": point,
                "fresh": fresh,
                "runs": runs,
                "coarse": coarse,
                "fixed": list(fixed),
                "seed": int(rng.integers(2**63)),
            }
            for point, fresh, runs in starts
        ]
        task = partial(lay_out_and_descend, descent=descent, deadline=self.deadline())
        results = list(self.run_tasks(task, items, descent.most_cost))
        if len(results) < len(items):
            self.stop_on_budget()
        return results

    def goes_on(self, rounds: int) -> bool:
        """Whether the last stage has another round after so many."""
        limited = self.options["time_limit"] or self.options["max_evaluations"]
        return bool(limited) or rounds < self.options["max_rounds"]
