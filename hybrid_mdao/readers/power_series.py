"""A generator's output or a load's demand in each step."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.units import conversion_factor, is_unit, split_unit
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.readers.markets.export import Export
from hybrid_mdao.readers.series.clock import Clock
from hybrid_mdao.readers.series.stamps import has_dates
from hybrid_mdao.readers.series.values import filled, refuse_values, step_values
from hybrid_mdao.readers.tables import Table
from hybrid_mdao.readers.value_series import (
    DatedSeries,
    daily_on_axis,
    dated_on_axis,
    joined,
    numeric_columns,
    read_dated,
    read_exports,
)
from hybrid_mdao.schema.base import Section
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.value_series import DailyValues, PowerSeries, Series, ValueFile

Powers = float | DailyValues[Any] | DatedSeries | np.ndarray
"""A series with its files read. An array comes from a file with no dates."""
# A meter shows a plant's own use as negative output, up to about this share of its highest value.
_OWN_USE = 0.05
_MISSING_CODES = (-999, -9999, -99999, 99999, 999999)


class _OneSeries(Section):
    series: PowerSeries


def load_series(series: Any, weather: Weather) -> np.ndarray:
    """Power [MW] in each step of the weather, from a number, {time_of_day: ...} or {file, column, scale}."""
    given = checked(_OneSeries, {"series": series}, "load_series").series
    return powers_on_axis(read_powers(given, "series"), weather, "series")


def read_powers(series: Series, key: str) -> Powers:
    if not isinstance(series, ValueFile):
        return series
    exports = read_exports(series)
    if not any(has_dates(export.table) for export in exports):
        return np.concatenate([series.scale * _undated(export.table, series, key) for export in exports])
    dated = joined([read_dated(export, series, partial(_read_column, series, key)) for export in exports])
    scaled = "" if series.scale == 1 else f", times {series.scale:g}"
    assume(
        f"{key} is '{dated.column}' of {dated.name}, read in {dated.unit}{scaled}; zone {dated.clock.zone}."
    )
    return replace(dated, values=series.scale * dated.values)


def powers_on_axis(series: Powers, weather: Weather, key: str) -> np.ndarray:
    if isinstance(series, DatedSeries):
        values = dated_on_axis(series, weather.axis)
    elif isinstance(series, DailyValues):
        values = daily_on_axis(series, weather, key)
    elif isinstance(series, np.ndarray):
        values = _in_order(series, weather, key)
    else:
        values = np.full(weather.axis.size, series)
    if values.min() < -_OWN_USE * values.max():
        raise InputError(
            f"{key} falls to {values.min():.6g}, but power cannot be negative. Correct the values, or set "
            "scale: -1 if the file counts it the other way."
        )
    if values.min() < 0:
        warn(f"{key} is a little below zero in {(values < 0).sum():,} steps, which are taken as zero.")
    return np.maximum(values, 0)


def _in_order(values: np.ndarray, weather: Weather, key: str) -> np.ndarray:
    if len(values) != weather.axis.size:
        raise InputError(
            f"{key} has the wrong length: {len(values):,} rows with no dates, for {weather.axis.size:,} time "
            "steps. Give one row for each step, or add a column with times like 2023-01-31 13:00."
        )
    assume(f"{key} has no dates, so its rows are the time steps in order, from {weather.axis.starts[0]}.")
    return values


def _undated(table: Table, file: ValueFile, key: str) -> np.ndarray:
    column = _power_column(table, file, key, ())
    values = _to_megawatts(table, column, file, None)[0] * table.numbers(column)
    table.report_unused(expected=bool(file.column))
    return values


def _read_column(
    file: ValueFile, key: str, export: Export, clock: Clock, time_columns: tuple[str, ...]
) -> tuple[str, np.ndarray, str]:
    table = export.table
    column = _power_column(table, file, key, time_columns)
    values = step_values(table, column, clock)
    codes = np.isin(values, _MISSING_CODES) & (np.abs(values) > 20 * np.nanmedian(np.abs(values)))
    refuse_values(table, column, clock, codes, "it is far from the other values")
    factor, unit = _to_megawatts(table, column, file, clock.axis.step)
    return column, factor * filled(values, table, column, clock), unit


def _power_column(table: Table, file: ValueFile, key: str, time_columns: tuple[str, ...]) -> str:
    if file.column:
        return table.column(file.column.lower())
    numeric = numeric_columns(table, time_columns)
    if len(numeric) != 1:
        raise InputError(
            f"{table.source}: it is not clear which column holds {key} ({', '.join(table.columns):.300}). "
            f"Name it beside the file, as in column: {[*numeric, 'its name'][0]}."
        )
    return numeric[0]


def _to_megawatts(table: Table, column: str, file: ValueFile, step: float | None) -> tuple[float, str]:
    """The factor for the unit that the column states, and that unit. Energy is that of one step."""
    unit = split_unit(column)[1]
    if not unit:
        return 1.0, "MW"
    if is_unit(unit, ""):
        return conversion_factor(unit, ""), unit
    if is_unit(unit, "MW"):
        factor = conversion_factor(unit, "MW")
    elif is_unit(unit, "MWh") and step:
        factor = conversion_factor(unit, "MWh") / step
    else:
        raise InputError(f"{table.source}: '{column}' is not in a unit of power. Give it in MW or kW.")
    if factor != 1 and np.isclose(file.scale, factor):
        raise InputError(f"{table.source}: '{column}' states its unit, and is converted to MW. Remove scale.")
    return factor, unit
