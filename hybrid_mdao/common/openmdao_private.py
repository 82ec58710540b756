"""Every use of OpenMDAO's private parts. Its version is bounded in pyproject.toml for them."""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from openmdao.core.driver import Driver, RecordingDebugging
from openmdao.core.total_jac import _TotalJacInfo
from openmdao.recorders.sqlite_recorder import SqliteRecorder
from openmdao.solvers.linear.linear_block_gs import LinearBlockGS
from openmdao.solvers.nonlinear.nonlinear_block_gs import NonlinearBlockGS
from openmdao.utils import reports_system
from openmdao.vectors.default_transfer import DefaultTransfer

from hybrid_mdao.common.errors import InputError

Metadata = dict[str, dict[str, Any]]
# Copying one slice costs about as much as this many indexed values.
_LEAST_MEAN_SLICE = 100
_ROUNDING = 1e-13


class CheckedOnFirstRun:
    """Gives a component or Group a hook that runs when all values are set, just before it first computes."""

    _has_run = False

    def check_before_first_run(self) -> None:
        """Raise if the system cannot give a right answer. It is asked again until it passes."""

    def _solve_nonlinear(self, *args: Any, **kwargs: Any) -> Any:
        if not self._has_run:
            self.check_before_first_run()
            self._has_run = True
        return super()._solve_nonlinear(*args, **kwargs)  # type: ignore[misc]


@contextmanager
def without_report_plugins() -> Iterator[None]:
    """For making a Problem that has no reports. The first Problem loads them all the same, and pyplot too."""
    were_loaded, reports_system._plugins_loaded = reports_system._plugins_loaded, True
    try:
        yield
    finally:
        reports_system._plugins_loaded = were_loaded


def root_model(system: Any) -> Any:
    return system._problem_meta["model_ref"]()


def unconnected_inputs(system: Any) -> dict[str, Any]:
    """By absolute name, the value of each of a system's inputs that is not connected or a design variable."""
    model = root_model(system)
    varied = {meta["source"] for meta in model.get_design_vars().values()}
    sources = {name: model._conn_global_abs_in2out[name] for name in system._var_abs2meta["input"]}
    return {
        name: model._outputs._abs_get_val(source)
        for name, source in sources.items()
        if source.startswith("_auto_ivc.") and source not in varied
    }


class _StopsAtRounding:
    """Takes a residual as zero once it has stopped falling and is only the rounding of the solution.

    OpenMDAO's tolerances are relative to the first residual, but an NPV may be a billion times that.
    """

    @abstractmethod
    def _solution(self) -> Any:
        """The vector that the solver fills."""

    def _iter_initialize(self) -> Any:
        self._last_residual = np.inf
        return super()._iter_initialize()  # type: ignore[misc]

    def _iter_get_norm(self) -> float:
        residual = super()._iter_get_norm()  # type: ignore[misc]
        has_stalled, self._last_residual = residual >= self._last_residual, residual
        return 0.0 if has_stalled and residual < _ROUNDING * self._solution().get_norm() else residual


class NonlinearPasses(_StopsAtRounding, NonlinearBlockGS):
    def _solution(self) -> Any:
        return self._system()._outputs


class LinearPasses(_StopsAtRounding, LinearBlockGS):
    def _solution(self) -> Any:
        return self._system()._doutputs if self._mode == "fwd" else self._system()._dresiduals


def attach_solvers(group: Any, nonlinear: Any, linear: Any) -> None:
    """Give solvers to a Group that is already set up."""
    group.nonlinear_solver, group.linear_solver = nonlinear, linear
    for solver in (nonlinear, linear):
        solver._setup_solvers(group, 0)


class _TransferBySlices:
    """OpenMDAO passes values on one by one, through index arrays. Long series are far cheaper as slices."""

    def __init__(self, usual: Any, starts: np.ndarray) -> None:
        self._usual, lengths = usual, np.diff(starts, append=len(usual._in_inds))
        self._slices = [
            (slice(target, target + length), slice(source, source + length))
            for target, source, length in zip(
                usual._in_inds[starts].tolist(),
                usual._out_inds[starts].tolist(),
                lengths.tolist(),
                strict=True,
            )
        ]

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__dict__.get("_usual"), name)

    def _transfer(self, in_vec: Any, out_vec: Any, mode: str = "fwd") -> None:
        if in_vec._under_complex_step or in_vec._data.dtype != float:
            return self._usual._transfer(in_vec, out_vec, mode)
        inputs, outputs = in_vec._data, out_vec.asarray()
        for target, source in self._slices:
            if mode == "fwd":
                inputs[target] = outputs[source]
            else:
                outputs[source] += inputs[target]
        return None


