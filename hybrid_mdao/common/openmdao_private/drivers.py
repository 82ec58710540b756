"""What OpenMDAO's drivers and recorders keep to themselves."""

from pathlib import Path
from typing import Any

import numpy as np
from openmdao.core.driver import Driver, RecordingDebugging
from openmdao.core.total_jac import _TotalJacInfo
from openmdao.recorders.sqlite_recorder import SqliteRecorder

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.openmdao_private.systems import approximates_totals

Metadata = dict[str, dict[str, Any]]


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
