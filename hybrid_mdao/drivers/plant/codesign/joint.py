"""The nested search: EGO outside over the discrete choices, gradients inside over all the rest."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.drivers.ego import EGODriver
from hybrid_mdao.drivers.evaluator import Evaluation
from hybrid_mdao.drivers.plant.codesign.driver import CodesignDriver
from hybrid_mdao.drivers.plant.codesign.steps import size_variables
from hybrid_mdao.drivers.space import Space

# A turbine's size changes the layout that suits it, so gradients would lead it to a poor local optimum.
_TURBINE = ("n_turbines", "rated_power", "specific_power", "tip_clearance")
_KEPT_FOR_THE_LAST_STAGE = 0.35


class _OuterLoopOverError(Exception):
    """The outer loop has used its share of the time or the budget."""


class JointDriver(CodesignDriver, EGODriver):
    """Starts from the sizes that are best for evenly spread turbines.

    Each outer point gets boundary-grid layouts screened for energy, then SLSQP on the whole model over
    positions, block and sizes. The last stage goes on from the best design, with and without moving turbines.
    """

    tries_bounds = False

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare(
            "outer", [], types=list, desc="Variables for EGO, besides the turbine's and the whole numbers"
        )
        declare("inner_iterations", 20, types=int, lower=1, desc="Of SLSQP at each outer point")
        declare("final_iterations", 50, types=int, lower=1, desc="Of SLSQP in the last stage")
        self.options.update(
            {"clusters": 1, "candidates": 500, "max_iterations": 4, "patience": 2, "tolerance": 5e-4}
        )

    def search(self, rng: np.random.Generator) -> None:
        options, space, self._rng = self.options, self.space, rng
        variables = size_variables(self.evaluator)
        for name in set(options["outer"]) - set(variables):
            raise InputError(f"optimize.driver.outer: '{name}' is not a variable. {suggest(name, variables)}")
        self._outer = [
            name
            for name in variables
            if name in (*_TURBINE, *options["outer"]) or space.integer[space.slices[name]]
        ]
        self._index = np.array([space.slices[name].start for name in self._outer], dtype=int)
        sized = self.sized_starts(rng)
        self._sized = sized[0]
        self._tried: dict[bytes, Evaluation] = {}
        chains = max(options["chains"] // len(sized), 1)
        starts = [(point, True, options["layout_runs"]) for point in sized for _ in range(chains)]
        first = iter(self.step(starts, self._outer, options["inner_iterations"], rng))
        for point in sized:
            found = (result["evaluation"] for result in islice(first, chains))
            self._tried[point[self._index].tobytes()] = min(found, key=self.rank)
        if self._outer:
            slices = {name: slice(i, i + 1) for i, name in enumerate(self._outer)}
            outer = Space(
                slices, *(values[self._index] for values in (space.lower, space.upper, space.integer))
            )
            with suppress(_OuterLoopOverError):
                self.explore_and_refine(outer, self._sized[self._index], rng)
        rounds = 0
        while self.goes_on(rounds):
            assert self.best
            starts = [
                (self.best.point, False, 2 * options["layout_runs"] * bool(chain or rounds))
                for chain in range(options["chains"])
            ]
            if rounds == 0:  # So that the comparison of the turbines is a fair one.
                starts[1:1] = [(point, False, 2 * options["layout_runs"]) for point in self.runners_up()]
            self.step(starts, self._outer, options["final_iterations"], rng)
            rounds += 1
            self.share_done = 0.7 + 0.3 * rounds / max(options["max_rounds"], rounds + 1)

    def default_initial_points(self) -> int:
        return 2 * len(self._outer)

    def run_points(self, points: list[np.ndarray]) -> list[Evaluation]:
        """Each outer point's best design, seen as an Evaluation of the outer variables alone."""
        assert self.best
        new, starts = [point for point in points if point.tobytes() not in self._tried], []
        limits = {"time_limit": self.seconds_left, "max_evaluations": self.evaluations_left}
        late = any(
            left is not None and left < _KEPT_FOR_THE_LAST_STAGE * self.options[name]
            for name, left in limits.items()
        )
        if self.remember(f"outer loop over at {len(self._tried)}", late):
            raise _OuterLoopOverError
        for point in new:
            start = self.best.point.copy()
            start[self._index] = point
            starts.append((start, True, self.options["layout_runs"]))
        results = self.step(starts, self._outer, self.options["inner_iterations"], self._rng)
        for point, result in zip(new, results, strict=True):
            self._tried[point.tobytes()] = found = result["evaluation"]
            row = {**dict(zip(self._outer, point, strict=True)), "objective": found.value}
            self.tables.setdefault("outer_points", []).append(row | {"feasible": self.is_feasible(found)})
        found_at = [self._tried[point.tobytes()] for point in points]
        return [
            replace(
                found,
                point=point,
                constraints=np.array([-1.0 if self.is_feasible(found) else found.violation]),
            )
            for point, found in zip(points, found_at, strict=True)
        ]
