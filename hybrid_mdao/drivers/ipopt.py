"""The interior-point method IPOPT, through the ipyopt package."""

from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.drivers.descent import Method
from hybrid_mdao.drivers.gradient import GradientDriver
from hybrid_mdao.drivers.smooth import SmoothProblem

_OPEN = 2e19
_SETTINGS = {
    "print_level": 0,
    "sb": "yes",
    "hessian_approximation": "limited-memory",
    "limited_memory_max_history": 12,
    "bound_relax_factor": 0.0,
    # A start is often nearly optimal; a large barrier would first push it far from every constraint.
    "mu_strategy": "monotone",
    "mu_init": 1e-3,
    "constr_viol_tol": 1e-7,
    "acceptable_tol": 1e-2,
    "acceptable_constr_viol_tol": 1e-6,
}


def ipopt(
    problem: SmoothProblem, iterations: int, tolerance: float, settings: dict[str, Any] | None = None
) -> bool:
    import ipyopt

    def filling(function: Any) -> Any:
        return lambda z, out: np.copyto(out, function(z))

    pattern, none = problem.jacobian(problem.iterate), np.zeros(0, int)
    solver = ipyopt.Problem(
        len(problem.iterate),
        problem.lower.clip(-_OPEN),
        problem.upper.clip(None, _OPEN),
        len(problem.is_equality),
        np.zeros(len(problem.is_equality)),
        np.where(problem.is_equality, 0.0, _OPEN),
        (pattern.row.astype(int), pattern.col.astype(int)),
        (none, none),
        problem.objective,
        filling(problem.gradient),
        filling(problem.constraints),
        filling(lambda z: problem.jacobian(z).data),
        intermediate_callback=lambda *_: not problem.halted,
    )
    stopping = {
        "max_iter": iterations,
        "tol": max(tolerance, 1e-14),
        "acceptable_obj_change_tol": float(tolerance),
    }
    for name, value in {**_SETTINGS, **stopping, **(settings or {})}.items():
        _set_option(solver, name, value)
    return solver.solve(problem.iterate.copy())[2] in (0, 1)


def _set_option(solver: Any, name: str, value: Any) -> None:
    """ipyopt picks the option's type by the value's, so an integer is tried as a real number too."""
    for typed in [value, float(value)] if isinstance(value, int) else [value]:
        with suppress(TypeError, ValueError):
            return solver.set(**{name: typed})
    raise InputError(f"IPOPT refuses the setting {name}: {value!r}. See its list of options.")


class IPOPTDriver(GradientDriver):
    """Uses sparse Jacobians, and so suits many hundreds of variables."""

    def __init__(self, **options: Any) -> None:
        if find_spec("ipyopt") is None:
            raise InputError("IPOPT is not installed. Get it with: pip install 'hybrid-mdao[ipopt]'")
        super().__init__(**options)

    def _declare_options(self) -> None:
        super()._declare_options()
        self.options.declare("settings", {}, types=dict, desc="IPOPT's own options")

    def method(self) -> Method:
        return partial(ipopt, settings=self.options["settings"])
