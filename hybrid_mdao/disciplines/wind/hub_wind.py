"""Wind speed and air density at hub height."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.units import STANDARD_AIR_DENSITY
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.schema.plant import WindResource

NO_AIR_DENSITY = "The weather has no air temperature for the air density. Add it, or set wind.air_density."
_GAS_CONSTANT = 287.058
_KELVIN = 273.15
_CALM = 1e-6
_STEEPEST_SHEAR = 1.0
_USUAL_HUB_HEIGHT = 100.0


class WindProfile(NamedTuple):
    """ln(speed) against ln(height), one row per height."""

    log_heights: np.ndarray
    log_speeds: np.ndarray


class AirColumn(NamedTuple):
    """Density [kg/m3] in each step, `height` [m] above ground; with no altitude it holds at all heights."""

    density: np.ndarray
    altitude: float | None
    height: float = 0.0


class HubSeries(NamedTuple):
    """In each step: where the wind comes from [deg], and the speed [m/s] of equal power in standard air."""

    direction: np.ndarray
    speed: np.ndarray


def speed_at(profile: WindProfile, height: Array | float) -> Array:
    """Speed [m/s] at a height [m] by a power law between the two nearest heights, step by step."""
    log_heights, log_speeds = jnp.asarray(profile.log_heights), jnp.asarray(profile.log_speeds)
    level = jnp.log(height)
    below = jnp.clip(jnp.searchsorted(log_heights, level) - 1, 0, len(log_heights) - 2)
    exponent = (log_speeds[below + 1] - log_speeds[below]) / (log_heights[below + 1] - log_heights[below])
    inside = jnp.where(level < log_heights[0], log_heights[0], level)
    inside = jnp.where(level > log_heights[-1], log_heights[-1], inside)
    # Beside a calm the exponent is huge, and beyond the data it would make up a storm.
    beyond = jnp.clip(exponent, -_STEEPEST_SHEAR, _STEEPEST_SHEAR) * (level - inside)
    return jnp.exp(log_speeds[below] + exponent * (inside - log_heights[below]) + beyond)


def standard_pressure(altitude: Array | float) -> Array | float:
    """Pressure [Pa] of the International Standard Atmosphere at an altitude [m]."""
    return 101325 * (1 - 2.25577e-5 * altitude) ** 5.25588


def one_height_only(height: float) -> str:
    return (
        f"The weather has wind at {height:g} m only. Set wind.shear_exponent (0.14 is usual for open land) "
        "so that it can be taken to hub height, or add a second height."
    )


def wind_profile(weather: Weather, settings: WindResource) -> WindProfile:
    speeds = dict(sorted(weather.wind_speed.items()))
    if len(speeds) == 1:
        ((height, speed),) = speeds.items()
        if settings.shear_exponent is None:
            raise InputError(one_height_only(height))
        speeds[2 * height] = speed * 2**settings.shear_exponent
    elif settings.shear_exponent is not None:
        raise InputError(
            "The weather has wind at several heights, which fix the shear. Remove wind.shear_exponent."
        )
    profile = WindProfile(np.log(list(speeds)), np.log(np.maximum(list(speeds.values()), _CALM)))
    if settings.mean_speed is None:
        return profile
    factor = settings.mean_speed.speed / float(
        np.average(speed_at(profile, settings.mean_speed.height), weights=weather.step_weights)
    )
    assume(f"Wind speeds are multiplied by {factor:.4f} to meet wind.mean_speed.")
    return profile._replace(log_speeds=profile.log_speeds + np.log(factor))


def air_column(weather: Weather, settings: WindResource, near: float = _USUAL_HUB_HEIGHT) -> AirColumn:
    """From the temperature aloft that is nearest to a height [m], or else from that at the ground."""
    if settings.air_density is not None:
        return AirColumn(np.full(weather.axis.size, settings.air_density), None)
    if weather.air_temperature is None:
        raise InputError(NO_AIR_DENSITY)
    altitude = weather.location.altitude
    height = min(weather.temperature_aloft, key=lambda known: abs(known - near), default=0.0)
    temperature = weather.temperature_aloft.get(height, weather.air_temperature)
    if height in weather.pressure_aloft:
        pressure = weather.pressure_aloft[height]
    elif weather.pressure is not None:
        pressure = weather.pressure * float(
            standard_pressure(altitude + height) / standard_pressure(altitude)
        )
    else:
        assume("Air pressure is that of the standard atmosphere at the site's altitude.")
        pressure = np.asarray(standard_pressure(altitude + height))
    return AirColumn(pressure / (_GAS_CONSTANT * (temperature + _KELVIN)), altitude, float(height))


def hub_series(weather: Weather, settings: WindResource, hub_height: float) -> HubSeries:
    """For a hub whose height [m] is fixed."""
    if not (weather.wind_speed and weather.wind_direction):
        raise InputError("A layout needs both wind speed and wind direction. Add weather that has them.")
    heights = {*weather.wind_speed, settings.mean_speed.height if settings.mean_speed else hub_height}
    if heights == {hub_height} and settings.shear_exponent is None:
        settings = settings.model_copy(update={"shear_exponent": 0.0})
    if weather.air_temperature is None and settings.air_density is None:
        assume(f"The weather has no temperature, so the air density is {STANDARD_AIR_DENSITY} kg/m3.")
        settings = settings.model_copy(update={"air_density": STANDARD_AIR_DENSITY})
    wind = hub_wind(hub_height, wind_profile(weather, settings), air_column(weather, settings, hub_height))
    return HubSeries(weather.direction_near(hub_height), np.asarray(wind["equivalent_wind_speed"]))


@jax.jit
def hub_wind(hub_height: Array, profile: WindProfile, air: AirColumn) -> Arrays:
    speed = speed_at(profile, hub_height)
    density = jnp.asarray(air.density)
    if air.altitude is not None:
        density *= standard_pressure(air.altitude + hub_height) / standard_pressure(air.altitude + air.height)
    return {
        "hub_wind_speed": speed,
        "air_density": density,
        "equivalent_wind_speed": speed * jnp.cbrt(density / STANDARD_AIR_DENSITY),
    }


class HubWind(JaxComponent):
    """The weather's wind at hub height, and the speed that carries the same power in standard air."""

    def initialize(self) -> None:
        self.declare_data("weather", Weather)
        self.declare_block("wind", WindResource)
        self.options.declare("usual_height", _USUAL_HUB_HEIGHT, desc="Picks the height of the air's data [m]")

    def setup(self) -> None:
        weather, settings = self.options["weather"], self.options["wind"]
        self.wrap(
            hub_wind,
            profile=wind_profile(weather, settings),
            air=air_column(weather, settings, self.options["usual_height"]),
        )
