"""Mehrotra's predictor-corrector method on the dispatch program.

It minimizes cost @ x + curvature / 2 * (charge**2 + discharge**2) subject to A @ x + offset >= 0.
A general sparse solver spends most of its time rediscovering the structure that `riccati` writes down.
"""

from typing import NamedTuple

import numpy as np

from hybrid_mdao.common.compiled import compiled
from hybrid_mdao.disciplines.operation import riccati
from hybrid_mdao.disciplines.operation.riccati import (
    Structure,
    factorize,
    kernel,
    multiply,
    multiply_transposed,
    solve,
)

Vector = np.ndarray

_MAX_ITERATIONS = 200
_GAP = 1e-12
_RESIDUAL = 1e-8
_SHORT_OF_BOUND = 0.995
# Caps each weight at 1 / _SOFTNESS, so that rounding cannot swamp the curvature. It changes the steps only.
_SOFTNESS = 1e-9
# Where two bids tie under an obligation, rounding alone may steer between them. Damping their steps fixes
# that, but is slower, so it is kept for a second try.
_DAMPINGS = (0.0, 1e-7, 1e-5)
_STRETCH = 512
# Sums may be taken in any order, which lets them use vector instructions.
_summing = compiled(fastmath={"contract", "reassoc"})


class Optimum(NamedTuple):
    """The solution, with the last Newton system, from which sensitivities follow."""

    variables: np.ndarray
    weights: np.ndarray
    factors: np.ndarray
    converged: bool
    iterations: int


def minimize(structure: Structure, cost: Vector, curvature: float, offset: Vector) -> Optimum:
    for damping in _DAMPINGS:
        if (optimum := _minimize(structure, cost, curvature, offset, damping)).converged:
            break
    return optimum


def _minimize(
    structure: Structure, cost: Vector, curvature: float, offset: Vector, damping: float
) -> Optimum:
    n = structure.period_starts[-1]
    x, slack, dual = _starting_point(structure, cost, offset)
    dx, factors = np.empty_like(x), np.empty((n, len(structure.signs) + 2, 6))
    residual, weights, pull, d_slack, d_dual = np.zeros((5, len(offset)))
    infeasibility = 1.0

    def newton_step() -> tuple[float, float]:
        multiply_transposed(structure, pull, dx)
        _subtract_slope(dx, cost, curvature, x, 2 * n)
        solve(structure, weights, factors, dx)
        multiply(structure, dx, d_slack)
        return _complete_step(slack, dual, residual, weights, pull, d_slack, d_dual)

    for iteration in range(_MAX_ITERATIONS):
        multiply(structure, x, residual)
        gap, violated = _measure(offset, slack, dual, residual, weights, pull)
        if not np.isfinite(gap):
            break
        factorize(structure, curvature, damping, weights, factors)
        if gap < _GAP and not violated and infeasibility < _RESIDUAL:
            return Optimum(x, weights, factors, True, iteration)
        reach = newton_step()
        predicted = _gap_after(*reach, slack, dual, d_slack, d_dual)
        aim = max(gap * min(predicted / gap, 1) ** 3, 0.1 * _GAP)
        # After a short predictor step its second-order term is not to be trusted.
        _correct(aim, min(1.0, 4 * min(reach)), dual, weights, d_slack, d_dual, pull)
        primal_step, dual_step = newton_step()
        _advance(x, _SHORT_OF_BOUND * primal_step, dx)
        _advance(slack, _SHORT_OF_BOUND * primal_step, d_slack)
        _advance(dual, _SHORT_OF_BOUND * dual_step, d_dual)
        infeasibility *= 1 - _SHORT_OF_BOUND * min(primal_step, dual_step)
    return Optimum(x, weights, factors, False, _MAX_ITERATIONS)


