"""The components, Groups and data for a model that is wired by hand, with no case file."""

from hybrid_mdao.data.time_axis import TimeAxis
from hybrid_mdao.data.weather import Location, Weather
from hybrid_mdao.data.wind_rose import WindRose
from hybrid_mdao.disciplines.dwellings.distance import DwellingDistance
from hybrid_mdao.disciplines.dwellings.noise import DwellingNoise
from hybrid_mdao.disciplines.dwellings.shadow_flicker import DwellingFlicker
from hybrid_mdao.disciplines.economics.costs import (
    BatteryCosts,
    SeriesCosts,
    SharedCosts,
    SharedLand,
    SolarCosts,
    WindCosts,
)
from hybrid_mdao.disciplines.economics.finance import PlantFinance
from hybrid_mdao.disciplines.economics.risk import WeatherRisk
from hybrid_mdao.disciplines.generators import SeriesOutput
from hybrid_mdao.disciplines.layout.block import BlockSides
from hybrid_mdao.disciplines.layout.cables import ArrayCables
from hybrid_mdao.disciplines.layout.constraints import BoundaryConstraint, SpacingConstraint
from hybrid_mdao.disciplines.layout.field_cells import SolarFields
from hybrid_mdao.disciplines.layout.fields import FieldPlanner, SolarRoom
from hybrid_mdao.disciplines.layout.outline import PlantOutline
from hybrid_mdao.disciplines.layout.parameterizations import BoundaryGridLayout, DirectLayout, GridLayout
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.routing.components import RoutedCables
from hybrid_mdao.disciplines.layout.routing.losses import CableLosses
from hybrid_mdao.disciplines.operation.ageing import NoAgeing, VendorAgeing, XuAgeing
from hybrid_mdao.disciplines.operation.dispatch import BatterySize, Dispatch
from hybrid_mdao.disciplines.operation.first_year import PlannedFlows
from hybrid_mdao.disciplines.operation.hydesign_ageing import HyDesignAgeing
from hybrid_mdao.disciplines.operation.long_term import LongTermOperation
from hybrid_mdao.disciplines.solar.array import SandiaYield, SolarArray
from hybrid_mdao.disciplines.solar.flicker import BlockFlicker
from hybrid_mdao.disciplines.solar.output import SolarOutput
from hybrid_mdao.disciplines.wind.catalogue import CatalogueTurbine
from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy
from hybrid_mdao.disciplines.wind.farm_series import FarmSeries
from hybrid_mdao.disciplines.wind.farm_table import FarmTable
from hybrid_mdao.disciplines.wind.generic_turbine import GenericTurbine
from hybrid_mdao.disciplines.wind.hub_wind import HubWind
from hybrid_mdao.disciplines.wind.output import WindOutput
from hybrid_mdao.disciplines.wind.siting import Siting
from hybrid_mdao.disciplines.wind.wake_surrogate import WakeSurrogate
from hybrid_mdao.disciplines.wind.wakes.catalog import wake_model
from hybrid_mdao.groups.cables import load_cables
from hybrid_mdao.groups.codesign import CodesignGroup
from hybrid_mdao.groups.hybrid_layout import HybridLayoutGroup
from hybrid_mdao.groups.land_mix import LandMixGroup
from hybrid_mdao.groups.offshore import FloatingWindGroup, WaveArrayGroup
from hybrid_mdao.groups.part_inputs import load_region, load_trading, load_wake_table, load_wind_rose
from hybrid_mdao.groups.plant import EconomicsGroup, OperationGroup
from hybrid_mdao.groups.sizing import SizingGroup
from hybrid_mdao.groups.turbine_inputs import load_catalogue, load_turbine
from hybrid_mdao.groups.wind_layout import WindLayoutGroup
from hybrid_mdao.readers.power_series import load_series
from hybrid_mdao.readers.prices import load_prices
from hybrid_mdao.readers.sound_power import load_sound_power
from hybrid_mdao.readers.weather_files import load_weather

__all__ = [
    "ArrayCables",
    "BatteryCosts",
    "BatterySize",
    "BlockFlicker",
    "BlockSides",
    "BoundaryConstraint",
    "BoundaryGridLayout",
    "CableLosses",
    "CatalogueTurbine",
    "CodesignGroup",
    "DirectLayout",
    "Dispatch",
    "DwellingDistance",
    "DwellingFlicker",
    "DwellingNoise",
    "EconomicsGroup",
    "FarmEnergy",
    "FarmSeries",
    "FarmTable",
    "FieldPlanner",
    "FloatingWindGroup",
    "GenericTurbine",
    "GridLayout",
    "HubWind",
    "HyDesignAgeing",
    "HybridLayoutGroup",
    "LandMixGroup",
    "Location",
    "LongTermOperation",
    "NoAgeing",
    "OperationGroup",
    "PlannedFlows",
    "PlantFinance",
    "PlantOutline",
    "Region",
    "RoutedCables",
    "SandiaYield",
    "SeriesCosts",
    "SeriesOutput",
    "SharedCosts",
    "SharedLand",
    "Siting",
    "SizingGroup",
    "SolarArray",
    "SolarCosts",
    "SolarFields",
    "SolarOutput",
    "SolarRoom",
    "SpacingConstraint",
    "TimeAxis",
    "VendorAgeing",
    "WakeSurrogate",
    "WaveArrayGroup",
    "Weather",
    "WeatherRisk",
    "WindCosts",
    "WindLayoutGroup",
    "WindOutput",
    "WindRose",
    "XuAgeing",
    "load_cables",
    "load_catalogue",
    "load_prices",
    "load_region",
    "load_series",
    "load_sound_power",
    "load_trading",
    "load_turbine",
    "load_wake_table",
    "load_weather",
    "load_wind_rose",
    "wake_model",
]
