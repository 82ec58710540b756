"""Reading a site's weather files into one Weather."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from hybrid_mdao.errors import InputError
from hybrid_mdao.inputs.schema.site import WeatherFile, WeatherSite
from hybrid_mdao.inputs.tables import Table, read_table
from hybrid_mdao.inputs.time_axis import HOURS_PER_DAY, TimeAxis
from hybrid_mdao.inputs.weather import Location, Weather
from hybrid_mdao.notes import assume

_SUN_OFFSET_IN_STEPS = {"instant": 0.0, "period_ending": -0.5, "period_beginning": 0.5}
_KELVIN = 273.15


def load_weather(site: WeatherSite) -> Weather:
    if site.latitude is None or site.longitude is None:
        raise InputError("The weather does not say where it is from. Set site.latitude and site.longitude.")
    if site.altitude is None:
        assume("The site is at sea level; set site.altitude if not.")
    if len(site.weather) > 1:
        raise InputError("site.weather lists several files. Join their columns in one file.")
    weather = _read_file(site.weather[0], Location(site.latitude, site.longitude, site.altitude or 0.0))
    days = weather.axis.hours / HOURS_PER_DAY
    if days not in (365, 366):
        raise InputError(f"{site.weather[0].file}: the file covers {days:g} days. Give one whole year.")
    return weather


def _read_file(source: WeatherFile, location: Location) -> Weather:
    table = read_table(source.file)
    axis = _read_axis(table, source)
    kelvin = _optional(table, "temp_air_1", 180, 340)
    weather = Weather(
        axis,
        location,
        wind_speed=_by_height(table, "ws", 0, 120),
        wind_direction=_by_height(table, "wd", 0, 360),
        air_temperature=None if kelvin is None else kelvin - _KELVIN,
        ghi=_optional(table, "ghi", -10, 1800),
        dni=_optional(table, "dni", -10, 1500),
        dhi=_optional(table, "dhi", -10, 1500),
        price=_optional(table, "price", -np.inf, np.inf),
    )
    if weather.ghi is None:
        return weather
    if source.irradiance_timing is None:
        raise InputError(
            f"{source.file}: the file does not say what time its irradiance stands for. Set "
            "irradiance_timing beside the file to instant, period_ending or period_beginning."
        )
    return replace(weather, sun_offset=_SUN_OFFSET_IN_STEPS[source.irradiance_timing] * axis.step)


def _read_axis(table: Table, source: WeatherFile) -> TimeAxis:
    column = table.columns[0]
    stamps = pd.DatetimeIndex(pd.to_datetime(table.cells[column], format="ISO8601", errors="coerce"))
    table.require(stamps.notna(), column, "is not a time like 2012-01-31 13:00")
    if stamps.tz is None:
        if source.time_zone is None:
            raise InputError(
                f"{source.file}: its times have no zone. Set time_zone beside the file, for example UTC."
            )
        stamps = stamps.tz_localize(source.time_zone)
    steps = (stamps[1:] - stamps[:-1]) / pd.Timedelta(hours=1)
    step = float(np.median(steps))
    table.require(np.r_[True, steps == step], column, f"is not {step:g} h after the row before")
    return TimeAxis(stamps, step)


def _by_height(table: Table, prefix: str, lowest: float, highest: float) -> dict[float, np.ndarray]:
    matches = [re.fullmatch(rf"{prefix}_(\d+(?:\.\d+)?)", name) for name in table.columns]
    return {float(m[1]): _within(table, m[0], lowest, highest) for m in matches if m}


def _optional(table: Table, name: str, lowest: float, highest: float) -> np.ndarray | None:
    return _within(table, name, lowest, highest) if table.find(name) else None


def _within(table: Table, name: str, lowest: float, highest: float) -> np.ndarray:
    values = table.numbers(name)
    table.require((values >= lowest) & (values <= highest), name, f"is outside {lowest:g} to {highest:g}")
    return values
