"""One weather file as series in known units on a known clock."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.time_axis import HOUR, TimeAxis
from hybrid_mdao.data.zones import offset_name
from hybrid_mdao.readers.series.clock import read_clock
from hybrid_mdao.readers.series.columns import as_the_keys_say
from hybrid_mdao.readers.series.era5 import is_netcdf, read_era5
from hybrid_mdao.readers.series.formats import recognise, recognise_table
from hybrid_mdao.readers.series.quantities import LIGHT, Key, read_series
from hybrid_mdao.readers.series.source import Source
from hybrid_mdao.readers.series.stamps import read_stamps, says_ending
from hybrid_mdao.readers.series.sun_check import (
    SUN_IN_STEPS,
    check_lag,
    check_seasons,
    lag_behind_sun,
    likely_timing,
)
from hybrid_mdao.readers.sheets import parse_sheet
from hybrid_mdao.readers.text import read_bytes
from hybrid_mdao.schema.site import WeatherFile


@dataclass(frozen=True, eq=False)
class Record:
    """The series of a file, or of files that follow one another.

    Args:
        timing: Its irradiance_timing, if that is known.
        sun_offset: As in Weather.
        findings: What was read from each file, for `hybrid-mdao check`.
    """

    source: str
    axis: TimeAxis
    series: dict[Key, np.ndarray]
    timing: str | None
    sun_offset: float
    typical: bool
    findings: list[dict[str, Any]]

    @property
    def name(self) -> str:
        return Path(self.source).name


def open_source(file: WeatherFile, latitude: float | None, longitude: float | None) -> Source:
    data = read_bytes(file.file)
    if is_netcdf(data, file.file):
        source = recognise_table(read_era5(data, file.file, latitude, longitude))
    else:
        source = recognise(parse_sheet(data, str(file.file), file.sheet))
    return replace(source, table=as_the_keys_say(source.table, file))


def read_record(
    source: Source,
    file: WeatherFile,
    place: tuple[float, float] | None,
    standard_offset: float | None,
    keep_gaps: bool = False,
) -> Record:
    """`place` is the site's latitude and longitude; without it irradiance is not checked against the sun.

    With `keep_gaps`, missing values are NaN; otherwise they are filled or refused.
    """
    table = source.table
    stamps = source.stamps or read_stamps(
        table, file.date_order, zone_is_known=bool(file.time_zone) or source.offset is not None
    )
    timing = file.irradiance_timing or source.timing
    if file.irradiance_timing and source.timing not in (None, timing):
        warn(
            f"{file.file.name}: irradiance_timing {timing} is used, although its format has {source.timing}."
        )
    timing = timing or (
        "period_ending"
        if stamps.ending or says_ending(stamps)
        else None
        if stamps.minutes is None
        else "period_beginning"
    )
    shift = None if file.irradiance_timing else source.sun_shift
    if stamps.ending and timing == "period_ending" and len(stamps.wall) > 1:
        # Hour 24 belongs to the day that it ends, which matters where the year changes between months.
        step = abs(pd.Series(stamps.wall).diff().median())
        stamps, timing = replace(stamps, wall=stamps.wall - min(step, 3 * HOUR)), "period_beginning"
        shift = None if shift is None else shift + step / HOUR
    clock = read_clock(
        table, stamps, file.time_zone, _stated_zone(source, file, place, standard_offset), keep_gaps
    )
    if source.mean_hours and clock.axis.step > source.mean_hours and not file.irradiance_timing:
        # The mean of one hour in three is a sample, taken at the middle of that hour.
        timing, shift = "instant", -source.mean_hours / 2
    series, columns = read_series(source, clock, stamps.columns)
    zone_is_stated = not file.time_zone and (source.format != "SRW")
    timing, sun_offset = _place_sun(table.source, clock.axis, series, timing, shift, place, zone_is_stated)
    axis = replace(clock.axis, lead=_lead(clock.axis, timing))
    unused = [name for name in table.columns if name not in (*columns, *stamps.columns)]
    findings = {
        "file": table.source,
        "format": source.format,
        "rows": len(table.cells),
        "time_zone": clock.zone,
        "from": str(axis.stamps[0]),
        "to": str(axis.stamps[-1]),
        "step [h]": axis.step,
        "coverage of rows": f"{(clock.rows >= 0).mean():.1%}",
        "irradiance_timing": timing,
        "sun from stamp [h]": sun_offset,
        "columns": columns,
        "unused columns": ", ".join(unused) or None,
    }
    return Record(table.source, axis, series, timing, sun_offset, clock.typical or source.typical, [findings])


def _stated_zone(
    source: Source, file: WeatherFile, place: tuple[float, float] | None, standard_offset: float | None
) -> str | None:
    if source.format != "SRW" or file.time_zone:
        return None if source.offset is None else offset_name(source.offset)
    if standard_offset is not None:
        assume(f"{file.file.name}: its rows are in local standard time, {offset_name(standard_offset)}.")
        return offset_name(standard_offset)
    if place is None:
        return None
    zone = offset_name(round(place[1] / 15))
    assume(
        f"{file.file.name}: its rows are in local standard time, taken from the longitude as {zone}. "
        "Set time_zone beside the file if the site keeps another."
    )
    return zone


def _lead(axis: TimeAxis, timing: str | None) -> float:
    """An instant belongs to the step of the clock that it falls in, so 00:30 to the hour from 00:00."""
    if timing in ("period_ending", "period_beginning"):
        return axis.step if timing == "period_ending" else 0.0
    minutes = round(60 * axis.step)
    stamps = (axis.stamps[0], axis.stamps[0].tz_convert("UTC"))
    return min(stamp.minute % minutes for stamp in stamps) / 60


def _place_sun(
    source: str,
    axis: TimeAxis,
    series: dict[Key, np.ndarray],
    timing: str | None,
    shift: float | None,
    place: tuple[float, float] | None,
    zone_is_stated: bool,
) -> tuple[str | None, float]:
    """The irradiance timing, and the time from each stamp to the sun's position [h]."""
    light = next((series[name, 0] for name in LIGHT if (name, 0) in series), None)
    lag = None
    if light is not None and np.isfinite(light).all() and light.max() > 0 and axis.hours >= 48:
        if place is None:
            assume(
                f"{Path(source).name}: without latitude and longitude, its clock is not checked by the sun."
            )
        else:
            lag = lag_behind_sun(light, axis.stamps, place[1])
    if timing is None and lag is not None:
        check_lag(lag if abs(lag) > axis.step / 2 + 0.3 else 0.0, axis, source, zone_is_stated)
        timing = likely_timing(lag, axis.step)
        warn(
            f"{Path(source).name} does not say what time its irradiance stands for; {timing} fits the sun "
            "best and is used. Set irradiance_timing beside the file to settle it."
        )
    offset = SUN_IN_STEPS[timing or "instant"] * axis.step if shift is None else shift
    if lag is not None and place is not None:
        check_lag(lag + offset, axis, source, zone_is_stated)
        if ("ghi", 0) in series:
            check_seasons(series["ghi", 0], axis.stamps + offset * HOUR, place, source)
    return timing, offset
