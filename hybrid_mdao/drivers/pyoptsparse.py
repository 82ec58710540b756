"""SNOPT and the other optimizers of pyOptSparse."""

import sys
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.drivers.descent import Method
from hybrid_mdao.drivers.gradient import GradientDriver
from hybrid_mdao.drivers.smooth import SmoothProblem

_HOW_TO_GET = (
    "See https://github.com/mdolab/pyoptsparse; SNOPT also needs a licence. Or choose slsqp or ipopt."
)
# By optimizer: its names for most iterations and the tolerance, what silences it, and its codes of success.
_DIALECTS: dict[str, tuple[str, str, dict[str, Any], tuple[int, ...]]] = {
    "SNOPT": ("Major iterations limit", "Major optimality tolerance", {"iPrint": 0, "iSumm": 0}, (1, 2)),
    "IPOPT": ("max_iter", "tol", {"print_level": 0, "file_print_level": 0}, (0, 1)),
    "SLSQP": ("MAXIT", "ACC", {"IPRINT": -1}, (0,)),
    "PSQP": ("MIT", "TOLG", {"IPRINT": 0}, (1, 2, 3, 4)),
}


def _optimizer(name: str, settings: dict[str, Any]) -> Any:
    import pyoptsparse

    try:
        return pyoptsparse.OPT(name, options=settings)
    except Exception as error:  # It raises its own class for a name, a setting or a missing library.
        reason = " ".join(str(error).replace("|", " ").replace("-", " ").replace("+", " ").split())
        raise InputError(f"pyOptSparse cannot start {name} ({reason:.200}). {_HOW_TO_GET}") from None


def pyoptsparse(
    problem: SmoothProblem, iterations: int, tolerance: float, name: str, settings: dict[str, Any]
) -> bool:
    from pyoptsparse import Optimization

    size, count = len(problem.iterate), len(problem.is_equality)

    def values(point: dict[str, np.ndarray]) -> tuple[dict[str, Any], bool]:
        return {"f": problem.objective(point["z"]), "c": problem.constraints(point["z"])}, False

    def jacobian(z: np.ndarray) -> dict[str, Any]:
        matrix = problem.jacobian(z)
        return {"z": {"coo": [matrix.row, matrix.col, matrix.data], "shape": matrix.shape}}

    def derivatives(point: dict[str, np.ndarray], _: Any) -> tuple[dict[str, Any], bool]:
        return {"f": {"z": problem.gradient(point["z"])}, "c": jacobian(point["z"])}, False

    program = Optimization("hybrid_mdao", values, comm=_own_process())
    lower, upper = (
        [None if np.isinf(end) else end for end in ends] for ends in (problem.lower, problem.upper)
    )
    program.addVarGroup("z", size, value=problem.iterate, lower=lower, upper=upper)
    program.addObj("f")
    if count:
        upper = [0.0 if equal else None for equal in problem.is_equality]
        program.addConGroup("c", count, lower=0.0, upper=upper, wrt=["z"], jac=jacobian(problem.iterate))
    success: tuple[int, ...] | None = None
    if name in _DIALECTS:
        most, accuracy, silence, success = _DIALECTS[name]
        settings = {most: iterations, accuracy: float(tolerance), **silence, **settings}
    solution = _optimizer(name, settings)(program, sens=derivatives)
    if not problem.halted:
        problem.iterate = np.atleast_1d(solution.xStar["z"])
    if success is None:
        return True
    outcome = solution.optInform  # Up to pyOptSparse 2.14 this is a dict.
    return (outcome["value"] if isinstance(outcome, dict) else outcome.value) in success


def _own_process() -> Any:
    """By default pyOptSparse waits for every MPI rank to join in, and the other ranks are workers."""
    mpi = sys.modules.get("mpi4py.MPI")  # pyOptSparse has imported it if it uses it.
    return mpi.COMM_SELF if mpi else None


class PyOptSparseDriver(GradientDriver):
    """pyOptSparse with this package's starts, budgets and checkpoints; om.pyOptSparseDriver works too."""

    default_optimizer = "SLSQP"

    def __init__(self, **options: Any) -> None:
        if find_spec("pyoptsparse") is None:
            raise InputError(f"pyoptsparse is not installed; conda-forge has it, pip does not. {_HOW_TO_GET}")
        super().__init__(**options)

    def _declare_options(self) -> None:
        super()._declare_options()
        self.options.declare("optimizer", self.default_optimizer, types=str, desc="Its name in pyOptSparse")
        self.options.declare("settings", {}, types=dict, desc="That optimizer's own options")

    def method(self) -> Method:
        name, settings = self.options["optimizer"].upper(), self.options["settings"]
        _optimizer(name, settings)
        return partial(pyoptsparse, name=name, settings=settings)


class SNOPTDriver(PyOptSparseDriver):
    default_optimizer = "SNOPT"
