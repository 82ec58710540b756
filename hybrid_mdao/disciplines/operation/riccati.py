"""Linear algebra of the dispatch program, in time proportional to its number of steps.

A step passes three things to the next: the stored energy, the battery's power, and the energy delivered so
far towards the period's obligation. Bids meet only within their step, so they are eliminated there one by
one, and the Newton system is solved by one Riccati sweep whatever their number. Vectors are flat: one row
of n values for each name below and for each bid, then the rows for the periods.
"""

from typing import NamedTuple

import numpy as np

from hybrid_mdao.common.compiled import compiled

# Variables. STORED is the energy at the end of a step, less that at the start of the year.
CHARGE, DISCHARGE, RAMP, STORED, FIRST_BID = range(5)
# Inequalities, each of the form row @ variables + offset >= 0. Free generation is no variable: what is
# curtailed of it is the slack of the power balance. Each bid adds a lower and an upper limit.
MIN_CHARGE, MAX_CHARGE, MIN_DISCHARGE, MAX_DISCHARGE, MIN_STORED, MAX_STORED = range(6)
MIN_CURTAILED, RAMP_UP, RAMP_DOWN, FIRST_BID_LIMIT = range(6, 10)
# For each period: one shortfall, and that it is positive and covers the obligation.
MIN_SHORTFALL, OBLIGATION = range(2)

kernel = compiled(fastmath={"contract"})


class Structure(NamedTuple):
    """The coefficients of the program's constraints."""

    gain: float
    """Energy stored per unit of charging power in one step."""
    drain: float
    """Energy drawn per unit of discharging power in one step."""
    signs: np.ndarray
    """For each bid, 1 if it supplies power and -1 if it takes power."""
    shared: np.ndarray
    """For each bid, 1 if it counts in `connection_row`."""
    hours: np.ndarray
    """By bid and step, the hours that count towards the obligation."""
    period_starts: np.ndarray
    """The first step of each period, and then the number of steps."""
    n_limits: int
    max_curtailed_row: int
    """The row that keeps curtailment within the free generation, or 0 if nothing would gain by breaking it.
    """
    connection_row: int
    """The row that limits the sum of several exports, or 0."""


@kernel
def variable_rows(flat: np.ndarray, structure: Structure) -> tuple[np.ndarray, np.ndarray]:
    """Views of a flat vector of variables: its rows over the steps, and its rows over the periods."""
    return _split(flat, structure, FIRST_BID + len(structure.signs))


@kernel
def limit_rows(flat: np.ndarray, structure: Structure) -> tuple[np.ndarray, np.ndarray]:
    """The same for a vector with a value for each inequality."""
    return _split(flat, structure, structure.n_limits)


@kernel
def _split(flat: np.ndarray, structure: Structure, n_rows: int) -> tuple[np.ndarray, np.ndarray]:
    n, n_periods = structure.period_starts[-1], len(structure.period_starts) - 1
    return flat[: n_rows * n].reshape(n_rows, n), flat[n_rows * n :].reshape(-1, n_periods)


@kernel
def multiply(structure: Structure, variables: np.ndarray, out: np.ndarray) -> None:
    """out = A @ variables, for the matrix A of the inequalities."""
    x, shortfall = variable_rows(variables, structure)
    rows, period_rows = limit_rows(out, structure)
    starts, n = structure.period_starts, x.shape[1]
    for variable, lower in ((CHARGE, MIN_CHARGE), (DISCHARGE, MIN_DISCHARGE), (STORED, MIN_STORED)):
        for t in range(n):
            rows[lower, t], rows[lower + 1, t] = x[variable, t], -x[variable, t]
    before = x[DISCHARGE, 0] - x[CHARGE, 0]
    for t in range(n):
        flow = x[DISCHARGE, t] - x[CHARGE, t]
        rows[MIN_CURTAILED, t] = flow
        rows[RAMP_UP, t] = x[RAMP, t] - (flow - before)
        rows[RAMP_DOWN, t] = x[RAMP, t] + (flow - before)
        before = flow
    for period in range(len(starts) - 1):
        period_rows[MIN_SHORTFALL, period] = period_rows[OBLIGATION, period] = shortfall[0, period]
    for t in range(n if structure.connection_row else 0):
        rows[structure.connection_row, t] = 0.0
    for bid in range(len(structure.signs)):
        power, lower, sign = x[FIRST_BID + bid], FIRST_BID_LIMIT + 2 * bid, structure.signs[bid]
        for t in range(n):
            rows[lower, t], rows[lower + 1, t] = power[t], -power[t]
            rows[MIN_CURTAILED, t] += sign * power[t]
        for t in range(n if structure.shared[bid] else 0):
            rows[structure.connection_row, t] -= power[t]
        for period in range(len(starts) - 1):
            delivered = 0.0
            for t in range(starts[period], starts[period + 1]):
                delivered += structure.hours[bid, t] * power[t]
            period_rows[OBLIGATION, period] += delivered
    for t in range(n if structure.max_curtailed_row else 0):
        rows[structure.max_curtailed_row, t] = -rows[MIN_CURTAILED, t]


