"""The joint search: discrete choices outside, and gradients of the whole model inside."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import cycle

import numpy as np

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.drivers.ego import EGODriver
from hybrid_mdao.drivers.evaluator import Evaluation
from hybrid_mdao.drivers.plant.codesign.driver import TURBINE_SHAPE
from hybrid_mdao.drivers.plant.codesign.sequential import MOVES, SequentialStages
from hybrid_mdao.drivers.plant.codesign.steps import size_variables
from hybrid_mdao.drivers.plant.turbine_choices import TURBINE
from hybrid_mdao.drivers.space import Space

# A turbine's size changes the layout that suits it, so gradients would lead it to a poor local optimum.
_TURBINE = ("n_turbines", *TURBINE_SHAPE)
_COUNT_AND_CHOICE = {"n_turbines", TURBINE}
# Shares of a time limit.
_KEPT_AFTER_SEQUENTIAL, _KEPT_WHILE_IT_GAINS = 0.6, 0.35
_KEPT_FOR_THE_LAST_STAGE, _KEPT_FOR_THE_LAST_DESCENT = 0.25, 0.15
_SEQUENTIAL_ROUNDS = 3
# A first descent that gains less than this shows that the layout of most energy is nearly the best one.
_GAIN_WHEN_COUPLED = 0.008
# The relative gains for which a round counts as having paid.
_GAIN_OF_A_ROUND, _GAIN_OF_A_SEQUENTIAL_ROUND = 2e-4, 1e-3


class _OuterLoopOverError(Exception):
    """The outer loop has used its share of the time or the budget."""


class JointDriver(SequentialStages, EGODriver):
    """Runs the sequential strategy first, and goes on from its best design with each choice of turbine.

    SLSQP moves positions, PV and sizes on the whole model. Turbines are added or taken away while that pays,
    and EGO searches any other outer variables. Time in which those steps no longer pay goes back to the
    sequential strategy, whose layouts cost far less. The last stage descends from its best design again.
    """

    tries_bounds = tries_exchanges = False

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare("outer", [], types=list, desc="Variables for EGO, besides the turbine's and the integers")
        declare("inner_iterations", 20, types=int, lower=1, desc="Of SLSQP at each outer point")
        declare("final_iterations", 50, types=int, lower=1, desc="Of SLSQP in the last stage")
        self.options.update(
            {"clusters": 1, "candidates": 500, "max_iterations": 4, "patience": 2, "tolerance": 5e-4}
        )

    def search(self, rng: np.random.Generator) -> None:
        self._rng, self._counts_tried = rng.spawn(1)[0], 0
        self._tried: dict[bytes, Evaluation] = {}
        self._choose_outer_variables()
        # It has the random numbers to itself, so that it finds what the sequential strategy would.
        sequential = self.sequential_rounds(rng)
        self._begin_sequential(sequential)
        laid_out = self.best
        assert laid_out
        for point in (laid_out.point, *self.runners_up()):
            self._descend_from([(point, False, 0)])
        is_coupled = self.has_progressed(laid_out, _GAIN_WHEN_COUPLED)
        self._search_outer_variables(climbs_counts=is_coupled or not self._has_only_a_clock)
        moves = cycle(MOVES)
        if self.remember("returns to sequential", self._has_only_a_clock):
            while is_coupled and self._try_other_layouts(moves):
                pass
            # EGO has changed the turbine, which the sequential strategy would not follow.
            if not self._needs_ego:
                self._resume_sequential(sequential, laid_out)
        self._last_stage(moves)

    @property
    def _has_only_a_clock(self) -> bool:
        return bool(self.options["time_limit"]) and not self.options["max_evaluations"]

    @property
    def _needs_ego(self) -> bool:
        return bool(set(self._outer) - _COUNT_AND_CHOICE)

    def _choose_outer_variables(self) -> None:
        space, variables, asked = self.space, size_variables(self.evaluator), self.options["outer"]
        for name in set(asked) - set(variables):
            raise InputError(f"optimize.driver.outer: '{name}' is not a variable. {suggest(name, variables)}")
        self._outer = [
            name for name in variables if name in (*_TURBINE, *asked) or space.integer[space.slices[name]]
        ]
        self._index = np.array([space.slices[name].start for name in self._outer], dtype=int)

    def _search_outer_variables(self, climbs_counts: bool) -> None:
        """Until that is done, or has used its share of the time or the budget."""
        with suppress(_OuterLoopOverError):
            if climbs_counts:
                self._climb_counts()
            if self._needs_ego:
                assert self.best
                space, slices = self.space, {name: slice(i, i + 1) for i, name in enumerate(self._outer)}
                bounds = (values[self._index] for values in (space.lower, space.upper, space.integer))
                self.explore_and_refine(Space(slices, *bounds), self.best.point[self._index], self._rng)

    def tries_another_count(self) -> bool:
        self._counts_tried += 1
        has_time = bool(time.time() < self.deadline(_KEPT_FOR_THE_LAST_STAGE))
        return self.remember(f"sequential count {self._counts_tried}", has_time)

    def _begin_sequential(self, sequential: Iterator[Evaluation]) -> None:
        """Under a time limit it goes on beyond its usual share for as long as its rounds still gain."""
        earlier = None
        for rounds, best in enumerate(sequential, start=1):
            gains = earlier is None or self.has_progressed(earlier, _GAIN_OF_A_SEQUENTIAL_ROUND)
            has_time = bool(
                time.time() < self.deadline(_KEPT_WHILE_IT_GAINS if gains else _KEPT_AFTER_SEQUENTIAL)
            )
            may_go_on = has_time if self.options["time_limit"] else rounds < _SEQUENTIAL_ROUNDS
            if not self.remember(
                f"sequential round {rounds}", may_go_on and not self.options["max_evaluations"]
            ):
                return
            earlier = best

    def _climb_counts(self) -> None:
        """With each choice of turbine, change the number by one for as long as that pays."""
        for found in sorted(self._tried.values(), key=self.rank):
            directions = [1, -1]
            while moves := {
                more: point
                for more in directions
                if (point := self.with_more_turbines(found.point, more)) is not None
            }:
                self._require_time_for_outer_loop()
                trials = self._descend_from(
                    [(point, False, self.options["layout_runs"]) for point in moves.values()]
                )
                more, trial = min(zip(moves, trials, strict=True), key=lambda pair: self.rank(pair[1]))
                if self.rank(trial) >= self.rank(found):
                    break
                found, directions = trial, [more]

    def _resume_sequential(self, sequential: Iterator[Evaluation], descended: Evaluation) -> None:
        """Until time is left only for a descent from its best design, if that is a new one."""
        best, rounds = descended, 0
        while self.remember(
            f"later sequential round {rounds}", bool(time.time() < self.deadline(_KEPT_FOR_THE_LAST_DESCENT))
        ):
            best, rounds = min(best, next(sequential), key=self.rank), rounds + 1
        if best is not descended:
            self._descend_from([(best.point, False, 0)])

    def _try_other_layouts(self, moves: Iterator[tuple[int, bool]]) -> bool:
        """Descend from the next `moves` of the best design, and say whether that paid."""
        earlier = self.best
        assert earlier
        self.step(self.moved(earlier.point, moves), self._outer, self.options["inner_iterations"], self._rng)
        return self.has_progressed(earlier, _GAIN_OF_A_ROUND)

    def _last_stage(self, moves: Iterator[tuple[int, bool]]) -> None:
        options, rounds = self.options, 0
        while self.goes_on(rounds):
            # Trials get few iterations, and only a new leader gets many.
            if rounds == 0 or self._try_other_layouts(moves):
                assert self.best
                start = self.best.point, False, 0
                self.step([start], self._outer, options["final_iterations"], self._rng, coarse=False)
            rounds += 1
            self.share_done = 0.7 + 0.3 * rounds / max(options["max_rounds"], rounds + 1)

    def _descend_from(self, starts: list[tuple[np.ndarray, bool, int]]) -> list[Evaluation]:
        """Each is an outer point, of which the best design is noted."""
        results = self.step(starts, self._outer, self.options["inner_iterations"], self._rng)
        for found in (result["evaluation"] for result in results):
            outer = found.point[self._index]
            self._tried[outer.tobytes()] = found
            row = {**dict(zip(self._outer, outer, strict=True)), "objective": found.value}
            self.tables.setdefault("outer_points", []).append(row | {"feasible": self.is_feasible(found)})
        return [result["evaluation"] for result in results]

    def _require_time_for_outer_loop(self) -> None:
        limits = {"time_limit": self.seconds_left, "max_evaluations": self.evaluations_left}
        late = any(
            left is not None and left < _KEPT_FOR_THE_LAST_STAGE * self.options[name]
            for name, left in limits.items()
        )
        if self.remember(f"outer loop over at {len(self.tables['outer_points'])}", late):
            raise _OuterLoopOverError

    def default_initial_points(self) -> int:
        return 2 * len(self._outer)

    def run_points(self, points: list[np.ndarray]) -> list[Evaluation]:
        """Each outer point's best design, seen as an Evaluation of the outer variables alone."""
        assert self.best
        new, starts = [point for point in points if point.tobytes() not in self._tried], []
        self._require_time_for_outer_loop()
        for point in new:
            start = self.best.point.copy()
            start[self._index] = point
            starts.append((start, True, self.options["layout_runs"]))
        self._tried.update(zip((point.tobytes() for point in new), self._descend_from(starts), strict=True))
        found_at = [self._tried[point.tobytes()] for point in points]
        return [
            replace(
                found,
                point=point,
                constraints=np.array([-1.0 if self.is_feasible(found) else found.violation]),
            )
            for point, found in zip(points, found_at, strict=True)
        ]
