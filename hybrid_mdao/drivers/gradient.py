"""The base of the gradient drivers: local searches from one start or many."""

import time
from abc import abstractmethod
from functools import partial
from typing import Any

import numpy as np

from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.drivers.descent import Descent, Method
from hybrid_mdao.drivers.evaluator import Evaluation
from hybrid_mdao.drivers.long_tasks import LongTaskDriver, search_from
from hybrid_mdao.drivers.protocols import coarse_parts

# Of a limit, the share that is kept for refining the best start on the full model.
_KEPT_FOR_REFINING = 0.15
_STARTS_AT_ONCE = 256


class GradientDriver(LongTaskDriver):
    """Subclasses supply `method`. Integer variables keep their start values.

    The first start is where the model stands. The others are what components offer, or else drawn between
    the bounds.
    Each start's result is a row of `tables["starts"]`.
    """

    fails_on_budget = True

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare("starts", 1, types=int, lower=1, upper=1_000_000, desc="Number of local searches")
        declare("max_iterations", 300, types=int, lower=1, desc="Most iterations of each")
        declare("tolerance", 1e-6, types=(int, float), lower=0, desc="Of the method, on the scaled problem")
        declare("refine", True, types=bool, desc="After searching on a coarse model, go on with the full one")

    @abstractmethod
    def method(self) -> Method:
        """The local search to run from each start."""

    def search(self, rng: np.random.Generator) -> None:
        options, start = self.options, self.space.snap(self.start)
        descent = Descent(
            self.method(), options["max_iterations"], options["tolerance"], options["feasibility_tolerance"]
        )
        coarse = bool(coarse_parts(self.evaluator))
        kept_share = _KEPT_FOR_REFINING if coarse and options["refine"] else 0.0
        deadline, rows = self.deadline(kept_share), self.tables.setdefault("starts", [])
        task = partial(search_from, descent=descent, coarse=coarse, deadline=deadline)
        self._note_integers()
        self.evaluate([start])
        seeds = [None, *rng.integers(2**63, size=options["starts"] - 1).tolist()]
        kept, converged = int(kept_share * (options["max_evaluations"] or 0)), False
        for first in range(0, len(seeds), _STARTS_AT_ONCE):
            items = [{"start": start, "seed": seed} for seed in seeds[first : first + _STARTS_AT_ONCE]]
            for result in self.descend(task, items, descent.most_cost, kept):
                rows.append({"start": len(rows), **self._row(result)})
                converged |= result["converged"]
                self.share_done = len(rows) / len(seeds)
                if time.time() > deadline:
                    break
            if len(rows) < first + len(items):
                break
        if kept_share and self.best and not self.best.error:
            refined = self.refine(descent, self.best.point)
            converged = bool(refined and refined["converged"])
        if len(rows) < len(seeds) or not converged or self.evaluations_left == 0:
            self.stop_on_budget()

    def _note_integers(self) -> None:
        held = self.space.integer & (self.space.lower < self.space.upper)
        names = ", ".join(name for name, where in self.space.slices.items() if held[where].any())
        if names and self.options["starts"] > 1:
            assume(f"Integers ({names}) are drawn anew for each start, and then held.")
        elif names:
            warn(
                f"{type(self).__name__} does not move integers, so these keep their start values: "
                f"{names}. To search them, set more starts or choose the driver ego_polish."
            )

    def _row(self, result: dict[str, Any]) -> dict[str, Any]:
        evaluation: Evaluation = result["evaluation"]
        row = {"objective": evaluation.value, "feasible": self.is_feasible(evaluation)}
        row |= {"converged": result["converged"], "evaluations": result["cost"], "seconds": result["seconds"]}
        for name, where in self.space.slices.items():
            values = evaluation.point[where]
            row |= {name: values[0]} if len(values) == 1 else {f"{name}_{i}": v for i, v in enumerate(values)}
        return row