@kernel
def multiply_transposed(structure: Structure, multipliers: np.ndarray, out: np.ndarray) -> None:
    """out = A.T @ multipliers."""
    rows, period_rows = limit_rows(multipliers, structure)
    x, shortfall = variable_rows(out, structure)
    starts, n = structure.period_starts, x.shape[1]
    for t in range(n):
        on_flow = _on_balance(structure, rows, t, -1.0)
        if t > 0:
            on_flow += rows[RAMP_DOWN, t] - rows[RAMP_UP, t]
        if t < n - 1:
            on_flow -= rows[RAMP_DOWN, t + 1] - rows[RAMP_UP, t + 1]
        x[CHARGE, t] = rows[MIN_CHARGE, t] - rows[MAX_CHARGE, t] - on_flow
        x[DISCHARGE, t] = rows[MIN_DISCHARGE, t] - rows[MAX_DISCHARGE, t] + on_flow
        x[RAMP, t] = rows[RAMP_UP, t] + rows[RAMP_DOWN, t]
        x[STORED, t] = rows[MIN_STORED, t] - rows[MAX_STORED, t]
    for period in range(len(starts) - 1):
        shortfall[0, period] = period_rows[MIN_SHORTFALL, period] + period_rows[OBLIGATION, period]
    for bid in range(len(structure.signs)):
        power, lower, sign = x[FIRST_BID + bid], FIRST_BID_LIMIT + 2 * bid, structure.signs[bid]
        for period in range(len(starts) - 1):
            for t in range(starts[period], starts[period + 1]):
                power[t] = rows[lower, t] - rows[lower + 1, t] + sign * _on_balance(structure, rows, t, -1.0)
                power[t] += structure.hours[bid, t] * period_rows[OBLIGATION, period]
        for t in range(n if structure.shared[bid] else 0):
            power[t] -= rows[structure.connection_row, t]


@compiled(inline="always")
def _on_balance(structure: Structure, rows: np.ndarray, t: int, sign_of_upper: float) -> float:
    """The values of the one or two rows that bound a step's curtailment, together."""
    upper = rows[structure.max_curtailed_row, t] if structure.max_curtailed_row else 0.0
    return rows[MIN_CURTAILED, t] + sign_of_upper * upper