def transfer_series_by_slices(group: Any) -> None:
    """For a Group whose vectors are set up."""
    for transfers in group._transfers.values():
        for name, usual in (transfers or {}).items():
            if type(usual) is DefaultTransfer:
                jumps = (np.diff(usual._in_inds) != 1) | (np.diff(usual._out_inds) != 1)
                starts = np.r_[0, 1 + np.flatnonzero(jumps)]
                if len(usual._in_inds) > _LEAST_MEAN_SLICE * len(starts):
                    transfers[name] = _TransferBySlices(usual, starts)


def gather_variables(group: Any) -> None:
    """Let a Group's `configure` see its own promoted names, which OpenMDAO gathers only afterwards."""
    group._setup_var_data()


def is_set_up(problem: Any) -> bool:
    return problem._metadata is not None and bool(problem.model._problem_meta)


def independent_outputs(model: Any) -> list[str]:
    """Absolute names of the outputs that nothing computes."""
    given = model.get_io_metadata("output", is_indep_var=True, return_rel_names=False)
    return [*given, *model._auto_ivc._var_abs2meta["output"]]


def approximates_totals(model: Any) -> bool:
    return bool(model._owns_approx_jac)


def inputs_of(component: Any) -> Any:
    """The vector that `compute` is given."""
    return component._inputs


def vector_holding(model: Any, name: str) -> Any:
    """The model's vector that has the variable of this absolute name."""
    vectors = (model._discrete_outputs, model._discrete_inputs, model._outputs, model._inputs)
    return next(vector for vector in vectors if name in vector)


def output_view(model: Any, name: str) -> np.ndarray | None:
    """A continuous output as a flat array to write to; set_val costs more than a cheap model does."""
    return model._outputs._abs_get_val(name) if name in model._outputs else None


def design_variables(driver: Driver) -> Metadata:
    return driver._designvars


def discrete_variables(driver: Driver) -> list[str]:
    return list(driver._designvars_discrete)


def objectives(driver: Driver) -> Metadata:
    return driver._objs


def constraints(driver: Driver) -> Metadata:
    return driver._cons


def scaler(driver: Driver, kind: str, name: str, size: int) -> np.ndarray:
    """The factor that the driver's autoscaler applies. `kind` is design_var, constraint or objective."""
    if not hasattr(driver.autoscaler, "_var_meta"):
        raise InputError(
            f"This driver cannot use {type(driver.autoscaler).__name__}. Derive it from om.Autoscaler."
        )
    factor = driver.autoscaler._var_meta[kind][name]["total_scaler"]
    return np.broadcast_to(np.ravel(1.0 if factor is None else factor), size)


def totals_solver(problem: Any, of: list[str], wrt: list[str]) -> Any:
    """Its `compute_totals()` gives the scaled Jacobian.

    Problem.compute_totals would build it anew each time.
    """
    return _TotalJacInfo(problem, of, wrt, "array", approximates_totals(problem.model))


class DriverWithHooks(Driver):
    """What a driver needs from OpenMDAO's, which has no public interface for its subclasses."""

    _remarks: dict[str, Any]

    @property
    def problem(self) -> Any:
        return self._problem()

    @property
    def has_recorders(self) -> bool:
        return bool(self._rec_mgr._recorders)

    def check_start(self) -> None:
        """Apply the option `invalid_desvar_behavior`, and forget the last run's Jacobian."""
        self._check_for_invalid_desvar_values()
        self._total_jac = None

    def recorded_names(self) -> list[str]:
        names = self._filtered_vars_to_record if self.has_recorders else None
        return [*names["output"], *names["input"]] if names else []

    def record_case(self, success: bool, message: str) -> None:
        """Record, and print as `debug_print` asks, what the model's vectors hold."""
        self._remarks = {"success": int(success), "msg": message}
        with RecordingDebugging(self._get_name(), self.iter_count, self):
            pass

    def record_totals(self) -> None:
        """Compute the derivatives where the model stands, and record them with the present case."""
        continuous = [name for name in self._designvars if name not in self._designvars_discrete]
        self._compute_totals([*self._objs, *self._cons], continuous)

    def _get_name(self) -> str:
        return type(self).__name__.removesuffix("Driver")

    def _get_recorder_metadata(self, case_name: str) -> dict[str, Any]:
        return {**super()._get_recorder_metadata(case_name), **getattr(self, "_remarks", {})}


class UnsyncedRecorder(SqliteRecorder):
    """Does not wait for the disk after each case."""

    def __init__(self, file: Path) -> None:
        super().__init__(file.absolute(), record_viewer_data=False)

    def _initialize_database(self, comm: Any) -> None:
        super()._initialize_database(comm)
        if self.connection:
            self.connection.execute("PRAGMA synchronous = OFF")

    def shutdown(self) -> None:
        """OpenMDAO's also collects garbage, which takes half a second. Every case is already committed."""
        if self.connection:
            self.connection.close()
