"""The turbine, the farm and the wind rose that a case describes, with their files read."""

from dataclasses import replace
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.units import STANDARD_AIR_DENSITY
from hybrid_mdao.data.wind_rose import DIRECTION_STEP, WindRose, speed_edges
from hybrid_mdao.disciplines.wind.farm import Farm, turbine_spacing
from hybrid_mdao.disciplines.wind.hub_wind import hub_series
from hybrid_mdao.disciplines.wind.turbine import ThrustFromPower, Turbine, evaluated
from hybrid_mdao.disciplines.wind.turbine_choice import make_turbine, top_speed
from hybrid_mdao.disciplines.wind.wakes.catalog import turbulence_for, wake_model
from hybrid_mdao.readers.turbines import read_curves
from hybrid_mdao.readers.wind_records import load_wind_record
from hybrid_mdao.readers.wind_rose_files import read_wind_rose
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.floating_wind import SteadyWind
from hybrid_mdao.schema.plant import WindResource
from hybrid_mdao.schema.turbine import TurbineSpec
from hybrid_mdao.schema.wind_layout import LayoutWind, WindSite


def load_turbine(spec: TurbineSpec | dict[str, Any]) -> Turbine:
    """Create a turbine from the keys of a case's wind.turbine."""
    spec = checked(TurbineSpec, spec, "turbine")
    return make_turbine(spec, *read_curves(spec))


def load_farm(wind: Farm | LayoutWind | dict[str, Any]) -> Farm:
    """Create the turbine and the wake model from the `wind` block of a study that places turbines."""
    if isinstance(wind, Farm):
        return wind
    wind = checked(LayoutWind, wind, "wind")
    turbine, wake = load_turbine(wind.turbine), wake_model(wind.wake)
    spacing = turbine_spacing(wind.min_spacing, turbine.rotor_diameter)
    if isinstance(turbine.thrust, ThrustFromPower) and not wake.speed_independent:
        assume("No thrust is given, so it is estimated from the power curve.")
    return Farm(wind, turbine, wake, turbulence_for(wind, wake), spacing)


def load_hub_rose(
    site: WindSite, wind: WindResource, turbine: Turbine, steady: SteadyWind | None = None
) -> WindRose:
    """Its speeds carry the same power in standard air as the site's do in the site's air."""
    top = top_speed(turbine)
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
    weather = load_wind_record(site)
    direction, speed = hub_series(weather, wind, hub_height)
    edges = speed_edges(top, site.speed_step)
    return WindRose.from_series(
        direction, speed, site.direction_step or DIRECTION_STEP, edges, weather.step_weights
    )
