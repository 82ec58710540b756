"""Searches that choose among real turbines, and keep the best plant with each."""

from collections.abc import Sequence

import numpy as np

from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.evaluator import Evaluation
from hybrid_mdao.drivers.polished_ego import PolishedEGODriver

TURBINE = "turbine"
"""The integer design variable that numbers the choices."""


class ComparesTurbines(SearchDriver):
    """Its `best_by_turbine` has the best evaluation with each choice that was tried, by its number."""

    def _reset(self) -> None:
        super()._reset()
        self.best_by_turbine: dict[int, Evaluation] = {}

    def report(self, evaluation: Evaluation, cost: int = 1, steps: Sequence[Evaluation] = ()) -> None:
        if TURBINE in self.space.slices and not evaluation.error:
            number = self.turbine_at(evaluation.point)
            self.best_by_turbine[number] = min(
                self.best_by_turbine.get(number, evaluation), evaluation, key=self.rank
            )
        super().report(evaluation, cost, steps)

    def turbine_at(self, point: np.ndarray) -> int:
        return round(point[self.space.slices[TURBINE]].item())

    def with_each_turbine(self, point: np.ndarray) -> list[np.ndarray]:
        """A copy of the point for each choice; the point alone if there is nothing to choose."""
        if TURBINE not in self.space.slices:
            return [point]
        where = self.space.slices[TURBINE]
        points = np.tile(point, (round(self.space.upper[where].item()) + 1, 1))
        points[:, where.start] = np.arange(len(points))
        return list(points)

    def runners_up(self) -> list[np.ndarray]:
        """The best point with each turbine but the best one."""
        return [found.point for found in sorted(self.best_by_turbine.values(), key=self.rank)[1:]]


class TurbineChoiceDriver(ComparesTurbines, PolishedEGODriver):
    """EGO in which every polish of the best plant is followed by a polish with each other turbine."""

    def improve(self, ranked: list[Evaluation]) -> list[Evaluation]:
        found = super().improve(ranked)
        if not (found and self.best and TURBINE in self.space.slices):
            return found
        best = self.best.point
        swapped = [point for point in self.with_each_turbine(best) if not np.array_equal(point, best)]
        return found + self._polished_from([*swapped, *self.runners_up()])
