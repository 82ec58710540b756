"""Which steps are peak hours, and what a change of the battery's power costs outside them."""

from typing import NamedTuple

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.data.zones import zone_of
from hybrid_mdao.schema.market import Market, PeakDuty, minutes_of_span

_MINUTES_PER_DAY = 24 * 60


class Peak(NamedTuple):
    """Whether each step is a peak hour, and the peak price [currency/MWh]."""

    steps: np.ndarray
    price: float


def find_peak(price: np.ndarray, weather: Weather, market: Market) -> Peak:
    if market.peak_duty and market.peak_duty.hours:
        steps = _stated_hours(market.peak_duty, weather)
        return Peak(steps, float(price[steps].mean()))
    return peak_by_price(price, market.peak_quantile)


def peak_by_price(price: np.ndarray, quantile: float) -> Peak:
    """The steps at or above a quantile of the prices; or only those above, if many steps tie with it."""
    threshold, wanted = float(np.quantile(price, quantile)), 1 - quantile
    with_ties, above = price >= threshold, price > threshold
    ties_swamp = with_ties.mean() > 2 * wanted and with_ties.mean() * above.mean() > wanted**2
    if above.any() and quantile > 0 and (with_ties.all() or ties_swamp):
        return Peak(above, float(price[above].min()))
    return Peak(with_ties, threshold)


def _stated_hours(duty: PeakDuty, weather: Weather) -> np.ndarray:
    times = (
        weather.axis.middles.tz_convert(zone_of(duty.time_zone)) if duty.time_zone else weather.local_times
    )
    minutes = np.asarray(60 * times.hour + times.minute)
    spans = map(minutes_of_span, duty.hours or [])
    steps = np.any([(minutes - first) % _MINUTES_PER_DAY < length for first, length in spans], axis=0)
    if not steps.any():
        raise InputError("market.peak_duty.hours holds the middle of no time step. Give a longer span.")
    return steps


def ramp_price(price: np.ndarray, peak_price: float, step: float) -> np.ndarray:
    """Cost of changing battery power by 1 MW on entering each step, at a ramp penalty of 1.

    It is how far prices lie below the peak price in the hour before and the hour after, whatever the step.
    So it is zero between peak hours, when the battery should be free to move.
    """
    per_hour = max(round(1 / step), 1)
    below_peak = np.pad(np.maximum(peak_price - price, 0), per_hour, mode="edge")
    means = np.convolve(below_peak, np.full(2 * per_hour, 0.5 / per_hour), mode="valid")
    return np.r_[0.0, means[1 : len(price)]]
