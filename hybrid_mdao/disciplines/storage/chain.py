"""Linear algebra of the dispatch program, in time proportional to its number of steps.

A step passes three things to the next: the stored energy, the battery's power, and the energy sold so far
in the period's peak hours. So the Newton system is solved by one Riccati sweep, eliminating a 6 x 6 block
in each step. Vectors are flat: one row of n values for each name below, then the rows for the periods.
"""

from typing import NamedTuple

import numpy as np

from hybrid_mdao.compiled import compiled

# Variables. STORED is the energy at the end of a step, less that at the start of the year.
CHARGE, DISCHARGE, SOLD, RAMP, STORED = range(5)
N_VARIABLES = 5
# Inequalities, each of the form row @ variables + offset >= 0.
MIN_CHARGE, MAX_CHARGE, MIN_DISCHARGE, MAX_DISCHARGE, MIN_SOLD, MAX_SOLD = range(6)
MIN_STORED, MAX_STORED, SUPPLY, RAMP_UP, RAMP_DOWN = range(6, 11)
N_LIMITS = 11
# For each period: one shortfall, and that it is positive and covers the duty.
MIN_SHORTFALL, DUTY = range(2)

kernel = compiled(fastmath={"contract"})


class Chain(NamedTuple):
    """The coefficients of the program's constraints."""

    gain: float
    """Energy stored per unit of charging power in one step."""
    drain: float
    """Energy drawn per unit of discharging power in one step."""
    peak: np.ndarray
    """Hours that each step counts towards the duty."""
    period_steps: int


@kernel
def by_row(flat: np.ndarray, chain: Chain, n_rows: int) -> tuple[np.ndarray, np.ndarray]:
    """Views of a flat vector: its rows over the steps, and its rows over the periods."""
    n = len(chain.peak)
    n_periods = (n - 1) // chain.period_steps + 1
    return flat[: n_rows * n].reshape(n_rows, n), flat[n_rows * n :].reshape(-1, n_periods)


@kernel
def multiply(chain: Chain, variables: np.ndarray, out: np.ndarray) -> None:
    """out = A @ variables, for the matrix A of the inequalities."""
    x, shortfall = by_row(variables, chain, N_VARIABLES)
    rows, period_rows = by_row(out, chain, N_LIMITS)
    n = len(chain.peak)
    for variable, lower in (
        (CHARGE, MIN_CHARGE),
        (DISCHARGE, MIN_DISCHARGE),
        (SOLD, MIN_SOLD),
        (STORED, MIN_STORED),
    ):
        for t in range(n):
            rows[lower, t] = x[variable, t]
            rows[lower + 1, t] = -x[variable, t]
    before = x[DISCHARGE, 0] - x[CHARGE, 0]
    for t in range(n):
        flow = x[DISCHARGE, t] - x[CHARGE, t]
        rows[SUPPLY, t] = flow - x[SOLD, t]
        rows[RAMP_UP, t] = x[RAMP, t] - (flow - before)
        rows[RAMP_DOWN, t] = x[RAMP, t] + (flow - before)
        before = flow
    for period in range(shortfall.shape[1]):
        delivered = 0.0
        for t in _steps_of(chain, period):
            delivered += chain.peak[t] * x[SOLD, t]
        period_rows[MIN_SHORTFALL, period] = shortfall[0, period]
        period_rows[DUTY, period] = shortfall[0, period] + delivered


@kernel
def multiply_transposed(chain: Chain, multipliers: np.ndarray, out: np.ndarray) -> None:
    """out = A.T @ multipliers."""
    rows, period_rows = by_row(multipliers, chain, N_LIMITS)
    x, shortfall = by_row(out, chain, N_VARIABLES)
    n = len(chain.peak)
    for period in range(shortfall.shape[1]):
        shortfall[0, period] = period_rows[MIN_SHORTFALL, period] + period_rows[DUTY, period]
        for t in _steps_of(chain, period):
            on_flow = rows[SUPPLY, t]
            if t > 0:
                on_flow += rows[RAMP_DOWN, t] - rows[RAMP_UP, t]
            if t < n - 1:
                on_flow -= rows[RAMP_DOWN, t + 1] - rows[RAMP_UP, t + 1]
            x[CHARGE, t] = rows[MIN_CHARGE, t] - rows[MAX_CHARGE, t] - on_flow
            x[DISCHARGE, t] = rows[MIN_DISCHARGE, t] - rows[MAX_DISCHARGE, t] + on_flow
            x[SOLD, t] = rows[MIN_SOLD, t] - rows[MAX_SOLD, t] - rows[SUPPLY, t]
            x[SOLD, t] += chain.peak[t] * period_rows[DUTY, period]
            x[RAMP, t] = rows[RAMP_UP, t] + rows[RAMP_DOWN, t]
            x[STORED, t] = rows[MIN_STORED, t] - rows[MAX_STORED, t]


@kernel
def _steps_of(chain: Chain, period: int) -> range:
    return range(period * chain.period_steps, min((period + 1) * chain.period_steps, len(chain.peak)))