def _starting_point(structure: Structure, cost: Vector, offset: Vector) -> tuple[Vector, Vector, Vector]:
    """Variables that keep the energy balance, slacks, and multipliers that nearly balance the costs."""
    x, slack, dual = np.zeros_like(cost), np.empty_like(offset), np.empty_like(offset)
    (variables, shortfall), (costs, shortfall_cost) = (riccati.variable_rows(v, structure) for v in (x, cost))
    (offsets, period_offsets), (duals, period_duals) = (
        riccati.limit_rows(v, structure) for v in (offset, dual)
    )
    bids, first = slice(riccati.FIRST_BID, None), riccati.FIRST_BID_LIMIT
    lower, upper = (slice(first + side, first + 2 * len(structure.signs), 2) for side in (0, 1))
    takes = structure.signs[:, None] < 0
    variables[riccati.CHARGE] = 0.5
    variables[riccati.DISCHARGE] = 0.5 * structure.gain / structure.drain
    supplied = offsets[riccati.MIN_CURTAILED] + offsets[upper][~takes[:, 0]].sum(axis=0)
    variables[bids] = 0.5 * np.minimum(supplied, offsets[upper])
    size = max(1.0, variables[bids].mean(axis=1).max())
    gap = 0.3 * size
    variables[riccati.RAMP] = 2 * gap / costs[riccati.RAMP]
    shortfall[0] = 2 * gap / shortfall_cost[0] - period_offsets[riccati.OBLIGATION]
    multiply(structure, x, slack)
    np.maximum(slack + offset, 0.5 * size, out=slack)
    np.divide(gap, slack, out=dual)
    duals[lower] += 0.5 * np.maximum(costs[bids], 0)
    duals[upper] += 0.5 * np.maximum(-costs[bids], 0)
    duals[riccati.MIN_CURTAILED] += 0.5 * np.maximum(-costs[bids][0] * takes[0], 0)
    duals[riccati.RAMP_UP] = duals[riccati.RAMP_DOWN] = costs[riccati.RAMP] / 2
    period_duals[:] = shortfall_cost / 2
    return x, slack, dual


@_summing
def _measure(
    offset: Vector, slack: Vector, dual: Vector, residual: Vector, weights: Vector, pull: Vector
) -> tuple[float, int]:
    """Turn A @ x in `residual` into the residual. Returns the gap and the number of rows that are unmet.

    It also sets the weights, and `pull`: the multipliers that would close the gap at the same variables.
    """
    gap, violated = 0.0, 0
    for i in range(len(slack)):
        residual[i] += offset[i] - slack[i]
        weights[i] = dual[i] / (slack[i] + _SOFTNESS * dual[i])
        pull[i] = dual[i] - weights[i] * (slack[i] + residual[i])
        gap += slack[i] * dual[i]
        violated += abs(residual[i]) > _RESIDUAL * (1 + abs(offset[i]))
    return gap / len(slack), violated


@kernel
def _correct(
    aim: float,
    second_order: float,
    dual: Vector,
    weights: Vector,
    d_slack: Vector,
    d_dual: Vector,
    pull: Vector,
) -> None:
    """Make `pull` bring each slack * dual to `aim` in place of zero."""
    for i in range(len(dual)):
        pull[i] += weights[i] * (aim - second_order * d_slack[i] * d_dual[i]) / dual[i]


@kernel
def _subtract_slope(vector: Vector, cost: Vector, curvature: float, x: Vector, n_curved: int) -> None:
    for i in range(len(vector)):
        vector[i] -= cost[i] + (curvature * x[i] if i < n_curved else 0.0)


@kernel
def _complete_step(
    slack: Vector,
    dual: Vector,
    residual: Vector,
    weights: Vector,
    pull: Vector,
    d_slack: Vector,
    d_dual: Vector,
) -> tuple[float, float]:
    """Turn A @ dx in `d_slack` into the steps of the slacks and the multipliers.

    Returns the largest share of each, up to 1, that keeps all its values positive.
    """
    primal_step = dual_step = 1.0
    for start in range(0, len(dual), _STRETCH):
        # Most stretches hold nothing that shortens a step, and counting can use vector instructions.
        stretch, blocking = range(np.uint64(start), np.uint64(min(start + _STRETCH, len(dual)))), 0
        for i in stretch:
            d_dual[i] = pull[i] - dual[i] - weights[i] * d_slack[i]
            d_slack[i] += residual[i] + _SOFTNESS * d_dual[i]
            blocking += (slack[i] + primal_step * d_slack[i] < 0) | (dual[i] + dual_step * d_dual[i] < 0)
        if blocking:
            for i in stretch:
                if slack[i] + primal_step * d_slack[i] < 0:
                    primal_step = -slack[i] / d_slack[i]
                if dual[i] + dual_step * d_dual[i] < 0:
                    dual_step = -dual[i] / d_dual[i]
    return primal_step, dual_step


@_summing
def _gap_after(
    primal_step: float, dual_step: float, slack: Vector, dual: Vector, d_slack: Vector, d_dual: Vector
) -> float:
    gap = 0.0
    for i in range(len(slack)):
        gap += (slack[i] + primal_step * d_slack[i]) * (dual[i] + dual_step * d_dual[i])
    return gap / len(slack)


@kernel
def _advance(values: Vector, step: float, change: Vector) -> None:
    for i in range(len(values)):
        values[i] += step * change[i]
