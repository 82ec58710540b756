"""The sun and its light in the daylight steps of a year; nothing here depends on the design."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pvlib

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.weather import Location, Weather

NO_AIR_TEMPERATURE = "PV needs the air temperature, which the weather lacks. Add it to site.weather."
_STANDARD_AIR_TEMPERATURE = 12.0
_LIGHT_BREEZE = 1.0


@dataclass(frozen=True, eq=False)
class Sky:
    """Angles [deg] and irradiance [W/m2] in the steps where `lit` is true."""

    lit: np.ndarray
    zenith: np.ndarray
    azimuth: np.ndarray
    ghi: np.ndarray
    dni: np.ndarray
    dhi: np.ndarray
    extraterrestrial: np.ndarray
    absolute_airmass: np.ndarray


def sun_at(
    place: Location, times: pd.DatetimeIndex, temperature: np.ndarray | float = _STANDARD_AIR_TEMPERATURE
) -> pd.DataFrame:
    """The sun's angles [deg]. The apparent ones include refraction in air of this temperature [degC]."""
    return pvlib.solarposition.get_solarposition(
        times, place.latitude, place.longitude, place.altitude, temperature=temperature
    )


def cooling_air(weather: Weather, lit: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
    """Temperature [degC] and speed [m/s] of the air round the panels, in the `lit` steps."""
    if weather.air_temperature is None:
        raise InputError(NO_AIR_TEMPERATURE)
    if weather.lowest_wind is None:
        assume(f"The weather has no wind, so the panels are cooled by {_LIGHT_BREEZE:g} m/s.")
        return weather.air_temperature[lit], _LIGHT_BREEZE
    height, speed = weather.lowest_wind
    assume(f"The panels are cooled by the wind at {height:g} m.")
    return weather.air_temperature[lit], speed[lit]


def sky_of(weather: Weather) -> Sky:
    """The apparent sun at the middle of each irradiance period, with DNI and DHI made where missing."""
    if weather.ghi is None:
        raise InputError("The weather has no irradiance. Add a file or a column with GHI.")
    place, times = weather.location, weather.sun_times
    pressure = pvlib.atmosphere.alt2pres(place.altitude)
    temperature = _STANDARD_AIR_TEMPERATURE if weather.air_temperature is None else weather.air_temperature
    sun = sun_at(place, times, temperature)
    ghi = np.maximum(weather.ghi, 0)
    dni, dhi = _beam_and_diffuse(weather, ghi, sun["zenith"].to_numpy(), pressure)
    zenith = sun["apparent_zenith"].to_numpy()
    airmass = pvlib.atmosphere.get_absolute_airmass(pvlib.atmosphere.get_relative_airmass(zenith), pressure)
    lit = ghi > 0
    series = [zenith, sun["azimuth"], ghi, dni, dhi, pvlib.irradiance.get_extra_radiation(times), airmass]
    return Sky(lit, *(np.asarray(values)[lit] for values in series))


def _beam_and_diffuse(
    weather: Weather, ghi: np.ndarray, zenith: np.ndarray, pressure: float
) -> tuple[np.ndarray, np.ndarray]:
    dni, dhi = weather.dni, weather.dhi
    if _split_at_the_stamp(weather, ghi, zenith):
        warn(
            "The file's DNI and DHI were made with the sun at the time stamp, not in mid-period, "
            "which falsely favours panels that face east or west. They are made again from GHI."
        )
        dni = dhi = None
    if dni is None and dhi is not None:
        assume("DNI is made from GHI and DHI.")
        dni = np.nan_to_num(pvlib.irradiance.dni(ghi, np.minimum(dhi, ghi), zenith))
    if dni is None:
        assume("DNI and DHI are made from GHI by the DISC model.")
        dni = np.asarray(pvlib.irradiance.disc(ghi, zenith, weather.sun_times, pressure)["dni"])
    if dhi is None:
        dhi = ghi - dni * np.maximum(np.cos(np.radians(zenith)), 0)
    return np.maximum(dni, 0), np.maximum(dhi, 0)


def _split_at_the_stamp(weather: Weather, ghi: np.ndarray, zenith: np.ndarray) -> bool:
    """Whether DNI and DHI add up to GHI far better with the sun at the stamps than where it belongs."""
    if weather.dni is None or weather.dhi is None or weather.sun_offset == 0:
        return False
    at_stamps = sun_at(weather.location, weather.axis.stamps)["zenith"].to_numpy()
    beam = weather.dni * np.maximum(np.cos(np.radians([at_stamps, zenith])), 0)
    misfit_at_stamps, misfit = np.abs(beam + weather.dhi - ghi).sum(axis=1)
    return bool(misfit_at_stamps < 0.1 * misfit and misfit > 0.01 * ghi.sum())
