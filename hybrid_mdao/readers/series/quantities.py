"""The weather quantities in a table, in our units and checked."""

import re
from pathlib import Path

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.units import convert, is_unit
from hybrid_mdao.readers.series.clock import Clock, shown
from hybrid_mdao.readers.series.columns import Meaning, meaning_of
from hybrid_mdao.readers.series.masts import TOA5, WINDOGRAPHER
from hybrid_mdao.readers.series.price_values import HIGHEST_USUAL_PRICE, price_values
from hybrid_mdao.readers.series.source import PLAIN, Source
from hybrid_mdao.readers.series.values import filled, is_code, refuse_values, step_values, summary
from hybrid_mdao.readers.tables import Table

Key = tuple[str, float]
"""A quantity and its height [m]; 0 where it has none."""

LIGHT = ("ghi", "dni", "dhi")
# The unit, and the lowest and highest value that can occur.
_RANGES = {
    "wind_speed": ("m/s", 0, 90),
    "wind_east": ("m/s", -90, 90),
    "wind_north": ("m/s", -90, 90),
    "wind_direction": ("deg", -180, 360.5),
    "air_temperature": ("degC", -90, 60),
    "pressure": ("Pa", 45_000, 110_000),
    "ghi": ("W/m2", -20, 1800),
    "dni": ("W/m2", -20, 1420),
    "dhi": ("W/m2", -20, 1200),
}
# The highest number that each can be in any of its units.
_LARGEST = (
    dict.fromkeys(_RANGES, 999)
    | dict.fromkeys(LIGHT, 7_000_000)
    | {"pressure": 110_000, "price": HIGHEST_USUAL_PRICE}
)
_LIKE_WIND = re.compile(r"(?!.*(std|sd|max|min|gust)).*(spe?e?d|dir|wind|anem|vane|\bw[sd]|m/s)")
_DIMMEST_PEAK, _WINDIEST_MEDIAN = 20.0, 18.0
_DARKEST_RUN_HOURS = 180 * 24


def read_series(
    source: Source, clock: Clock, time_columns: tuple[str, ...]
) -> tuple[dict[Key, np.ndarray], dict[str, str]]:
    """The series, and a line about each column that gave one."""
    table = source.table
    sensors: dict[Key, dict[str, np.ndarray]] = {}
    lines = {}
    for column in table.columns:
        meaning = None if column in time_columns else meaning_of(column)
        if meaning is None:
            continue
        quantity = meaning.quantity
        key = (quantity, _height(source, column, meaning))
        raw = step_values(table, column, clock, _LARGEST.get(quantity))
        if (np.isnan(raw) | is_code(raw)).all() and len(np.unique(raw)) <= 2 and quantity != "price":
            warn(f"{table.name}: the column '{column}' holds no values and is left out.")
            continue
        others = sensors.setdefault(key, {})
        if others and not all(getattr(meaning_of(name), "boom", "") for name in (*others, column)):
            raise InputError(
                f"{table.source}: '{next(iter(others))}' and '{column}' both give {quantity}. Remove one, or "
                f"leave it out with columns: {{'{column.strip()}': ignore}}."
            )
        if quantity == "price":
            values, stated = price_values(table, column, clock)
            unit, coverage = "per MWh", np.isfinite(raw).mean()
        else:
            unit, stated = _RANGES[quantity][0], meaning.unit or _usual_unit(source, column, quantity, raw)
            values = _checked(source, column, clock, quantity, raw, stated)
            coverage = np.isfinite(values).mean()
        others[column], at_height = values, f" at {key[1]:g} m" if key[1] else ""
        lines[column] = f"{quantity}{at_height}, read in {stated}: {summary(values, unit, coverage)}"
    series = {key: _one_series(table, clock, key, columns) for key, columns in sensors.items()}
    _wind_from_components(series, table.source)
    if not series:
        raise InputError(
            f"{table.source}: none of its columns ({', '.join(table.columns):.300}) is known as weather. "
            f"Name "
            "them beside the file, as in columns: {V1: wind_speed_100m (m/s), G: ghi (W/m2)}."
        )
    # A provider's other columns are known to be of no use here, but a mast's may be a wind with an odd name.
    odd_names = [name for name in table.columns if name not in table.used and _LIKE_WIND.match(name)]
    expected = source.format != PLAIN and not (source.format in (TOA5, WINDOGRAPHER) and odd_names)
    table.report_unused(
        *time_columns,
        expected=expected,
        remedy="The key columns beside the file can name them.",
    )
    return series, lines


