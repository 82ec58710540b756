"""A price or a power over time, from a number, a daily pattern or files, on the plant's time axis."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.time_axis import DAY, TimeAxis
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.data.zones import offset_name, zone_of
from hybrid_mdao.readers.series.align import matching_steps, note_unmatched, require_a_year, sample_times
from hybrid_mdao.readers.series.clock import Clock, read_clock, shown
from hybrid_mdao.readers.series.columns import renamed
from hybrid_mdao.readers.series.stamps import read_stamps
from hybrid_mdao.readers.tables import Table, read_table
from hybrid_mdao.schema.series import SeriesFile
from hybrid_mdao.schema.value_series import DailyValues, ValueFile, minute_of_day


@dataclass(frozen=True, eq=False)
class DatedSeries:
    """One column on its own time axis. `timed` is true if the file says what period each row covers."""

    name: str
    axis: TimeAxis
    values: np.ndarray
    clock: Clock
    column: str
    unit: str
    timed: bool


ColumnReader = Callable[[Table, Clock, tuple[str, ...]], tuple[str, np.ndarray, str]]
"""Given a table, its clock and its time columns, gives the column that it read, the values and their unit."""


def read_tables(file: ValueFile) -> list[Table]:
    return [renamed(read_table(path), file.columns) for path in file.files]


def read_dated(table: Table, file: SeriesFile, read_column: ColumnReader) -> DatedSeries:
    name, stamps = re.split(r"[\\/]", table.source)[-1], read_stamps(table, file.date_order)
    ending = stamps.ending or any(re.search("ending|settlementdate", column) for column in stamps.columns)
    if ending and len(stamps.wall) > 1:
        assume(f"{name}: each time marks the end of its period.")
        stamps = replace(stamps, wall=stamps.wall - abs(pd.Series(stamps.wall).diff().median()))
    clock = read_clock(table, stamps, file.time_zone, None)
    column, values, unit = read_column(table, clock, stamps.columns)
    return DatedSeries(name, clock.axis, values, clock, column, unit, ending or stamps.minutes is not None)


def joined(parts: list[DatedSeries]) -> DatedSeries:
    """Series that follow one another, as one. Only a 29 February may be missing between them."""
    parts = sorted(parts, key=lambda part: part.axis.stamps[0])
    for earlier, later in pairwise(parts):
        if earlier.axis.step != later.axis.step:
            raise InputError(
                f"{earlier.name} and {later.name} have different time steps. Give them the same."
            )
        end, start = earlier.axis.stamps[-1] + pd.Timedelta(hours=earlier.axis.step), later.axis.stamps[0]
        if start != end and not (start - end == DAY and (end.month, end.day) == (2, 29)):
            raise InputError(
                f"{earlier.name} ends at {shown(end)}, but {later.name} starts at {shown(start)}. "
                "List files that follow one another with no gap or overlap."
            )
    first, *others = parts
    if not others:
        return first
    stamps = first.axis.stamps.append([part.axis.stamps.tz_convert(first.axis.stamps.tz) for part in others])
    values = np.concatenate([part.values for part in parts])
    name = f"{first.name} to {others[-1].name}"
    return replace(first, name=name, axis=replace(first.axis, stamps=stamps), values=values)


def numeric_columns(table: Table, time_columns: tuple[str, ...]) -> list[str]:
    sample = table.cells.iloc[:: len(table.cells) // 200 + 1]
    return [
        name
        for name in table.columns
        if name not in time_columns and sample[name].str.fullmatch(r"\W?[\d.,' eE+-]*\d ?\W?").any()
    ]


def dated_on_axis(series: DatedSeries, axis: TimeAxis) -> np.ndarray:
    """The mean over each step of `axis`. Dates that the series lacks come from another year of it."""
    require_a_year(series.axis, series.name)
    if series.axis.has_stamps_of(axis) and not (series.timed and axis.lead):
        if axis.lead:
            assume(f"{series.name} has the weather's time stamps, so the two are matched row by row.")
        return series.values
    if axis.lead:
        assume(f"Each step has the value of its period, which starts {axis.lead:g} h before its stamp.")
    steps, unmatched = matching_steps(series.axis, axis, blend=True)
    note_unmatched(series.name, series.axis, axis, unmatched, series.clock.typical)
    return mean_of_parts(series.values[steps])


def daily_on_axis(daily: DailyValues[float], weather: Weather, key: str) -> np.ndarray:
    zone = daily.time_zone or offset_name(weather.standard_offset)
    if daily.time_zone is None:
        assume(f"The times of {key} are in the site's standard time, {zone}; set {key}.time_zone if not.")
    starts, values = np.array(sorted((minute_of_day(t), value) for t, value in daily.time_of_day.items())).T
    times = sample_times(weather.axis, 5 if round(60 * weather.axis.step) % 5 == 0 else 1)
    local = pd.DatetimeIndex(times.ravel(), tz="UTC").tz_convert(zone_of(zone))
    # Before the first listed time, the last value of the day before still holds.
    in_force = values[np.searchsorted(starts, 60 * local.hour + local.minute, side="right") - 1]
    return mean_of_parts(in_force.reshape(times.shape))


def mean_of_parts(parts: np.ndarray) -> np.ndarray:
    """Exact where the parts are equal, because peak hours are found by comparing prices."""
    return parts[:, 0] + (parts - parts[:, :1]).mean(axis=1)
