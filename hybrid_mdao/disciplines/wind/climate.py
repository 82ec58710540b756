"""The wind rose at hub height, and a coarser one for searching."""

from dataclasses import replace

import numpy as np

from hybrid_mdao.disciplines.wind.hub_wind import hub_series
from hybrid_mdao.disciplines.wind.turbine import Turbine, evaluated
from hybrid_mdao.disciplines.wind.turbine_choice import top_speed
from hybrid_mdao.errors import InputError
from hybrid_mdao.inputs.schema.plant import WindResource
from hybrid_mdao.inputs.schema.wind_layout import WindSite
from hybrid_mdao.inputs.units import STANDARD_AIR_DENSITY
from hybrid_mdao.inputs.weather_files import load_weather
from hybrid_mdao.inputs.wind_rose import DIRECTION_STEP, WindRose, speed_edges
from hybrid_mdao.inputs.wind_rose_files import read_wind_rose
from hybrid_mdao.notes import warn


def load_hub_rose(site: WindSite, wind: WindResource, turbine: Turbine) -> WindRose:
    """Its speeds carry the same power in standard air as the site's do in the site's air."""
    top = top_speed(turbine)
    steady = getattr(site, "steady_wind", None)
    if site.weather:
        return _from_weather(site, wind, turbine.hub_height, top)
    if wind.mean_speed:
        raise InputError("wind.mean_speed scales weather files, not a rose or a steady wind. Remove it.")
    factor = np.cbrt((wind.air_density or STANDARD_AIR_DENSITY) / STANDARD_AIR_DENSITY)
    if steady:
        return WindRose(
            np.array([steady.direction % 360]), np.array([factor * steady.speed]), np.ones((1, 1))
        )
    assert site.wind_rose
    height = site.wind_rose.height
    if height not in (None, turbine.hub_height):
        if wind.shear_exponent is None:
            raise InputError(
                f"The wind rose is for {height:g} m and the hub is at {turbine.hub_height:g} m. "
                "Set wind.shear_exponent (0.14 is usual for open land)."
            )
        factor *= (turbine.hub_height / height) ** wind.shear_exponent
    rose = read_wind_rose(site.wind_rose.file, top / factor, site.direction_step, site.speed_step)
    rose = replace(rose, speeds=factor * rose.speeds)
    beyond = rose.frequency[:, (rose.speeds > top + 1e-3) & (evaluated(turbine.power, rose.speeds) > 0)].sum()
    if beyond > 1e-3 and evaluated(turbine.power, np.array([200.0]))[0] > 0:
        warn(
            f"The power curve ends at {top:g} m/s and keeps its last value for the {beyond:.1%} of the time "
            "with more wind. Set wind.turbine.cut_out if the turbine stops."
        )
    return rose


def _from_weather(site: WindSite, wind: WindResource, hub_height: float, top: float) -> WindRose:
    direction, speed = hub_series(load_weather(site, longest_step=3), wind, hub_height)
    edges = speed_edges(top, site.speed_step)
    return WindRose.from_series(direction, speed, site.direction_step or DIRECTION_STEP, edges)


def productive(rose: WindRose, turbine: Turbine) -> WindRose:
    """Without the speeds that never occur, or at which not even an unwaked turbine has started."""
    kept = np.maximum.accumulate(evaluated(turbine.power, rose.speeds) > 0) & rose.frequency.any(axis=0)
    if not kept.any():
        raise InputError("The turbine yields nothing at any speed of the wind rose. Check the units of both.")
    return WindRose(rose.directions, rose.speeds[kept], rose.frequency[:, kept])


def coarsened(rose: WindRose, turbine: Turbine, n_directions: int, n_speeds: int) -> WindRose:
    """A rose of at most so many bins that loses about as much energy to wakes; `rose` itself if it fits."""
    if len(rose.directions) > n_directions:
        rose = rose.in_sectors(n_directions)
    at_stake = _at_stake(turbine, rose.speeds)
    weight = at_stake * rose.frequency.sum(axis=0)
    if len(rose.speeds) <= n_speeds or not weight.any():
        return rose
    middle = (np.cumsum(weight) - weight / 2) / weight.sum()
    member = np.minimum(middle * n_speeds, n_speeds - 1).astype(int)[:, None] == np.arange(n_speeds)
    member = member[:, weight @ member > 0]
    speeds = (weight * rose.speeds) @ member / (weight @ member)
    frequency = (
        (rose.frequency * at_stake) @ member / np.maximum(_at_stake(turbine, speeds), 1e-3 * at_stake.max())
    )
    return WindRose(rose.directions, speeds, frequency)


def _at_stake(turbine: Turbine, speeds: np.ndarray) -> np.ndarray:
    """The power [MW] that typical wakes take from a turbine."""
    waked = evaluated(turbine.power, np.outer([0.97, 0.92, 0.82], speeds)).mean(axis=0)
    return np.maximum(evaluated(turbine.power, speeds) - waked, 0)
