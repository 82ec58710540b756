"""One local search by a gradient method, on any Problem, that ends on a feasible point if it can."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import lsqr

from hybrid_mdao.drivers.evaluator import Evaluation, Evaluator
from hybrid_mdao.drivers.protocols import coarsely
from hybrid_mdao.drivers.smooth import SmoothProblem

Method = Callable[[SmoothProblem, int, float], bool]
"""Given most iterations and a tolerance, moves the problem's `iterate`, and says whether it converged."""

# Points move farthest at first, so frozen pairs are chosen anew after this many iterations.
_FIRST_ROUND = 25
_MOST_ROUNDS, _RESTORING_STEPS = 6, 8
MOST_RUNS_KEPT_BACK = 2 * _RESTORING_STEPS
"""A descent that its budget cuts short may leave so many model runs unused."""
# Restoring gives up if half of its steps leave more than this share of the violation.
_STUCK = 0.8
# Feasibility is restored for this many seconds beyond a deadline, or for the length of one evaluation.
_LEAST_GRACE = 1.0


@dataclass(frozen=True)
class Descent:
    """Call it with an Evaluator and a point. With no iterations it only restores feasibility."""

    method: Method
    max_iterations: int = 300
    tolerance: float = 1e-6
    feasibility_tolerance: float = 1e-6

    @property
    def most_cost(self) -> int:
        """Model runs that are never exceeded."""
        return 4 * self.max_iterations + MOST_RUNS_KEPT_BACK

    def __call__(
        self,
        evaluator: Evaluator,
        point: np.ndarray,
        coarse: bool = False,
        budget: int | None = None,
        deadline: float = np.inf,
    ) -> tuple[Evaluation, int, bool]:
        """The best point, the model runs used, and whether the method converged.

        Args:
            coarse: Search on the model's coarse form. The result is scored on the full one.
            budget: Most model runs.
            deadline: The `time.time()` at which to stop and restore feasibility.
        """
        budget = min(budget or self.most_cost, self.most_cost)
        if budget < 4:
            return evaluator.evaluate(point), 1, False
        with coarsely(evaluator, coarse):
            began = time.time()
            first = evaluator.evaluate(point)
            if first.error:
                return first, 1, False
            grace = max(time.time() - began, _LEAST_GRACE)
            budget -= 1 + coarse
            problem = SmoothProblem(
                evaluator, point, budget - min(_RESTORING_STEPS, budget // 3) - 1, deadline
            )
            found, converged = self._iterate(problem, first)
            problem.budget, problem.deadline = budget, deadline + grace
            found.append(self._restored(problem, found[-1]))
        best = min(found, key=lambda evaluation: evaluation.rank(self.feasibility_tolerance))
        return evaluator.evaluate(best.point) if coarse else best, problem.cost + 1 + coarse, converged

    def _iterate(self, problem: SmoothProblem, first: Evaluation) -> tuple[list[Evaluation], bool]:
        found, left = [first], self.max_iterations
        for number in range(_MOST_ROUNDS if problem.freezes_pairs else 1):
            if left <= 0 or problem.halted:
                break
            iterations = min(left, _FIRST_ROUND) if problem.freezes_pairs and number == 0 else left
            before = problem.cost
            with problem.frozen_pairs():
                converged = self.method(problem, iterations, self.tolerance) and not problem.halted
            left -= min(iterations, problem.cost - before)
            found.append(problem.run(problem.iterate))
            if converged and found[-1].violation <= 100 * self.feasibility_tolerance:
                return found, True
        return found, False

    def _restored(self, problem: SmoothProblem, at: Evaluation) -> Evaluation:
        """Shortest Newton steps on the rows that are, or were, broken."""
        z, active, goal = problem.iterate, problem.is_equality, self.feasibility_tolerance / 10
        problem.drop_objective()
        first_violation = at.violation
        for number in range(_RESTORING_STEPS):
            if number >= _RESTORING_STEPS // 2 and at.violation > _STUCK * first_violation:
                break
            if at.error or at.violation <= goal or problem.cost + 1 >= problem.budget or problem.halted:
                break
            values = problem.constraints(z)
            active = problem.is_equality | (values < goal) | (active & (values < at.violation))
            wanted = np.where(problem.is_equality | (values < 0), -values, 0.0)
            step = lsqr(problem.jacobian(z).tocsr()[active], wanted[active], atol=1e-12, btol=1e-12)[0]
            z = np.clip(z + step, problem.lower, problem.upper)
            at = problem.run(z)
        return at
