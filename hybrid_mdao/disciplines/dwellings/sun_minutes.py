"""The minutes of a year in which rotors hide the sun from a window.

A rotor is a row of five numbers [m]: east, north and up from the window to its hub, its radius, and the
horizontal distance beyond which its shadow does not count.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pvlib

from hybrid_mdao.common.compiled import compiled

_YEAR, _LEAST_ELEVATION = 2025, 3.0
_MINUTES_PER_DAY, _MINUTES_PER_DEGREE = 24 * 60, 4


class SunMinutes(NamedTuple):
    """The minutes with the sun high enough, in the order of its `azimuth` [rad].

    Args:
        towards: Unit vectors to the sun, shape (3, minutes).
        days: The local day of each minute, from 0.
    """

    azimuth: np.ndarray
    towards: np.ndarray
    days: np.ndarray


@lru_cache(2)
def sun_minutes(longitude: float, latitude: float) -> SunMinutes:
    times = pd.date_range(str(_YEAR), str(_YEAR + 1), freq="min", tz="UTC", inclusive="left")
    sun = pvlib.solarposition.ephemeris(times, latitude, longitude)
    minutes = np.flatnonzero(sun["elevation"] >= _LEAST_ELEVATION)
    minutes = minutes[np.argsort(sun["azimuth"].to_numpy()[minutes])]
    azimuth, elevation = (np.radians(sun[key].to_numpy()[minutes]) for key in ("azimuth", "elevation"))
    level = np.cos(elevation)
    towards = np.array([level * np.sin(azimuth), level * np.cos(azimuth), np.sin(elevation)])
    days = (minutes + round(_MINUTES_PER_DEGREE * longitude)) // _MINUTES_PER_DAY % 365
    return SunMinutes(azimuth, towards, days)


@compiled()
def shading_of(sun: SunMinutes, rotors: np.ndarray) -> np.ndarray:
    """For each minute, the number of rotors that hide the sun."""
    shading = np.zeros(len(sun.azimuth), np.int16)
    for rotor in rotors:
        _add_rotor(sun, rotor, shading, 1)
    return shading


@compiled()
def gained_minutes(sun: SunMinutes, rotors: np.ndarray, shading: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """By step and rotor: the minutes with that rotor moved by the step, less those with it moved back."""
    gained = np.zeros((len(steps), len(rotors)))
    for column, rotor in enumerate(rotors):
        _add_rotor(sun, rotor, shading, -1)
        for row, step in enumerate(steps):
            for sign in (1, -1):
                gained[row, column] += sign * _add_rotor(sun, rotor + sign * step, shading, 0)
        _add_rotor(sun, rotor, shading, 1)
    return gained


@compiled()
def _add_rotor(sun: SunMinutes, rotor: np.ndarray, shading: np.ndarray, amount: int) -> int:
    """Add the amount to each minute in which the rotor hides the sun. Returns how many of those were 0."""
    east, north, up, radius, reach = rotor
    across, unshaded = np.hypot(east, north), 0
    if across > reach:
        return 0
    # Only a narrow range of azimuths can hit the rotor, and it may span north.
    half_range = np.arcsin(radius / across) if across > radius else np.pi
    least = np.sqrt(max(across**2 + up**2 - radius**2, 0.0))
    for middle in np.arctan2(east, north) + 2 * np.pi * np.arange(-1, 2):
        first, end = (
            np.searchsorted(sun.azimuth, middle - half_range),
            np.searchsorted(sun.azimuth, middle + half_range),
        )
        to_east, to_north, to_up = (
            sun.towards[0, first:end],
            sun.towards[1, first:end],
            sun.towards[2, first:end],
        )
        counts = shading[first:end]
        for minute in range(end - first):
            is_hidden = east * to_east[minute] + north * to_north[minute] + up * to_up[minute] > least
            unshaded += is_hidden & (counts[minute] == 0)
            counts[minute] += amount * is_hidden
    return unshaded
