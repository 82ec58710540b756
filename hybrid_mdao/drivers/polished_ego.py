"""EGO to find the right valley, and gradients to reach its floor."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hybrid_mdao.common.openmdao_private.drivers import discrete_variables
from hybrid_mdao.drivers.descent import Descent
from hybrid_mdao.drivers.ego import EGODriver
from hybrid_mdao.drivers.evaluator import Evaluation, Evaluator
from hybrid_mdao.drivers.long_tasks import LongTaskDriver
from hybrid_mdao.drivers.slsqp import slsqp


class PolishedEGODriver(EGODriver, LongTaskDriver):
    """EGO that runs SLSQP from its best points, at first and whenever it has found a better one.

    The model needs derivatives. Integers vary continuously in the descent and are then rounded, so it
    must also accept values between them. An evaluation with its gradient counts as one.
    """

    tries_exchanges = False  # The polish moves all variables together.

    def _declare_options(self) -> None:
        super()._declare_options()
        self.options.declare("polished_points", 2, types=int, lower=1, desc="Starts of the first polish")
        self.options.declare("polish_iterations", 25, types=int, lower=1, desc="Most iterations of a polish")
        self.options["patience"] = 2
        self.options["tolerance"] = 3e-4

    def search(self, rng: np.random.Generator) -> None:
        self._polished: Evaluation | None = None
        super().search(rng)

    def default_initial_points(self) -> int:
        return 4 * self.space.size + 8

    def improve(self, ranked: list[Evaluation]) -> list[Evaluation]:
        options = self.options
        if self._polished and not self.has_progressed(self._polished, 10 * options["tolerance"]):
            return []
        starts = ranked[: 1 if self._polished else options["polished_points"]]
        found = self._polished_from([start.point for start in starts if not start.error])
        self._polished = self.best
        return found

    def _polished_from(self, points: list[np.ndarray]) -> list[Evaluation]:
        options = self.options
        descent = Descent(slsqp, options["polish_iterations"], 1e-5, options["feasibility_tolerance"])
        task = partial(_polish, descent=descent, deadline=self.deadline())
        items = [{"polish": point} for point in points]
        return [result["evaluation"] for result in self.run_tasks(task, items, descent.most_cost + 1)]


def _polish(evaluator: Evaluator, item: dict[str, Any], descent: Descent, deadline: float) -> dict[str, Any]:
    space, cost, point = evaluator.space, 0, item["polish"]
    discrete = np.zeros(space.size, dtype=bool)
    for name in discrete_variables(evaluator.problem.driver):
        discrete[space.slices[name]] = True
    if item["budget"] != 1 and not discrete.all():
        relaxed = evaluator.within(replace(space, integer=discrete))
        found, cost, _ = descent(
            relaxed, point, budget=item["budget"] and item["budget"] - 1, deadline=deadline
        )
        point, left = space.snap(found.point), (item["budget"] or descent.most_cost + 1) - cost - 1
        # Rounding breaks a constraint or leaves it slack, so the other variables settle once more.
        if (
            len(found.constraints)
            and left > 0
            and not (np.array_equal(point, found.point) or space.integer.all())
        ):
            found, more, _ = descent(evaluator, point, budget=left, deadline=deadline)
            point, cost = found.point, cost + more
    return {"evaluation": evaluator.evaluate(point), "cost": cost + 1}