@kernel
def factorize(chain: Chain, curvature: float, weights: np.ndarray, factors: np.ndarray) -> None:
    """Factorize A.T @ diag(weights) @ A, plus `curvature` on charge and discharge, into `factors`.

    A block's order is: sold, charge, discharge; then the stored energy, power and peak energy passed in.
    """
    w, period_w = by_row(weights, chain, N_LIMITS)
    gain, drain = chain.gain, chain.drain
    m = np.zeros((6, 6))
    for period in range(period_w.shape[1] - 1, -1, -1):
        m[3, 5] = m[4, 5] = 0.0
        m[5, 5] = 1 / (1 / period_w[MIN_SHORTFALL, period] + 1 / period_w[DUTY, period])
        steps = _steps_of(chain, period)
        for t in range(steps.stop - 1, steps.start - 1, -1):
            # Curvature of all later steps in the energy (e), power (b) and peak energy (s) passed on.
            ee = m[3, 3] + w[MIN_STORED, t] + w[MAX_STORED, t]
            eb, es, bs, ss = m[3, 4], m[3, 5], m[4, 5], m[5, 5]
            supply, peak = w[SUPPLY, t], chain.peak[t]
            ramp = 4 * w[RAMP_UP, t] * w[RAMP_DOWN, t] / (w[RAMP_UP, t] + w[RAMP_DOWN, t]) if t > 0 else 0.0
            bb = m[4, 4] + supply + ramp
            m[1, 3], m[1, 4], m[1, 5] = gain * ee - eb, ramp, gain * es - bs
            m[2, 3], m[2, 4], m[2, 5] = eb - drain * ee, -ramp, bs - drain * es
            m[0, 3], m[0, 4], m[0, 5] = peak * es, 0.0, peak * ss
            m[0, 0] = peak * peak * ss + supply + w[MIN_SOLD, t] + w[MAX_SOLD, t]
            m[0, 1], m[0, 2] = peak * m[1, 5] + supply, peak * m[2, 5] - supply
            m[1, 1] = gain * (m[1, 3] - eb) + bb + curvature + w[MIN_CHARGE, t] + w[MAX_CHARGE, t]
            m[1, 2] = gain * m[2, 3] + drain * eb - bb
            m[2, 2] = -drain * (m[2, 3] + eb) + bb + curvature + w[MIN_DISCHARGE, t] + w[MAX_DISCHARGE, t]
            m[3, 3], m[3, 4], m[4, 4], m[4, 5] = ee, 0.0, ramp, 0.0
            for i in range(3):
                inverse = 1 / (m[i, i] if i == 0 else max(m[i, i], curvature))
                factors[t, i, i] = inverse
                for j in range(i + 1, 6):
                    factors[t, i, j] = m[i, j] * inverse
                    for k in range(j, 6):
                        m[j, k] -= m[i, j] * inverse * m[i, k]


@kernel
def solve(chain: Chain, weights: np.ndarray, factors: np.ndarray, vector: np.ndarray) -> None:
    """Replace the right-hand side `vector` by the solution that keeps the battery's energy balance."""
    w, period_w = by_row(weights, chain, N_LIMITS)
    x, shortfall = by_row(vector, chain, N_VARIABLES)
    duty_weight = period_w[MIN_SHORTFALL] + period_w[DUTY]
    energy = power = 0.0
    for period in range(shortfall.shape[1] - 1, -1, -1):
        delivered = -period_w[DUTY, period] / duty_weight[period] * shortfall[0, period]
        steps = _steps_of(chain, period)
        for t in range(steps.stop - 1, steps.start - 1, -1):
            f, up, down = factors[t], w[RAMP_UP, t], w[RAMP_DOWN, t]
            on_change = (up - down) / (up + down) * x[RAMP, t] if t > 0 else 0.0
            energy += x[STORED, t]
            sold = x[SOLD, t] + chain.peak[t] * delivered
            charge = x[CHARGE, t] + chain.gain * energy - power - on_change - f[0, 1] * sold
            discharge = x[DISCHARGE, t] - chain.drain * energy + power + on_change
            discharge -= f[0, 2] * sold + f[1, 2] * charge
            energy -= f[0, 3] * sold + f[1, 3] * charge + f[2, 3] * discharge
            power = -on_change - f[1, 4] * charge - f[2, 4] * discharge
            delivered -= f[0, 5] * sold + f[1, 5] * charge + f[2, 5] * discharge
            x[SOLD, t], x[CHARGE, t], x[DISCHARGE, t] = sold * f[0, 0], charge * f[1, 1], discharge * f[2, 2]
    energy = power = 0.0
    for period in range(shortfall.shape[1]):
        delivered = 0.0
        for t in _steps_of(chain, period):
            f, up, down = factors[t], w[RAMP_UP, t], w[RAMP_DOWN, t]
            discharge = x[DISCHARGE, t] - f[2, 3] * energy - f[2, 4] * power - f[2, 5] * delivered
            charge = (
                x[CHARGE, t] - f[1, 3] * energy - f[1, 4] * power - f[1, 5] * delivered - f[1, 2] * discharge
            )
            sold = (
                x[SOLD, t] - f[0, 3] * energy - f[0, 5] * delivered - f[0, 1] * charge - f[0, 2] * discharge
            )
            change = discharge - charge - power if t > 0 else 0.0
            energy += chain.gain * charge - chain.drain * discharge
            power = discharge - charge
            delivered += chain.peak[t] * sold
            x[SOLD, t], x[CHARGE, t], x[DISCHARGE, t], x[STORED, t] = sold, charge, discharge, energy
            x[RAMP, t] = (x[RAMP, t] + (up - down) * change) / (up + down)
        shortfall[0, period] = (shortfall[0, period] - period_w[DUTY, period] * delivered) / duty_weight[
            period
        ]