@kernel
def factorize(
    structure: Structure, curvature: float, damping: float, weights: np.ndarray, factors: np.ndarray
) -> None:
    """Factorize A.T @ diag(weights) @ A, plus `curvature` on the battery and `damping` on the bids.

    Two letters name the curvature of what is left in a pair of: stored energy (e), battery power (p), energy
    delivered (s), the power balance (b), the exports' sum (x), charge (c) and discharge (d).
    `factors` has, for each step, six values for each bid, then for charge, then for discharge.
    """
    w, period_w = limit_rows(weights, structure)
    gain, drain, starts, n_bids = (
        structure.gain,
        structure.drain,
        structure.period_starts,
        len(structure.signs),
    )
    ee = ep = pp = 0.0
    for period in range(len(starts) - 2, -1, -1):
        es = ps = 0.0
        ss = 1 / (1 / period_w[MIN_SHORTFALL, period] + 1 / period_w[OBLIGATION, period])
        for t in range(starts[period + 1] - 1, starts[period] - 1, -1):
            ee += w[MIN_STORED, t] + w[MAX_STORED, t]
            bb = _on_balance(structure, w, t, 1.0)
            xx = w[structure.connection_row, t] if structure.connection_row else 0.0
            bx = bs = be = bp = xs = xe = xp = 0.0
            for bid in range(n_bids):
                sign, shared, hours = structure.signs[bid], structure.shared[bid], structure.hours[bid, t]
                own = w[FIRST_BID_LIMIT + 2 * bid, t] + w[FIRST_BID_LIMIT + 2 * bid + 1, t] + damping
                # The balance's large weight is kept apart from the rest, so that it never cancels itself.
                rest_b, rest_x, rest_s = (
                    shared * bx + hours * bs,
                    shared * xx + hours * xs,
                    shared * xs + hours * ss,
                )
                rest = own + max(shared * rest_x + hours * rest_s, 0.0)
                inverse = 1 / max(bb + 2 * sign * rest_b + rest, own)
                on_b, on_x, on_s = sign * bb + rest_b, sign * bx + rest_x, sign * bs + rest_s
                on_e, on_p = sign * be + shared * xe + hours * es, sign * bp + shared * xp + hours * ps
                f_b, f_x, f_s, f_e, f_p = (
                    on_b * inverse,
                    on_x * inverse,
                    on_s * inverse,
                    on_e * inverse,
                    on_p * inverse,
                )
                _store(factors, t, bid, inverse, f_b, f_x, f_s, f_e, f_p)
                bb = max((bb * rest - rest_b * rest_b) * inverse, 0.0)
                bx, bs, be, bp = bx - f_b * on_x, bs - f_b * on_s, be - f_b * on_e, bp - f_b * on_p
                xx, xs, xe, xp = xx - f_x * on_x, xs - f_x * on_s, xe - f_x * on_e, xp - f_x * on_p
                ss, es, ps = ss - f_s * on_s, es - f_s * on_e, ps - f_s * on_p
                ee, ep, pp = ee - f_e * on_e, ep - f_e * on_p, pp - f_p * on_p
            # Before any bid, the balance is the battery's power.
            up, down = w[RAMP_UP, t], w[RAMP_DOWN, t]
            ramp = 4 * up * down / (up + down) if t > 0 else 0.0
            pp, ep, ps = pp + 2 * bp + bb + ramp, ep + be, ps + bs
            ce, cs, de, ds = gain * ee - ep, gain * es - ps, ep - drain * ee, ps - drain * es
            cc = gain * (ce - ep) + pp + curvature + w[MIN_CHARGE, t] + w[MAX_CHARGE, t]
            cd = gain * de + drain * ep - pp
            dd = -drain * (de + ep) + pp + curvature + w[MIN_DISCHARGE, t] + w[MAX_DISCHARGE, t]
            inverse = 1 / max(cc, curvature)
            f_d, f_e, f_p, f_s = cd * inverse, ce * inverse, ramp * inverse, cs * inverse
            _store(factors, t, n_bids, inverse, f_d, 0.0, f_s, f_e, f_p)
            dd, de, dp, ds = dd - f_d * cd, de - f_d * ce, -ramp - f_d * ramp, ds - f_d * cs
            ee, ep, es = ee - f_e * ce, -f_e * ramp, es - f_e * cs
            pp, ps, ss = ramp - f_p * ramp, -f_p * cs, ss - f_s * cs
            inverse = 1 / max(dd, curvature)
            f_e, f_p, f_s = de * inverse, dp * inverse, ds * inverse
            _store(factors, t, n_bids + 1, inverse, 0.0, 0.0, f_s, f_e, f_p)
            ee, ep, es = ee - f_e * de, ep - f_e * dp, es - f_e * ds
            pp, ps, ss = pp - f_p * dp, ps - f_p * ds, ss - f_s * ds


# The places of one variable's factors. For charge, _BALANCE holds its coupling to discharge.
_INVERSE, _BALANCE, _EXPORTS, _DELIVERED, _ENERGY, _POWER = range(6)


@compiled(inline="always")
def _store(
    factors: np.ndarray, t: int, row: int, inverse: float, b: float, x: float, s: float, e: float, p: float
) -> None:
    factors[t, row, _INVERSE], factors[t, row, _BALANCE], factors[t, row, _EXPORTS] = inverse, b, x
    factors[t, row, _DELIVERED], factors[t, row, _ENERGY], factors[t, row, _POWER] = s, e, p


def solve(structure: Structure, weights: np.ndarray, factors: np.ndarray, vector: np.ndarray) -> None:
    """Replace the right-hand side `vector` by the solution that keeps the battery's energy balance."""
    _sweep_back(structure, weights, factors, vector)
    _sweep_forward(structure, weights, factors, vector)


