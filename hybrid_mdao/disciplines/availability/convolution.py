"""The distribution of wind plus solar power, the two taken as independent within a slice.

One turbine's power is a set of pieces, each uniform or a point mass. The sun's integrated distribution is
piecewise quadratic. So the sum's distribution is exact for those pieces, point masses and all.
"""

from typing import NamedTuple

import numpy as np

from hybrid_mdao.common.compiled import compiled
from hybrid_mdao.disciplines.availability.fits import Fit

_SPEED_STEP = 0.05
# Settles a level that falls exactly on a flat part of the distribution at its upper end.
_NUDGE = 1e-10


class PowerCurve(NamedTuple):
    """Power [MW] at rising speeds [m/s], joined by straight lines and held past the ends."""

    speeds: np.ndarray
    power: np.ndarray


class Pieces(NamedTuple):
    """One turbine's power [MW] lies from `lower` to `upper` with chance `mass`; sorted by `lower`."""

    lower: np.ndarray
    upper: np.ndarray
    mass: np.ndarray


class Sun(NamedTuple):
    """Irradiance's distribution, and its integral, at multiples of `step` [W/m2]."""

    step: float
    chance: np.ndarray
    integral: np.ndarray


def turbine_pieces(wind: Fit, curve: PowerCurve) -> Pieces:
    """Speeds of equal power, such as all below cut-in and above cut-out, merge into one point mass."""
    speeds = np.unique(np.r_[np.arange(0, curve.speeds[-1], _SPEED_STEP), curve.speeds].round(9))
    power = np.interp(np.r_[0, speeds, np.inf], *curve)
    mass = np.diff(np.r_[0, wind.cdf(speeds), 1])
    ends = np.sort([power[:-1], power[1:]], axis=0)[:, mass > 0]
    merged, index = np.unique(ends, axis=1, return_inverse=True)
    return Pieces(merged[0].copy(), merged[1].copy(), np.bincount(index.ravel(), mass[mass > 0]))


def sun_of(fit: Fit) -> Sun:
    step = float(fit.values[1])
    return Sun(step, fit.chance, np.r_[0, np.cumsum(fit.chance[1:] + fit.chance[:-1])] * step / 2)


# These allocate nothing, and counting references to their arrays would take most of their time.
_inner = compiled(_nrt=False, fastmath=True)


@_inner
def _solar(sun: Sun, gain: float, power: float) -> tuple[float, float]:
    """The chance that solar power is below `power`, and the mean amount by which it is."""
    if power <= 0:
        return 0.0, 0.0
    last = len(sun.chance) - 1
    if power >= gain * sun.step * last:
        return 1.0, gain * (sun.integral[last] - sun.step * last) + power
    place = power / (gain * sun.step)
    node = min(int(place), last - 1)
    chance = sun.chance[node] + (place - node) * (sun.chance[node + 1] - sun.chance[node])
    return chance, gain * (sun.integral[node] + (place - node) * sun.step * (sun.chance[node] + chance) / 2)


@_inner
def chance_below(pieces: Pieces, sun: Sun, count: float, gain: float, power: float) -> float:
    """That `count` turbines, and panels of `gain` MW per W/m2, give less than `power`."""
    total = 0.0
    for i in range(len(pieces.mass)):
        left, width = power - count * pieces.lower[i], count * (pieces.upper[i] - pieces.lower[i])
        if left <= 0:
            break
        chance, deficit = _solar(sun, gain, left)
        if width > 1e-7 * left:
            chance = (deficit - _solar(sun, gain, left - width)[1]) / width
        total += pieces.mass[i] * chance
    return total


@_inner
def mean_shortfall(pieces: Pieces, sun: Sun, count: float, gain: float, demand: float) -> float:
    total = 0.0
    for i in range(len(pieces.mass)):
        total += (
            pieces.mass[i] * _solar(sun, gain, demand - count * (pieces.lower[i] + pieces.upper[i]) / 2)[1]
        )
    return total


@compiled()
def firm_power(pieces: Pieces, sun: Sun, count: float, gain: float, level: float) -> float:
    """The highest power that is reached with a chance of at least `level`."""
    top = count * pieces.upper.max() + gain * sun.step * len(sun.chance)
    low, high, allowed = 1e-12 * top, top * (1 + 1e-9), 1 - level + _NUDGE
    under, over = chance_below(pieces, sun, count, gain, low) - allowed, 1 - allowed
    if top == 0 or under > 0:
        return 0.0
    # The Illinois method, with every fourth step a bisection for the sake of jumps.
    side = 0
    for iteration in range(400):
        middle = (low + high) / 2 if iteration % 4 == 3 else (low * over - high * under) / (over - under)
        miss = chance_below(pieces, sun, count, gain, middle) - allowed
        if abs(miss) < 0.1 * _NUDGE or high - low < 1e-11 * high:
            break
        if miss < 0:
            low, under, over, side = middle, miss, over / (2 if side < 0 else 1), -1
        else:
            high, over, under, side = middle, miss, under / (2 if side > 0 else 1), 1
    return middle


@compiled()
def slice_table(
    pieces: Pieces, sun: Sun, gains: np.ndarray, levels: np.ndarray, demand: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For mixes of 0, 1, ... turbines: firm power by level, the chance of a shortfall, and its mean."""
    firm, failure, shortfall = np.empty((len(levels), len(gains))), np.empty(len(gains)), np.empty(len(gains))
    for mix in range(len(gains)):
        for row in range(len(levels)):
            if mix > 1 and sun.chance[0] == 1:
                firm[row, mix] = mix * firm[row, 1]
            else:
                firm[row, mix] = firm_power(pieces, sun, float(mix), gains[mix], levels[row])
        failure[mix] = chance_below(pieces, sun, float(mix), gains[mix], demand)
        shortfall[mix] = mean_shortfall(pieces, sun, float(mix), gains[mix], demand)
    return firm, failure, shortfall
