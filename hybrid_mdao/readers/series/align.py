"""Laying a series on another time axis, and cutting an axis into years."""

from math import gcd

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.time_axis import DAY, HOURS_PER_DAY, HOURS_PER_YEAR, TimeAxis
from hybrid_mdao.readers.series.clock import shown

_MINUTE = np.timedelta64(1, "m")


def sample_times(target: TimeAxis, minutes: int) -> np.ndarray:
    """UTC times at the middle of each `minutes` of each step; one row per step."""
    seconds = np.arange(30 * minutes, round(3600 * target.step), 60 * minutes).astype("timedelta64[s]")
    return target.starts.tz_convert(None).to_numpy()[:, None] + seconds


def matching_steps(source: TimeAxis, target: TimeAxis, blend: bool) -> tuple[np.ndarray, float]:
    """The source's steps that make up each target step in equal parts, and the hours that had no match.

    Those hours take the same date and time of another year, or else of the day before or after.
    Without `blend`, a source that is no finer than the target gives the one step that overlaps most.
    """
    starts = source.starts.tz_convert(None).to_numpy()
    lengths = round(60 * source.step), round(60 * target.step)
    shift = round((target.starts[0] - source.starts[0]) / _MINUTE)
    minutes = max(gcd(*lengths, shift), gcd(*lengths, 5))
    times = sample_times(target, minutes if blend or source.step < target.step else lengths[1])

    def covering(instants: np.ndarray) -> np.ndarray:
        steps = np.searchsorted(starts, instants, side="right") - 1
        return np.where(instants < starts[steps] + lengths[0] * _MINUTE, steps, -1)

    found = covering(times)
    unmatched = float((found < 0).mean() * target.hours)
    for days in (0, -1, 1, -2, 2):
        for year in np.unique(starts.astype("datetime64[Y]"))[::-1]:
            missing = found < 0
            found[missing] = covering(_in_year(times[missing] + np.timedelta64(days, "D"), year))
    return found, unmatched


def _in_year(times: np.ndarray, year: np.datetime64) -> np.ndarray:
    months = times.astype("datetime64[M]")
    return year + (months - times.astype("datetime64[Y]")) + (times - months)


def note_unmatched(name: str, source: TimeAxis, target: TimeAxis, hours: float, typical: bool) -> None:
    if hours <= 2 * HOURS_PER_DAY * max(round(target.hours / HOURS_PER_YEAR), 1):
        if hours:
            assume(f"{name}: {hours:g} h that it does not cover are taken from its nearest dates.")
    elif typical:
        assume(f"{name}: matched to the other weather by date and time of day, as a typical year is used.")
    else:
        warn(
            f"{name} runs from {source.stamps[0]:%Y-%m-%d} to {source.stamps[-1]:%Y-%m-%d}, and the weather "
            f"it joins from {target.stamps[0]:%Y-%m-%d} to {target.stamps[-1]:%Y-%m-%d}. The different "
            "years are matched by date, which loses how the two vary together."
        )


def require_a_year(axis: TimeAxis, source: str) -> None:
    if axis.hours < HOURS_PER_YEAR - 1e-6:
        raise InputError(
            f"{source}: the data covers {axis.hours / HOURS_PER_DAY:.5g} days, "
            f"from {shown(axis.stamps[0])} to "
            f"{shown(axis.stamps[-1])}, which is less than a year. Give at least one whole year."
        )


def whole_years(axis: TimeAxis, name: str, quiet: bool = False) -> list[slice]:
    """Calendar years, unless counting from the first step gives more. Unless `quiet`, notes what is left."""
    first = axis.stamps[0]
    new_year = first.normalize().replace(year=first.year + 1, month=1, day=1)
    years = max(_years_from(axis, new_year), _years_from(axis, first), key=len)
    spare = (axis.size - sum(year.stop - year.start for year in years)) * axis.step
    if spare and not quiet:
        (warn if spare > 7 * HOURS_PER_DAY else assume)(
            f"{name}: {spare / HOURS_PER_DAY:.3g} days outside whole years are left out."
        )
    return years


def _years_from(axis: TimeAxis, origin: pd.Timestamp) -> list[slice]:
    years, fewest = [], round(HOURS_PER_YEAR / axis.step)
    start = int(axis.stamps.searchsorted(origin))
    while start + fewest <= axis.size:
        anniversary = axis.stamps[start] + pd.DateOffset(years=1)
        stop = int(axis.stamps.searchsorted(anniversary))
        # A year is whole days, and one of 365 may be followed at once by a gap of years.
        longest = fewest + round(HOURS_PER_DAY / axis.step)
        stop = start + (longest if stop - start >= longest else fewest)
        if axis.stamps[stop - 1] - axis.stamps[start] > 367 * DAY:
            start += int(np.argmax(np.diff(axis.stamps[start:stop].asi8))) + 1
            continue
        years.append(slice(start, stop))
        start = stop
    return years
