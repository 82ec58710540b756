"""Today's practice, as the yardstick: choose the sizes, lay out for energy, and adjust the sizes."""

from collections.abc import Iterator, Sequence
from itertools import count, cycle, islice
from typing import Any

import numpy as np

from hybrid_mdao.drivers.evaluator import Evaluation
from hybrid_mdao.drivers.plant.codesign.driver import CodesignDriver
from hybrid_mdao.drivers.plant.codesign.steps import size_variables

_RESTORING_ONLY, _RESIZING_ITERATIONS = 0, 20
_ROUNDS_BETWEEN_RESIZING = 8
MOVES = ((0, False), (0, True), (1, False), (0, False), (0, True), (-1, False))
"""How later layouts start, in turn: the turbines added to the best layout, and whether all start anew."""


class SequentialStages(CodesignDriver):
    """The sequential strategy, with which the joint search begins too."""

    def sequential_rounds(self, rng: np.random.Generator) -> Iterator[Evaluation]:
        """The best design after the first layouts, and then after each round of further layouts for energy.

        Every layout is scored on the whole model. Now and then the continuous sizes are chosen again.
        """

        def rank(result: dict[str, Any]) -> tuple[float, float]:
            return self.rank(result["evaluation"])

        layouts = sorted(self._first_layouts(self.sized_starts(rng), rng), key=rank)
        leader = min((self._best_count(layout, rng) for layout in layouts), key=rank)
        best = self._resized(leader["evaluation"], rng)
        point, moves = best.point, cycle(MOVES)
        for rounds in count(2):
            yield best
            results, earlier = self._lay_out(self.moved(point, moves), rng), best
            best = min(best, *(result["evaluation"] for result in results), key=self.rank)
            # Energy compares only layouts with as many turbines.
            turbines = self._count_at(point if best is earlier else best.point)
            rivals = [
                result
                for result in (leader, *results)
                if self._count_at(result["evaluation"].point) == turbines
            ]
            if (found := min(rivals, key=self._rank_by_energy)) is not leader:
                leader, point = found, found["evaluation"].point
            if rounds % _ROUNDS_BETWEEN_RESIZING == 0:
                best = min(best, self._resized(best, rng, coarse=False), key=self.rank)

    def moved(
        self, point: np.ndarray, moves: Iterator[tuple[int, bool]]
    ) -> list[tuple[np.ndarray, bool, int]]:
        """For each chain, the start of a `step` by the next of the `moves`."""
        starts = []
        for more, fresh in islice(moves, self.options["chains"]):
            changed = self.with_more_turbines(point, more)
            starts.append((point if changed is None else changed, fresh, self.options["layout_runs"]))
        return starts

    def tries_another_count(self) -> bool:
        """Override to keep time for a later stage."""
        return True

    @property
    def _trial_runs(self) -> int:
        """A rough layout is enough to compare numbers and types of turbines."""
        return max(self.options["layout_runs"] // 4, 10)

    def with_more_turbines(self, point: np.ndarray, more: int) -> np.ndarray | None:
        """None if their number is not a variable, or would leave its bounds."""
        where, changed = self.space.slices.get("n_turbines"), point.copy()
        if where is None or not self.space.lower[where] <= point[where] + more <= self.space.upper[where]:
            return None
        changed[where] += more
        return changed

    def _count_at(self, point: np.ndarray) -> float:
        """The number of turbines, or 0 if it is not a variable."""
        return float(point[self.space.slices.get("n_turbines", slice(0))].sum())

    def _first_layouts(self, sized: list[np.ndarray], rng: np.random.Generator) -> list[dict[str, Any]]:
        """For each of the sized starts, its best layout for energy."""
        chains, runs = max(self.options["chains"] // len(sized), 1), self._trial_runs
        results = self._lay_out([(point, True, runs) for point in sized for _ in range(chains)], rng)
        by_start = [results[first : first + chains] for first in range(0, len(results), chains)]
        return [self._trimmed(min(found, key=self._rank_by_energy), rng) for found in by_start]

    def _best_count(self, leader: dict[str, Any], rng: np.random.Generator) -> dict[str, Any]:
        """The first sizes know no real wakes, noise limit or lack of land, so lay out other numbers too.

        The step doubles while it pays. The search ends when neither one more nor one fewer does.
        """
        by_offset, offset = {0: leader}, 0
        step = 1 if self.is_feasible(leader["evaluation"]) else -1
        origin = leader["evaluation"].point

        def pays(step: int) -> bool:
            point = self.with_more_turbines(origin, offset + step)
            if point is None or offset + step in by_offset or not self.tries_another_count():
                return False
            (found,) = self._lay_out([(point, True, self._trial_runs)], rng)
            by_offset[offset + step] = found = self._trimmed(found, rng)
            return self.rank(found["evaluation"]) < self.rank(by_offset[offset]["evaluation"])

        while step := next(
            (trial for trial in dict.fromkeys([step, step // abs(step), 1, -1]) if pays(trial)), 0
        ):
            offset, step = offset + step, 2 * step
        return by_offset[offset]

    def _trimmed(self, result: dict[str, Any], rng: np.random.Generator) -> dict[str, Any]:
        """If it breaks a constraint, with the continuous sizes changed just enough to keep it."""
        if self.is_feasible(result["evaluation"]):
            return result
        (trimmed,) = self.step([(result["evaluation"].point, False, 0)], [], _RESTORING_ONLY, rng)
        return result | {"evaluation": trimmed["evaluation"]}

    def _lay_out(
        self, starts: Sequence[tuple[np.ndarray, bool, int]], rng: np.random.Generator
    ) -> list[dict[str, Any]]:
        """A `step` for energy alone. The sizes are held."""
        return self.step(starts, size_variables(self.evaluator), _RESTORING_ONLY, rng)

    def _rank_by_energy(self, result: dict[str, Any]) -> tuple[float, float]:
        return self.rank(result["evaluation"])[0], -result["energy"]

    def _resized(self, design: Evaluation, rng: np.random.Generator, coarse: bool = True) -> Evaluation:
        """With the sizes that are best for this layout."""
        space, sizes = self.space, size_variables(self.evaluator)
        if all(space.integer[space.slices[name]].all() for name in sizes):
            return design
        places = [name for name in space.slices if name not in sizes]
        (result,) = self.step([(design.point, False, 0)], places, _RESIZING_ITERATIONS, rng, coarse)
        return result["evaluation"]


class SequentialDriver(SequentialStages):
    """Sizes for evenly spread turbines, then the layout of most energy, then the sizes for that layout."""

    def _declare_options(self) -> None:
        super()._declare_options()
        self.options["max_rounds"] = 12

    def search(self, rng: np.random.Generator) -> None:
        for rounds, _ in enumerate(self.sequential_rounds(rng), start=1):
            self.share_done = rounds / (self.options["max_rounds"] or 1)
            if not self.goes_on(rounds):
                break
