"""SciPy's sequential least-squares programming."""

import numpy as np
from scipy.optimize import Bounds, minimize

from hybrid_mdao.drivers.descent import Method
from hybrid_mdao.drivers.gradient import GradientDriver
from hybrid_mdao.drivers.smooth import SmoothProblem


class _HaltError(Exception):
    pass


def slsqp(problem: SmoothProblem, iterations: int, tolerance: float) -> bool:
    def objective(z: np.ndarray) -> float:
        if problem.halted:
            raise _HaltError
        return problem.objective(z)

    constraints = [
        {
            "type": kind,
            "fun": lambda z, rows=rows: problem.constraints(z)[rows],
            "jac": lambda z, rows=rows: problem.jacobian(z).toarray()[rows],
        }
        for kind, rows in (("eq", problem.is_equality), ("ineq", ~problem.is_equality))
        if rows.any()
    ]
    try:
        result = minimize(
            objective,
            problem.iterate,
            jac=problem.gradient,
            method="SLSQP",
            bounds=Bounds(problem.lower, problem.upper),
            constraints=constraints,
            options={"maxiter": iterations, "ftol": tolerance},
        )
    except _HaltError:
        return False
    if result.success and not problem.halted:
        problem.iterate = result.x
    return bool(result.success)


class SLSQPDriver(GradientDriver):
    """Dense, and the best choice up to a few hundred variables."""

    def method(self) -> Method:
        return slsqp
