"""A Problem as the smooth program that a gradient method wants: scaled, with a sparse Jacobian."""

import time
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.openmdao_private import drivers as om_drivers
from hybrid_mdao.common.openmdao_private import systems as om_systems
from hybrid_mdao.drivers.evaluator import Evaluation, Evaluator
from hybrid_mdao.drivers.interrupts import stop_requested
from hybrid_mdao.drivers.protocols import FreezesPairs, SparseConstraint, pairs_frozen, parts_that_are

_UNBOUNDED = 1e20
# The objective of a failed point, which makes a line search step back.
_FAILED = 1e10


class SmoothProblem:
    """Minimize `objective(z)` with `constraints(z)` at least zero, or zero where `is_equality`.

    z is the scaled step from `origin` in the continuous design variables; integers stay as they are.
    Once `halted`, the model is not run again and a method should return.

    Attributes:
        cost: Model runs so far; `budget` is the most allowed.
        iterate: The last z at which the gradient was asked for.
    """

    def __init__(self, evaluator: Evaluator, origin: np.ndarray, budget: float, deadline: float) -> None:
        self._evaluator, self._driver, space = evaluator, evaluator.problem.driver, evaluator.space
        self.origin, self.budget, self.deadline, self.cost = origin, budget, deadline, 0
        self._free = ~space.integer & (space.lower < space.upper)
        if not self._free.any():
            raise InputError("A gradient driver needs a continuous design variable. Choose another driver.")
        self._variables, self._constraints = (
            om_drivers.design_variables(self._driver),
            om_drivers.constraints(self._driver),
        )
        discrete = om_drivers.discrete_variables(self._driver)
        self._continuous = {name: where for name, where in space.slices.items() if name not in discrete}
        self._scalers = np.ones(space.size)
        for name, where in self._continuous.items():
            self._scalers[where] = om_drivers.scaler(
                self._driver, "design_var", name, where.stop - where.start
            )
        self._scale = self._scalers[self._free]
        ends = ((bound - origin)[self._free] * self._scale for bound in (space.lower, space.upper))
        self.lower, self.upper = np.sort(list(ends), axis=0)
        self.iterate = np.zeros(len(self._scale))
        self._freezing = parts_that_are(FreezesPairs, evaluator)
        self._last = Evaluation(np.full(space.size, np.nan))
        self._derivatives: dict[str, Any] = {}
        self._objectives = list(om_drivers.objectives(self._driver))
        self._solver: Any = None
        self._lay_out_rows()

    @property
    def freezes_pairs(self) -> bool:
        return bool(self._freezing)

    @property
    def halted(self) -> bool:
        return self.cost >= self.budget or time.time() > self.deadline or stop_requested.is_set()

    def point(self, z: np.ndarray) -> np.ndarray:
        point = self.origin.copy()
        point[self._free] += z / self._scale
        return self._evaluator.space.snap(point)

    def run(self, z: np.ndarray) -> Evaluation:
        """Run the model, even if halted."""
        self._last, self._derivatives = self._evaluator.evaluate(self.point(z)), {}
        self.cost += 1
        return self._last

    def objective(self, z: np.ndarray) -> float:
        return min(self._at(z).objective, _FAILED)

    def constraints(self, z: np.ndarray) -> np.ndarray:
        at = self._at(z)
        return np.full(len(self._rows), -_FAILED) if at.error else -at.constraints[self._rows]

    def gradient(self, z: np.ndarray) -> np.ndarray:
        if self._at(z).error or self.halted:
            return np.zeros(len(z))
        self.iterate = np.array(z)
        return self._totals()[0, self._free]

    def jacobian(self, z: np.ndarray) -> coo_array:
        """While pairs are frozen, its entries always come in the same places and order."""
        self._at(z)
        column_of, totals = np.cumsum(self._free) - 1, self._total_rows()
        entries = [(np.zeros(0), np.zeros(0, int), np.zeros(0, int))]
        for name, sign, row_of in self._blocks:
            values, rows, columns = totals.get(name) or self._direct_entries(name)
            kept = (row_of[rows] >= 0) & self._free[columns]
            entries.append((sign * values[kept], row_of[rows[kept]], column_of[columns[kept]]))
        values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        return coo_array((values, (rows, columns)), shape=(len(self._rows), len(z)))

    def drop_objective(self) -> None:
        """From now on only the constraints are differentiated, which can be far cheaper."""
        self._objectives, self._solver, self._derivatives = [], None, {}

    def frozen_pairs(self) -> AbstractContextManager[None]:
        return pairs_frozen(self._freezing)

    def _at(self, z: np.ndarray) -> Evaluation:
        known = self.cost and (self.halted or np.array_equal(self.point(z), self._last.point))
        return self._last if known else self.run(z)

    def _lay_out_rows(self) -> None:
        """Choose the finite rows of an Evaluation's constraints, and one of the two of each equality."""
        constraints, kept, equal = self._constraints, [np.zeros(0, bool)], [np.zeros(0, bool)]
        self._blocks: list[tuple[str, int, np.ndarray]] = []
        for name, meta in constraints.items():
            bound = self._driver.autoscaler.get_bounds_scaling("constraint")[name]
            equality = bound.equals is not None
            for sign, limit in (
                (1, bound.equals if equality else bound.lower),
                (-1, bound.equals if equality else bound.upper),
            ):
                if limit is not None:
                    used = np.broadcast_to(np.abs(np.ravel(limit)) < _UNBOUNDED, meta["size"]) & (
                        sign > 0 or not equality
                    )
                    before = sum(block.sum() for block in kept)
                    self._blocks.append((name, sign, np.where(used, before + np.cumsum(used) - 1, -1)))
                    kept.append(used)
                    equal.append(np.full(used.sum(), equality))
        self._rows, self.is_equality = np.flatnonzero(np.concatenate(kept)), np.concatenate(equal)
        self._direct = {
            name: found for name, meta in constraints.items() if (found := self._direct_source(meta))
        }
        if om_systems.approximates_totals(self._evaluator.problem.model):
            self._direct = {}
        self._through_model = [name for name in constraints if name not in self._direct]

    def _direct_source(self, constraint: dict[str, Any]) -> tuple[Any, dict[str, str]] | None:
        """The component that knows this constraint's sparse Jacobian, and its inputs' design variables."""
        model = self._evaluator.problem.model
        whole = {meta["source"]: name for name, meta in self._variables.items() if _is_plain(meta)}
        fixed = {*om_systems.independent_outputs(model)} - {
            meta["source"] for meta in self._variables.values()
        }
        for part in parts_that_are(SparseConstraint, self._evaluator):
            if constraint["source"] == f"{part.pathname}.{part.output}" and _is_plain(constraint):
                fed_by = {
                    name: model.get_source(f"{part.pathname}.{name}") for name in om_systems.inputs_of(part)
                }
                fed_by = {name: source for name, source in fed_by.items() if source not in fixed}
                if all(
                    source in whole
                    and np.array_equal(np.ravel(model.get_val(source)), om_systems.inputs_of(part)[name])
                    for name, source in fed_by.items()
                ):
                    return part, {name: whole[source] for name, source in fed_by.items()}
        return None

    def _direct_entries(self, name: str) -> tuple[np.ndarray, ...]:
        part, variables = self._direct[name]
        entries, scaler = (
            [(np.zeros(0), np.zeros(0, int), np.zeros(0, int))],
            om_drivers.scaler(self._driver, "constraint", name, self._constraints[name]["size"]),
        )
        for given, matrix in part.sparse_partials(om_systems.inputs_of(part)).items():
            if (variable := variables.get(given)) is None:
                continue
            columns = matrix.col + self._evaluator.space.slices[variable].start
            entries.append((matrix.data * scaler[matrix.row] / self._scalers[columns], matrix.row, columns))
        return tuple(map(np.concatenate, zip(*entries, strict=True)))

    def _total_rows(self) -> dict[str, tuple[np.ndarray, ...]]:
        entries, start = {}, len(self._objectives)
        for name in self._through_model:
            block = self._totals()[start : start + self._constraints[name]["size"]]
            entries[name], start = (
                (block.ravel(), *np.indices(block.shape).reshape(2, -1)),
                start + len(block),
            )
        return entries

    def _totals(self) -> np.ndarray:
        """Scaled derivatives of the objective, then of the constraints that need OpenMDAO's linear solves."""
        if "totals" not in self._derivatives:
            responses, began = [*self._objectives, *self._through_model], time.monotonic()
            problem, effort = self._evaluator.problem, self._evaluator.effort
            self._solver = self._solver or om_drivers.totals_solver(
                problem, responses, list(self._continuous)
            )
            totals = self._solver.compute_totals()
            columns = np.r_[*self._continuous.values()]
            self._derivatives["totals"] = np.zeros((len(totals), len(self.origin)))
            self._derivatives["totals"][:, columns] = totals
            effort.deriv_evals += 1
            effort.deriv_time += time.monotonic() - began
        return self._derivatives["totals"]


def _is_plain(meta: dict[str, Any]) -> bool:
    return meta["indices"] is None and meta["units"] is None
