"""The obligations that a plant may have, by settlement period."""

from typing import NamedTuple

import numpy as np

from hybrid_mdao.data.time_axis import HOURS_PER_DAY
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.operation.bids import Obligation

_BLOCK_HOURS = {"day": HOURS_PER_DAY, "week": 7 * HOURS_PER_DAY}


class Requirement(NamedTuple):
    """An obligation before it is cut into periods. Arrays are by year and step, or broadcast to that.

    Args:
        power: What must be delivered on average [MW], besides `share_of_limit` of the grid limit.
        penalty: Per MWh at the prices of year 1; `growth` is its factor in real money.
    """

    power: np.ndarray | float
    share_of_limit: float
    penalty: np.ndarray | float
    growth: np.ndarray


def calendar_periods(weather: Weather, settle: str) -> np.ndarray:
    """Each step's day, week from Monday, month or year in the site's standard time, numbered from 0."""
    if settle == "year":
        return np.zeros(weather.axis.size, dtype=int)
    labels = weather.local_times.tz_localize(None).to_period(settle[0].upper()).asi8
    return np.r_[0, np.cumsum(labels[1:] != labels[:-1])]


def peak_periods(weather: Weather, settle: str, n_years: int, across_years: bool) -> np.ndarray:
    """By year and step. Days and weeks count from the first step, and run on if `across_years`."""
    if settle not in _BLOCK_HOURS:
        return in_every_year(calendar_periods(weather, settle), n_years)
    size, length = weather.axis.size, round(_BLOCK_HOURS[settle] / weather.axis.step)
    if across_years:
        return np.arange(n_years * size).reshape(n_years, size) // length
    return in_every_year(np.arange(size) // length, n_years)


def in_every_year(periods: np.ndarray, n_years: int) -> np.ndarray:
    return periods + (periods[-1] + 1) * np.arange(n_years)[:, None]


def settled(requirement: Requirement, periods: np.ndarray, step: float, changes_order: bool) -> Obligation:
    """A short period requires less in proportion. Each is booked in the year in which it starts."""
    flat = periods.ravel()
    starts = np.flatnonzero(np.diff(flat, prepend=-1))

    def in_each_step(values: np.ndarray | float) -> np.ndarray:
        return np.broadcast_to(values, periods.shape).ravel()

    return Obligation(
        period=periods.astype(np.int32),
        required=step * np.bincount(flat, in_each_step(requirement.power)),
        hours_at_limit=step * requirement.share_of_limit * np.bincount(flat),
        penalty=in_each_step(requirement.penalty)[starts].astype(float),
        growth=in_each_step(requirement.growth)[starts],
        year=starts // periods.shape[1],
        changes_order=changes_order,
    )
