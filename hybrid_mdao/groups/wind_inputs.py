"""The farm and the wind rose that a case describes, with their files read."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.data.wind_rose import DIRECTION_STEP, WindRose, speed_edges
from hybrid_mdao.disciplines.wind.farm import Farm, turbine_spacing
from hybrid_mdao.disciplines.wind.hub_wind import hub_series
from hybrid_mdao.disciplines.wind.siting import PLAIN, Siting
from hybrid_mdao.disciplines.wind.turbine import ThrustFromPower, Turbine, evaluated
from hybrid_mdao.disciplines.wind.turbine_choice import top_speed
from hybrid_mdao.disciplines.wind.wakes.catalog import turbulence_for, wake_model
from hybrid_mdao.groups.site_inputs import FarmSite, load_farm_site, own_types, speed_factor
from hybrid_mdao.groups.turbine_inputs import load_type, spec_of
from hybrid_mdao.readers.wasp_climate import read_lib, read_tab
from hybrid_mdao.readers.wasp_grid import GRID_SUFFIXES
from hybrid_mdao.readers.wind_file_check import is_wasp_tab
from hybrid_mdao.readers.wind_records import load_wind_record
from hybrid_mdao.readers.wind_rose_files import read_wind_rose
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.floating_wind import SteadyWind
from hybrid_mdao.schema.layout import TurbinePlacement
from hybrid_mdao.schema.plant import WindResource
from hybrid_mdao.schema.wind_layout import LayoutWind, WindSite
from hybrid_mdao.schema.wind_site import Surroundings

# On terrain, the bins of the reference speed end here [m/s].
TOP_SPEED_ON_TERRAIN = 40.0


def load_farm(wind: Farm | LayoutWind | dict[str, Any]) -> Farm:
    """Create a farm of one type, alone on flat ground in a time series, from a case's `wind` block."""
    if isinstance(wind, Farm):
        return wind
    wind = checked(LayoutWind, wind, "wind")
    return _farm(wind, load_type(wind, own_types(TurbinePlacement(), wind)[0], in_series=True), PLAIN)


def load_sited_farm(
    site: Surroundings,
    wind: LayoutWind,
    design: TurbinePlacement,
    site_area: BuildableArea,
    weather: Weather | None,
) -> tuple[Farm, FarmSite]:
    """The farm with its types, neighbours and terrain. `weather` is None if the wind is not a time series."""
    names = own_types(design, wind)
    key = "design.turbine" if names[0] == design.turbine else "design.layout"
    turbine = load_type(wind, names[0], weather is not None, key)
    place = load_farm_site(site, wind, site_area, turbine, names, weather)
    if any(spec_of(wind, name).price is not None for name in names):
        warn("A turbine's price has no effect in this study.")
    return _farm(wind, turbine, place.siting), place


def _farm(wind: LayoutWind, turbine: Turbine, siting: Siting) -> Farm:
    wake, types = wake_model(wind.wake), (turbine, *siting.other_types)
    spacing = turbine_spacing(wind.min_spacing, siting.largest_rotor(turbine.rotor_diameter))
    if any(isinstance(kind.thrust, ThrustFromPower) for kind in types) and not wake.speed_independent:
        assume("No thrust is given, so it is estimated from the power curve.")
    return Farm(wind, turbine, wake, turbulence_for(wind, wake), spacing, siting)


def load_rose_weather(site: WindSite) -> Weather | None:
    """The weather from which a rose is to be made, if the site has any."""
    return load_wind_record(site) if site.weather else None


def top_site_speed(turbine: Turbine, siting: Siting) -> float:
    """The highest speed of the inflow [m/s] at which any turbine is known to run."""
    top = max(top_speed(kind) / least for kind, least, _ in siting.speed_ups(turbine))
    return min(top, max(TOP_SPEED_ON_TERRAIN, top_speed(turbine)))