@kernel
def _sweep_back(structure: Structure, weights: np.ndarray, f: np.ndarray, vector: np.ndarray) -> None:
    w, period_w = limit_rows(weights, structure)
    x, shortfall = variable_rows(vector, structure)
    starts, c, d = structure.period_starts, len(structure.signs), len(structure.signs) + 1
    energy = power = 0.0
    for period in range(len(starts) - 2, -1, -1):
        both = period_w[MIN_SHORTFALL, period] + period_w[OBLIGATION, period]
        delivered = -period_w[OBLIGATION, period] / both * shortfall[0, period]
        for t in range(starts[period + 1] - 1, starts[period] - 1, -1):
            energy += x[STORED, t]
            balance = exports = 0.0
            for bid in range(c):
                pull = x[FIRST_BID + bid, t] + structure.hours[bid, t] * delivered
                pull += structure.signs[bid] * balance + structure.shared[bid] * exports
                balance, exports = balance - f[t, bid, _BALANCE] * pull, exports - f[t, bid, _EXPORTS] * pull
                energy, power = energy - f[t, bid, _ENERGY] * pull, power - f[t, bid, _POWER] * pull
                delivered -= f[t, bid, _DELIVERED] * pull
                x[FIRST_BID + bid, t] = pull * f[t, bid, _INVERSE]
            up, down = w[RAMP_UP, t], w[RAMP_DOWN, t]
            on_change = (up - down) / (up + down) * x[RAMP, t] if t > 0 else 0.0
            on_flow = power + balance + on_change
            charge = x[CHARGE, t] + structure.gain * energy - on_flow
            discharge = x[DISCHARGE, t] - structure.drain * energy + on_flow - f[t, c, _BALANCE] * charge
            energy -= f[t, c, _ENERGY] * charge + f[t, d, _ENERGY] * discharge
            power = -on_change - f[t, c, _POWER] * charge - f[t, d, _POWER] * discharge
            delivered -= f[t, c, _DELIVERED] * charge + f[t, d, _DELIVERED] * discharge
            x[CHARGE, t], x[DISCHARGE, t] = charge * f[t, c, _INVERSE], discharge * f[t, d, _INVERSE]


@kernel
def _sweep_forward(structure: Structure, weights: np.ndarray, f: np.ndarray, vector: np.ndarray) -> None:
    w, period_w = limit_rows(weights, structure)
    x, shortfall = variable_rows(vector, structure)
    starts, c, d = structure.period_starts, len(structure.signs), len(structure.signs) + 1
    energy = power = 0.0
    for period in range(len(starts) - 1):
        delivered = 0.0
        for t in range(starts[period], starts[period + 1]):
            discharge = x[DISCHARGE, t] - _coupled(f, t, d, delivered, energy, power)
            charge = (
                x[CHARGE, t] - _coupled(f, t, c, delivered, energy, power) - f[t, c, _BALANCE] * discharge
            )
            change = discharge - charge - power if t > 0 else 0.0
            energy += structure.gain * charge - structure.drain * discharge
            power = balance = discharge - charge
            exports = 0.0
            for bid in range(c - 1, -1, -1):
                flow = x[FIRST_BID + bid, t] - _coupled(f, t, bid, delivered, energy, power)
                flow -= f[t, bid, _BALANCE] * balance + f[t, bid, _EXPORTS] * exports
                balance, exports = (
                    balance + structure.signs[bid] * flow,
                    exports + structure.shared[bid] * flow,
                )
                delivered += structure.hours[bid, t] * flow
                x[FIRST_BID + bid, t] = flow
            up, down = w[RAMP_UP, t], w[RAMP_DOWN, t]
            x[CHARGE, t], x[DISCHARGE, t], x[STORED, t] = charge, discharge, energy
            x[RAMP, t] = (x[RAMP, t] + (up - down) * change) / (up + down)
        both = period_w[MIN_SHORTFALL, period] + period_w[OBLIGATION, period]
        shortfall[0, period] = (shortfall[0, period] - period_w[OBLIGATION, period] * delivered) / both


@compiled(inline="always")
def _coupled(f: np.ndarray, t: int, row: int, delivered: float, energy: float, power: float) -> float:
    return f[t, row, _DELIVERED] * delivered + f[t, row, _ENERGY] * energy + f[t, row, _POWER] * power
