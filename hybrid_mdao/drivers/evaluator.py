"""Running a Problem at one point, in whichever process holds it."""

import copy
import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.openmdao_private import drivers as om_drivers
from hybrid_mdao.common.openmdao_private import systems as om_systems
from hybrid_mdao.drivers.space import Space


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The model's answer at one point."""

    point: np.ndarray
    objective: float = np.inf
    """Scaled, so that lower is better; infinite if the evaluation failed."""
    value: float = np.nan
    """The objective in its own units."""
    constraints: np.ndarray = field(default_factory=lambda: np.zeros(0))
    """Scaled distance beyond each bound; zero or less where it is met."""
    recorded: dict[str, Any] = field(default_factory=dict)
    """Values for the recorders, by absolute name."""
    error: str | None = None

    @property
    def violation(self) -> float:
        return np.inf if self.error else float(self.constraints.max(initial=0.0))

    def rank(self, tolerance: float) -> tuple[float, float]:
        """A sort key: points that are feasible within `tolerance` by objective, then others by violation."""
        return 0.0 if self.violation <= tolerance else self.violation, self.objective


@dataclass
class Effort:
    """What a process has spent on the model, in the terms of OpenMDAO's `driver.result`."""

    model_time: float = 0.0
    deriv_evals: int = 0
    deriv_time: float = 0.0


class Evaluator:
    """A Problem that is set up, seen as a function of the flat design vector."""

    log: list[Evaluation] | None = None
    """While this is a list, every evaluation is added to it."""

    def __init__(self, problem: Any, space: Space, recorded_names: list[str]) -> None:
        self.problem, self.space, self.recorded_names = problem, space, recorded_names
        self.effort, driver = Effort(), problem.driver
        if len(om_drivers.objectives(driver)) != 1 or np.size(*driver.get_objective_values().values()) != 1:
            raise InputError("The driver needs exactly one objective, a single number. Add it to the model.")
        for name, meta in om_drivers.constraints(driver).items():
            if meta["equals"] is None and np.any(
                np.less(0 if meta["total_scaler"] is None else meta["total_scaler"], 0)
            ):
                raise InputError(
                    f"The constraint {name} has a negative scaler, with which OpenMDAO turns its limit "
                    "round. Give it a positive scaler or ref."
                )

    def within(self, space: Space) -> "Evaluator":
        """The same Problem and log, with other bounds or integers."""
        other = copy.copy(self)
        other.space = space
        return other

    def point(self) -> np.ndarray:
        """Where the model stands now."""
        values = self.problem.driver.get_design_var_values(driver_scaling=False)
        return np.concatenate([np.ravel(values[name]) for name in self.space.slices]).astype(float)

    def move_to(self, point: np.ndarray) -> None:
        problem = self.problem
        for name, where in self.space.slices.items():
            meta, values = om_drivers.design_variables(problem.driver)[name], point[where]
            view = om_systems.output_view(problem.model, meta["source"])
            if meta["indices"] is None and meta["units"] is None and view is not None:
                view[:] = values
                continue
            whole = problem.get_val(meta["source"], units=meta["units"])
            if np.isscalar(whole):
                problem.set_val(meta["source"], int(values[0]))
            else:
                changed = np.array(whole)
                changed.flat[slice(None) if meta["indices"] is None else meta["indices"].as_array()] = values
                problem.set_val(meta["source"], changed, units=meta["units"])

    def evaluate(self, point: np.ndarray) -> Evaluation:
        """Never raises for a bad point: a search must outlive it."""
        began = time.monotonic()
        evaluation = self._run(point)
        self.effort.model_time += time.monotonic() - began
        if self.log is not None:
            self.log.append(evaluation)
        return evaluation

    def _run(self, point: np.ndarray) -> Evaluation:
        driver = self.problem.driver
        self.move_to(point)
        try:
            self.problem.model.run_solve_nonlinear()
        except Exception as error:
            return Evaluation(point, error=f"{type(error).__name__}: {error}")
        objective, value = (
            float(np.ravel(*driver.get_objective_values(driver_scaling=scaled).values())[0])
            for scaled in (True, False)
        )
        constraints = self._constraints()
        if not np.isfinite(objective) or np.isnan(constraints).any():
            return Evaluation(point, error="The objective or a constraint is not a finite number.")
        recorded = {
            name: np.array(om_systems.vector_holding(self.problem.model, name)[name])
            for name in self.recorded_names
        }
        return Evaluation(point, objective, value, constraints, recorded)

    def show(self, evaluation: Evaluation) -> None:
        """Put an evaluation made anywhere into the model's vectors, for the recorders to read."""
        sources = {meta["source"] for meta in om_drivers.design_variables(self.problem.driver).values()}
        self.move_to(evaluation.point)
        for name in self.recorded_names:
            vector = om_systems.vector_holding(self.problem.model, name)
            if name in evaluation.recorded:
                value = np.asarray(evaluation.recorded[name])
                vector[name] = value if value.ndim else value.item()
            elif name not in sources and np.asarray(vector[name]).dtype == float:
                vector[name] = np.nan

    def _constraints(self) -> np.ndarray:
        driver, beyond = self.problem.driver, [np.zeros(0)]
        if om_drivers.constraints(driver):
            bounds = driver.autoscaler.get_bounds_scaling("constraint")
            for name, values in driver.get_constraint_values().items():
                bound = bounds[name]
                lower, upper = (bound.lower, bound.upper) if bound.equals is None else (bound.equals,) * 2
                beyond += [] if lower is None else [np.ravel(lower - values)]
                beyond += [] if upper is None else [np.ravel(values - upper)]
        return np.concatenate(beyond)
