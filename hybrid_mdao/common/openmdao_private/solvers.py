"""Solvers for the loops that a user's own components may close."""

from abc import abstractmethod
from typing import Any

import numpy as np
from openmdao.solvers.linear.linear_block_gs import LinearBlockGS
from openmdao.solvers.nonlinear.nonlinear_block_gs import NonlinearBlockGS

_ROUNDING = 1e-13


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
