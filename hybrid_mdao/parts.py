"""The components, Groups and data for a model that is wired by hand, with no case file."""

from hybrid_mdao.disciplines.layout.cables import ArrayCables
from hybrid_mdao.disciplines.layout.constraints import BoundaryConstraint, SpacingConstraint
from hybrid_mdao.disciplines.layout.parameterizations import BoundaryGridLayout, DirectLayout, GridLayout
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.solar.block_shade import BlockFlicker
from hybrid_mdao.disciplines.solar.sandia import SandiaYield
from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy
from hybrid_mdao.disciplines.wind.hub_wind import HubWind
from hybrid_mdao.disciplines.wind.turbine_choice import load_turbine
from hybrid_mdao.disciplines.wind.wakes.catalog import wake_model
from hybrid_mdao.groups.codesign import CodesignGroup
from hybrid_mdao.groups.economics import EconomicsGroup
from hybrid_mdao.groups.hybrid_layout import HybridLayoutGroup
from hybrid_mdao.groups.land_mix import LandMixGroup
from hybrid_mdao.groups.offshore import FloatingWindGroup, WaveArrayGroup
from hybrid_mdao.groups.operation import OperationGroup
from hybrid_mdao.groups.sizing import SizingGroup
from hybrid_mdao.groups.wind_layout import WindLayoutGroup
from hybrid_mdao.inputs.time_axis import TimeAxis
from hybrid_mdao.inputs.weather import Location, Weather
from hybrid_mdao.inputs.weather_files import load_weather
from hybrid_mdao.inputs.wind_rose import WindRose

__all__ = [
    "ArrayCables",
    "BlockFlicker",
    "BoundaryConstraint",
    "BoundaryGridLayout",
    "CodesignGroup",
    "DirectLayout",
    "EconomicsGroup",
    "FarmEnergy",
    "FloatingWindGroup",
    "GridLayout",
    "HubWind",
    "HybridLayoutGroup",
    "LandMixGroup",
    "Location",
    "OperationGroup",
    "Region",
    "SandiaYield",
    "SizingGroup",
    "SpacingConstraint",
    "TimeAxis",
    "WaveArrayGroup",
    "Weather",
    "WindLayoutGroup",
    "WindRose",
    "load_turbine",
    "load_weather",
    "wake_model",
]
