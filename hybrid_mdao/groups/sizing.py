"""A wind, PV and battery plant that has sizes but no layout."""

import numpy as np
from openmdao.core.system import System

from hybrid_mdao.disciplines.absent import AbsentResource
from hybrid_mdao.disciplines.economics.costs import SharedLand
from hybrid_mdao.disciplines.solar.output import SolarOutput
from hybrid_mdao.disciplines.solar.sandia import SandiaYield
from hybrid_mdao.disciplines.wind.generic_turbine import GenericTurbine
from hybrid_mdao.disciplines.wind.hub_wind import HubWind
from hybrid_mdao.disciplines.wind.output import WindOutput
from hybrid_mdao.disciplines.wind.wake_surrogate import WakeSurrogate
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.groups.economics import EconomicsGroup
from hybrid_mdao.groups.operation import OperationGroup
from hybrid_mdao.inputs.schema.economics import Costs, Finance
from hybrid_mdao.inputs.schema.plant import AgeingWind, Battery, Market, SandiaSolar, SizingWind
from hybrid_mdao.inputs.schema.sizing import PlantDesign, SizingDesign
from hybrid_mdao.inputs.wake_table import WakeTable, read_wake_table
from hybrid_mdao.inputs.weather import Weather


class SizingGroup(PlantGroup):
    """From the twelve design values to NPV. The options are the blocks of a sizing case."""

    def initialize(self) -> None:
        self.declare_data("weather", Weather)
        self.declare_data("price", np.ndarray, desc="Electricity price in each step [currency/MWh]")
        self.declare_block("market", Market)
        self.declare_data("wake_table", WakeTable, default=None, desc="By default read as `wind` says")
        self.declare_block("wind", SizingWind, AgeingWind)
        self.declare_block("solar", SandiaSolar)
        self.declare_block("battery", Battery)
        self.declare_block("costs", Costs)
        self.declare_block("finance", Finance)
        self.declare_block("design", SizingDesign, PlantDesign)

    def setup(self) -> None:
        options = self.options
        weather, battery, costs, finance = (
            options[key] for key in ("weather", "battery", "costs", "finance")
        )
        self.add("wind", self._wind())
        self.add("solar", self._solar())
        market = {"price": options["price"], "market": options["market"]}
        self.add(
            "operation", OperationGroup(weather=weather, battery=battery, lifetime=finance.lifetime, **market)
        )
        self.add("site", self._site())
        self.add(
            "economics", EconomicsGroup(costs=costs, finance=finance, max_batteries=battery.max_batteries)
        )
        design = options["design"].oriented(weather.location.latitude, options["solar"].tracking is not None)
        self.set_defaults({**design.quantities(), **options["market"].quantities()})

    def _site(self) -> System:
        return SharedLand(costs=self.options["costs"])

    def _wind(self) -> PlantGroup:
        weather, wind, group = self.options["weather"], self.options["wind"], PlantGroup()
        group.add("turbine", GenericTurbine())
        if weather.wind_speed:
            group.add("hub_wind", HubWind(weather=weather, wind=wind))
        else:
            nothing = {"equivalent_wind_speed": weather.axis.size}
            group.add("no_wind", AbsentResource(size="n_turbines", lacking="wind speed", shapes=nothing))
        group.add(
            "wakes", WakeSurrogate(table=self.options["wake_table"] or read_wake_table(wind.wake_table))
        )
        group.add(
            "output", WindOutput(axis=weather.axis, settings=wind, lifetime=self.options["finance"].lifetime)
        )
        return group

    def _solar(self) -> PlantGroup:
        weather, solar, group = self.options["weather"], self.options["solar"], PlantGroup()
        if weather.ghi is not None:
            group.add("array", SandiaYield(weather=weather, solar=solar))
        else:
            nothing = {"solar_yield": weather.axis.size}
            unused = ["tilt", "azimuth"]
            group.add(
                "no_sun", AbsentResource(size="solar_ac", lacking="irradiance", shapes=nothing, unused=unused)
            )
        lifetime = self.options["finance"].lifetime
        group.add("output", SolarOutput(axis=weather.axis, ageing=solar.ageing, lifetime=lifetime))
        return group
