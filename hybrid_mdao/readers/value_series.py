"""A price or a power over time, from a number, a daily pattern or files, on the plant's time axis."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.time_axis import DAY, TimeAxis
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.data.zones import offset_name, zone_of
from hybrid_mdao.readers.markets.catalog import open_export
from hybrid_mdao.readers.markets.export import Export
from hybrid_mdao.readers.series.align import matching_steps, note_unmatched, require_a_year, sample_times
from hybrid_mdao.readers.series.clock import Clock, read_clock, shown
from hybrid_mdao.readers.series.source import PLAIN
from hybrid_mdao.readers.series.stamps import read_stamps, says_ending
from hybrid_mdao.readers.sheets import parse_sheets
from hybrid_mdao.readers.tables import Table, table_of
from hybrid_mdao.readers.text import read_bytes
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


ColumnReader = Callable[[Export, Clock, tuple[str, ...]], tuple[str, np.ndarray, str]]
"""Given an export, its clock and its time columns, gives the column that it read, the values and their unit.
"""


def read_exports(file: ValueFile) -> list[Export]:
    """One for each file, each table in an archive, and each month of a workbook."""
    sheets = (sheet for path in file.files for sheet in parse_sheets(read_bytes(path), str(path), file.sheet))
    return [open_export(table_of(sheet), file) for sheet in sheets]


def read_dated(
    export: Export, file: ValueFile, read_column: ColumnReader, keep_gaps: bool = False
) -> DatedSeries:
    table = export.table
    stamps = (
        export.read_stamps(table)
        if export.read_stamps
        else read_stamps(table, file.date_order, export.date_order, bool(file.time_zone or export.zone))
    )
    ending = export.ending or stamps.ending or says_ending(stamps)
    if ending and len(stamps.wall) > 1:
        assume(f"{table.name}: each time marks the end of its period.")
        stamps = replace(stamps, wall=stamps.wall - _usual_step(stamps.wall))
    clock = read_clock(table, stamps, file.time_zone, export.zone, keep_gaps)
    column, values, unit = read_column(export, clock, stamps.columns)
    is_chosen = bool(file.column or file.columns or file.select)
    table.report_unused(*stamps.columns, expected=is_chosen or export.format != PLAIN)
    return DatedSeries(
        table.name, clock.axis, values, clock, column, unit, ending or stamps.minutes is not None
    )


def _usual_step(wall: pd.DatetimeIndex) -> pd.Timedelta:
    times = wall.unique().sort_values()
    return pd.Series(times).diff().median() if len(times) > 1 else pd.Timedelta(0)


def joined(parts: list[DatedSeries]) -> DatedSeries:
    """Series that follow one another, as one. Only a 29 February may be missing between them."""
    finest = min(part.axis.step for part in parts)
    parts = sorted((_in_steps_of(part, finest) for part in parts), key=lambda part: part.axis.stamps[0])
    for earlier, later in pairwise(parts):
        units = [re.findall(r"\b([a-z]{3})/[kmg]wh", part.column) for part in (earlier, later)]
        if all(units) and units[0] != units[1]:
            raise InputError(
                f"{earlier.name} and {later.name} are in different currencies. Give them in one."
            )
        if earlier.column != later.column:
            warn(f"'{earlier.column}' of {earlier.name} is continued by '{later.column}' of {later.name}.")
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


def _in_steps_of(series: DatedSeries, step: float) -> DatedSeries:
    """Markets have shortened their steps over the years. Each value holds through its longer step."""
    count = round(series.axis.step / step)
    if abs(count * step - series.axis.step) > 1e-9:
        raise InputError(
            f"{series.name} has a time step that does not fit the other files'. Give them the same."
        )
    if count == 1:
        return series
    assume(f"{series.name}: its values are held through the other files' steps of {60 * step:g} minutes.")
    within = np.tile(np.arange(count), series.axis.size) * np.timedelta64(round(60 * step), "m")
    axis = replace(series.axis, stamps=series.axis.stamps.repeat(count) + within, step=step)
    return replace(series, axis=axis, values=series.values.repeat(count))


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
