"""Whether irradiance keeps time with the sun."""

from pathlib import Path

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.time_axis import HOURS_PER_DAY, TimeAxis
from hybrid_mdao.data.zones import offset_name

SUN_IN_STEPS = {"instant": 0.0, "period_ending": -0.5, "period_beginning": 0.5}
# Clouds that favour morning or afternoon move the lag [h] by less than the first; more so over a few days.
_DOUBTFUL_LAG, _WRONG_LAG, _WRONG_LAG_OF_SAMPLE = 0.6, 0.8, 1.25
_SAMPLE_DAYS = 60
_SOLAR_CONSTANT = 1361.0


def _hour_angle(times: pd.DatetimeIndex, longitude: float) -> np.ndarray:
    from pvlib.solarposition import equation_of_time_spencer71

    utc = times.tz_convert("UTC")
    hours = utc.hour + (utc.minute + equation_of_time_spencer71(utc.day_of_year)) / 60
    return np.radians(15 * (np.asarray(hours) - 12) + longitude)


def lag_behind_sun(light: np.ndarray, times: pd.DatetimeIndex, longitude: float) -> float:
    """Hours by which the daily peak of irradiance follows solar noon, from the phase of its daily wave."""
    wave = np.sum(np.maximum(light, 0) * np.exp(1j * _hour_angle(times, longitude)))
    return float(np.degrees(np.angle(wave)) / 15)


def likely_timing(lag: float, step: float) -> str:
    return min(SUN_IN_STEPS, key=lambda timing: abs(lag + SUN_IN_STEPS[timing] * step))


def check_lag(lag: float, axis: TimeAxis, source: str, zone_is_stated: bool) -> None:
    limit = _WRONG_LAG if axis.hours > _SAMPLE_DAYS * HOURS_PER_DAY else _WRONG_LAG_OF_SAMPLE
    finding = f"its irradiance peaks {abs(lag):.1f} h {'after' if lag > 0 else 'before'} solar noon"
    if abs(lag) > limit:
        read_as = axis.stamps[0].utcoffset().total_seconds() / 3600
        likely = (round(2 * (read_as + lag)) / 2 + 11.5) % HOURS_PER_DAY - 11.5
        if zone_is_stated:
            raise InputError(
                f"{source}: {finding}, although the file states its clock as {offset_name(read_as)}. Check "
                "site.longitude and its sign (west is negative), that latitude and longitude are not "
                "swapped, and irradiance_timing. Only if the file is "
                f"wrong about its clock, set time_zone; the likely offset is {offset_name(likely)}."
            )
        raise InputError(
            f"{source}: {finding}. Its times were read as {offset_name(read_as)}, and the likely offset is "
            f"{offset_name(likely)}. Set time_zone beside the file. Also check irradiance_timing, the sign "
            "of the longitude (west is negative), and that latitude and longitude are not swapped."
        )
    if abs(lag) > _DOUBTFUL_LAG:
        warn(f"{Path(source).name}: {finding}. Check its time_zone and irradiance_timing.")


def check_seasons(ghi: np.ndarray, times: pd.DatetimeIndex, place: tuple[float, float], source: str) -> None:
    """Refuse a month with more light than reaches the top of the atmosphere, as in the wrong hemisphere."""
    from pvlib.solarposition import declination_spencer71, solar_zenith_analytical

    declination = declination_spencer71(times.day_of_year.to_numpy())
    zenith = solar_zenith_analytical(np.radians(place[0]), _hour_angle(times, place[1]), declination)
    excess = pd.Series(ghi - _SOLAR_CONSTANT * np.maximum(np.cos(zenith), 0)).groupby(times.month)
    twilight = 10.0
    wrong = excess.mean()[(excess.mean() > twilight) & (excess.size() > 100)]
    if len(wrong):
        raise InputError(
            f"{source}: in month {wrong.idxmax()} it has more irradiance than the sun gives at latitude "
            f"{place[0]:g}. Check the sign of the latitude (south is negative), and that this is GHI."
        )