def load_hub_rose(
    site: WindSite,
    wind: WindResource,
    turbine: Turbine,
    steady: SteadyWind | None = None,
    siting: Siting = PLAIN,
    weather: Weather | None = None,
) -> WindRose:
    """At the hub of `turbine`.

    Its speeds carry the same power in standard air as the site's do in its air.
    """
    top, direction_step = top_site_speed(turbine, siting), site.direction_step or DIRECTION_STEP
    if weather := weather or load_rose_weather(site):
        direction, speed = hub_series(weather, wind, turbine.hub_height)
        return WindRose.from_series(
            direction, speed, direction_step, speed_edges(top, site.speed_step), weather.step_weights
        )
    if steady:
        speeds = np.array([speed_factor(wind, "steady wind", None, turbine.hub_height) * steady.speed])
        return WindRose(np.array([steady.direction % 360]), speeds, np.ones((1, 1)))
    if siting.terrain:
        rose = siting.terrain.mean_rose(direction_step, speed_edges(TOP_SPEED_ON_TERRAIN, site.speed_step))
    else:
        rose = _rose_of_file(site, wind, turbine.hub_height, top, siting)
    for kind, least, most in siting.speed_ups(turbine):
        _warn_of_storms(rose, kind, np.sqrt(least * most))
    return rose


def _rose_of_file(
    site: WindSite, wind: WindResource, hub_height: float, top: float, siting: Siting
) -> WindRose:
    assert site.wind_rose
    file, height, roughness = site.wind_rose.file, site.wind_rose.height, site.wind_rose.roughness
    _check_kind_of_file(file, roughness)
    rose = None
    if is_wasp_tab(file):
        if site.speed_step:
            raise InputError(f"{file} has its own speed bins. Remove site.speed_step.")
        rose, stated = read_tab(file)
        if height and stated and height != stated:
            warn(
                f"{file} says that it is for {stated:g} m, but site.wind_rose.height, {height:g} m, is used."
            )
        height = height or stated
    elif roughness is None and height is None and siting.shear_exponent:
        if siting.own_types is not None:
            raise InputError(
                "The hubs differ in height, so write site.wind_rose as {file: ..., height: ...}."
            )
        assume(f"The wind rose is for the farm's own hub height, {hub_height:g} m.")
    factor = speed_factor(wind, "wind rose", height, hub_height)
    if roughness is not None:
        assume(f"{file.name} is read for flat ground of one roughness, with no hills or obstacles.")
        rose = read_lib(file).rose(
            roughness, height or hub_height, speed_edges(top / factor, site.speed_step)
        )
    if rose is None:
        rose = read_wind_rose(file, top / factor, site.direction_step, site.speed_step)
    else:
        rose = rose.split(site.direction_step or DIRECTION_STEP)
    return replace(rose, speeds=factor * rose.speeds)


def _check_kind_of_file(file: Path, roughness: float | None) -> None:
    suffix = file.suffix.lower()
    if suffix in GRID_SUFFIXES:
        raise InputError(f"{file} is a WAsP resource grid. Give it as site.resource_grid.")
    if suffix == ".lib" and roughness is None:
        raise InputError(
            f"{file} is a generalized wind climate, with wind for several kinds of ground. Write "
            "site.wind_rose "
            "as {file: ..., roughness: ...}, with 0 for water, 0.03 for open farmland or 0.4 for forest."
        )
    if suffix != ".lib" and roughness is not None:
        raise InputError("site.wind_rose.roughness is for a generalized wind climate (.lib). Remove it.")


def _warn_of_storms(rose: WindRose, turbine: Turbine, speed_up: float) -> None:
    top, speeds = top_speed(turbine), speed_up * rose.speeds
    beyond = rose.frequency[:, (speeds > top + 1e-3) & (evaluated(turbine.power, speeds) > 0)].sum()
    if beyond > 1e-3 and evaluated(turbine.power, np.array([200.0]))[0] > 0:
        warn(
            f"The power curve ends at {top:g} m/s and keeps its last value for the {beyond:.1%} of the time "
            "with more wind. Set wind.turbine.cut_out if the turbine stops."
        )