def _one_series(table: Table, clock: Clock, key: Key, sensors: dict[str, np.ndarray]) -> np.ndarray:
    """The mean of the sensors at one height that have a value, with gaps filled."""
    (column, values), is_angle = next(iter(sensors.items())), key[0] == "wind_direction"
    if len(sensors) > 1:
        warn(
            f"{table.name}: {key[0]} at {key[1]:g} m is the mean of {', '.join(sensors)}, with no correction "
            f"for the mast's wake. To leave one out, set columns: {{'{column}': ignore}}."
        )
        stacked = np.ma.masked_invalid(list(sensors.values()))
        if is_angle:
            east, north = (part(np.radians(stacked)).mean(axis=0) for part in (np.ma.sin, np.ma.cos))
            values = np.degrees(np.ma.arctan2(east, north)).filled(np.nan) % 360
        else:
            values = stacked.mean(axis=0).filled(np.nan)
    return filled(values, table, column, clock, angle=is_angle)


def _height(source: Source, column: str, meaning: Meaning) -> float:
    if not meaning.quantity.startswith("wind"):
        return meaning.height or 0.0
    height = meaning.height or source.wind_height
    if height is None and meaning.quantity == "wind_direction":
        speeds = filter(None, map(meaning_of, source.table.columns))
        height = max((other.height or 0 for other in speeds if other.quantity == "wind_speed"), default=None)
    if not height or height > 1000:
        raise InputError(
            f"{source.table.source}: the column '{column}' does not say at what height it was taken. "
            f"Give that "
            f"beside the file, as in columns: {{'{column}': {meaning.quantity}_100m}}."
        )
    return float(height)


def _usual_unit(source: Source, column: str, quantity: str, raw: np.ndarray) -> str:
    if quantity in source.units:
        return source.units[quantity]
    unit, middle = _RANGES[quantity][0], np.nanmedian(raw)
    if quantity == "wind_speed" and middle > _WINDIEST_MEDIAN and len(raw) > 1000:
        raise InputError(
            f"{source.table.source}: '{column}' states no unit, "
            f"and its median of {middle:.3g} is too high for "
            f"m/s. Give the unit beside the file, as in columns: {{'{column}': {column} (km/h)}}."
        )
    if quantity == "air_temperature" and middle > 150:
        unit = "K"
    elif quantity == "pressure" and 45 < middle < 1100:
        unit = "hPa" if middle > 110 else "kPa"
    if quantity != "wind_direction":
        assume(f"{Path(source.table.source).name}: {quantity} with no stated unit is in {unit}.")
    return unit


def _checked(
    source: Source, column: str, clock: Clock, quantity: str, raw: np.ndarray, stated: str
) -> np.ndarray:
    table, (unit, lowest, highest) = source.table, _RANGES[quantity]
    rename = f"Give it beside the file, as in columns: {{'{column}': {column.split(' (')[0]} ({unit})}}."
    if quantity in LIGHT and is_unit(stated, like="Wh/m2"):
        values = convert(raw, stated, "Wh/m2") / (source.mean_hours or clock.axis.step)
    elif stated and is_unit(stated, like=unit):
        values = convert(raw, stated, unit)
    else:
        raise InputError(
            f"{table.source}: '{stated}' in column '{column}' is no known unit of {quantity}. {rename}"
        )
    wrong = (values < lowest) | (values > highest)
    if quantity in LIGHT:
        wrong |= raw < -90
    if clock.keeps_gaps and (codes := wrong & is_code(raw)).any():
        warn(
            f"{table.name}: {codes.sum():,} values like {raw[codes][0]:g} in '{column}' are taken as missing."
        )
        values, wrong = np.where(codes, np.nan, values), wrong & ~codes
    refuse_values(table, column, clock, wrong, f"{quantity} lies between {lowest:g} and {highest:g} {unit}")
    peak = np.nanmax(values, initial=-np.inf)
    if quantity == "ghi" and peak < _DIMMEST_PEAK and clock.axis.hours > _DARKEST_RUN_HOURS:
        if peak > 0:
            raise InputError(
                f"{table.source}: '{column}' never exceeds {peak:.3g} W/m2 from "
                f"{shown(clock.axis.stamps[0])} on, so its unit is not {stated}. {rename}"
            )
        warn(f"{Path(table.source).name}: '{column}' is zero throughout.")
    return np.where(values < 0, values + 360, values) if quantity == "wind_direction" else values


def _wind_from_components(series: dict[Key, np.ndarray], source: str) -> None:
    for height in sorted({height for name, height in series if name in ("wind_east", "wind_north")}):
        east, north = series.pop(("wind_east", height), None), series.pop(("wind_north", height), None)
        if east is None or north is None:
            raise InputError(
                f"{source}: the wind at {height:g} m has only one of its components u and v. Add the other; "
                f"or, if the column is a speed, say so as in columns: "
                f"{{v{height:g}: wind_speed_{height:g}m}}."
            )
        series.setdefault(("wind_speed", height), np.hypot(east, north))
        series.setdefault(("wind_direction", height), np.degrees(np.arctan2(-east, -north)) % 360)
