"""Today's practice, as the yardstick: choose the sizes, lay out for energy, and adjust the sizes."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from hybrid_mdao.drivers.plant.codesign.driver import CodesignDriver
from hybrid_mdao.drivers.plant.codesign.steps import size_variables

_RESTORING_ONLY, _RESIZING_ITERATIONS = 0, 20
_ROUNDS_BETWEEN_RESIZING = 8


class SequentialStages(CodesignDriver):
    """The sequential strategy, with which the joint search begins too."""

    def size_then_lay_out(self, goes_on: Callable[[int], bool], rng: np.random.Generator) -> None:
        """In each round, half the chains go on from the layout of most energy, and half start anew.

        Every layout is scored on the whole model. Now and then the continuous sizes are chosen again.
        """
        options, rounds = self.options, 1

        def rank(result: dict[str, Any]) -> tuple[float, float]:
            return self.rank(result["evaluation"])

        layouts = sorted(self._first_layouts(self.sized_starts(rng), rng), key=rank)
        leader = min((self._best_count(layout, rng) for layout in layouts), key=rank)
        point = self._resized(leader["evaluation"].point, rng)
        while goes_on(rounds):
            chains = range(options["chains"])
            starts = [(point, (chain + rounds) % 2 == 1, options["layout_runs"]) for chain in chains]
            found = min(self._lay_out(starts, rng), key=self._rank_by_energy)
            if self._rank_by_energy(found) < self._rank_by_energy(leader):
                leader, point = found, found["evaluation"].point
            rounds += 1
            if rounds % _ROUNDS_BETWEEN_RESIZING == 0 and self.best:
                self._resized(self.best.point, rng, coarse=False)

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

    def _resized(self, point: np.ndarray, rng: np.random.Generator, coarse: bool = True) -> np.ndarray:
        """With the sizes that are best for this layout."""
        space, sizes = self.space, size_variables(self.evaluator)
        if all(space.integer[space.slices[name]].all() for name in sizes):
            return point
        places = [name for name in space.slices if name not in sizes]
        (result,) = self.step([(point, False, 0)], places, _RESIZING_ITERATIONS, rng, coarse)
        return result["evaluation"].point


class SequentialDriver(SequentialStages):
    """Sizes for evenly spread turbines, then the layout of most energy, then the sizes for that layout."""

    def _declare_options(self) -> None:
        super()._declare_options()
        self.options["max_rounds"] = 12

    def search(self, rng: np.random.Generator) -> None:
        def goes_on(rounds: int) -> bool:
            self.share_done = rounds / (self.options["max_rounds"] or 1)
            return self.goes_on(rounds)

        self.size_then_lay_out(goes_on, rng)
