"""One plant with dispatch and finance. The released Groups are presets that choose which parts it has."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from openmdao.core.system import System

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.economics.costs import (
    BatteryCosts,
    SeriesCosts,
    SharedCosts,
    SolarCosts,
    WindCosts,
)
from hybrid_mdao.disciplines.economics.finance import PlantFinance
from hybrid_mdao.disciplines.generators import SOLAR, WIND, Generator, SeriesOutput
from hybrid_mdao.disciplines.operation.aged_plans import (
    BlendedPlans,
    PlanningPoints,
    Stage,
    planned_years,
    stages_of,
)
from hybrid_mdao.disciplines.operation.ageing import NoAgeing, VendorAgeing, XuAgeing
from hybrid_mdao.disciplines.operation.dispatch import BatterySize, Dispatch
from hybrid_mdao.disciplines.operation.first_year import PlannedFlows
from hybrid_mdao.disciplines.operation.hydesign_ageing import HyDesignAgeing
from hybrid_mdao.disciplines.operation.long_term import LongTermOperation
from hybrid_mdao.disciplines.operation.trading import Trading
from hybrid_mdao.disciplines.operation.trading_checks import check_trading
from hybrid_mdao.groups.base import PlantGroup, promoted_variables
from hybrid_mdao.readers.plant_series import load_other_series
from hybrid_mdao.schema.battery import Battery
from hybrid_mdao.schema.costs import Costs
from hybrid_mdao.schema.finance import Finance
from hybrid_mdao.schema.generators import Load, SeriesGenerator
from hybrid_mdao.schema.market import Market

_AGEING = {"xu": XuAgeing, "hydesign": HyDesignAgeing, "none": NoAgeing}
_AGEING_OUTPUTS = ("battery_health", "battery_ages", "battery_installed", "battery_life_left", "n_batteries")
_MODELLED_COSTS = {"wind": WindCosts, "solar": SolarCosts}
_ROOM_TEMPERATURE = 20.0
# A plant that uses none of these keys only exports what it generates, and keeps the paper's replay.
_TRADING_KEYS = ("import_limit", "ppa", "delivery", "forecast", "price_escalation")


class HybridPlant(PlantGroup):
    """Generators, operation and economics, each added by one method. A preset calls those that it needs.

    Attributes:
        trading: The generators, loads and market, once `add_operation` has run.
        operation_mode: replay, replan or every_year.
    """

    trading: Trading
    operation_mode: str
    has_cable_types = False
    searches_with_fewer_plans = False

    def declare_operation(self) -> None:
        self.declare_data("weather", Weather, desc="One year of it")
        self.declare_data("price", np.ndarray, desc="In each step [currency/MWh]; or a row for each year")
        self.declare_block("market", Market)
        self.declare_block("battery", Battery)
        self.declare_named_blocks("loads", Load)
        self.declare_data(
            "series", dict, default=None, desc="The blocks' series by dotted key; by default read"
        )

    def declare_generators(self) -> None:
        self.declare_named_blocks("generators", SeriesGenerator)

    @property
    def series_generators(self) -> dict[str, SeriesGenerator]:
        return dict(self.options.items()).get("generators", {})

    def declare_economics(self) -> None:
        self.declare_block("costs", Costs)
        self.declare_block("finance", Finance)

    def add_operation(self, modelled: Sequence[Generator], finance: Finance) -> None:
        """The case's generators; then dispatch, battery ageing and the years of the life."""
        weather, battery = self.options["weather"], self.options["battery"]
        self.trading = trading = self._trading(modelled, finance)
        check_trading(trading)
        self._add_series_generators()
        self.set_defaults(trading.market.quantities())
        shared, temperature = {"trading": trading, "battery": battery}, self._battery_temperature()
        self.add("battery_size", BatterySize())
        self.add_slot("dispatch", partial(Dispatch, **shared), ["state_of_charge"])
        self.add("planned_flows", PlannedFlows(**shared))
        ageing = _AGEING[battery.ageing] if isinstance(battery.ageing, str) else VendorAgeing
        ageing_options = {
            "axis": weather.axis,
            "temperature": float(temperature.mean()),
            "lifetime": finance.lifetime,
        }
        self.add_slot("battery_ageing", partial(ageing, battery=battery, **ageing_options), _AGEING_OUTPUTS)
        self.operation_mode = battery.operation or self._usual_operation()
        stages = self._stages()
        if stages:
            self._add_aged_plans(stages)
        replays = self.operation_mode == "replay"
        self.add(
            "long_term",
            LongTermOperation(
                **shared,
                temperature=temperature,
                replanned=bool(stages),
                periods_across_years=replays,
                years_alike=not (replays or stages or "dispatch" in self.options["replace"]),
            ),
        )

    def add_economics(
        self, generators: Sequence[Generator], max_batteries: int, takes_land: bool = True
    ) -> None:
        costs, finance, market = (self.options[key] for key in ("costs", "finance", "market"))
        given = self.series_generators
        new = [generator.name for generator in generators if not generator.existing]
        for name in new:
            make = partial(self._series_costs, name) if name in given else partial(self.modelled_costs, name)
            self.add_slot(f"{name}_costs", make, [f"{name}_capex", f"{name}_opex"])
        self.add_slot(
            "battery_costs",
            partial(BatteryCosts, costs=costs, lifetime=finance.lifetime, max_batteries=max_batteries),
            ["battery_capex", "battery_opex", "yearly_replacement"],
        )
        existing = [generator for generator in given.values() if generator.existing]
        connection = {"import_limit": market.import_limit} if market else {}
        if existing:
            connection["existing_connection"] = max(market.grid_limit, market.import_limit)
            connection["existing_land"] = sum(generator.land for generator in existing)
        self.add_slot(
            "shared_costs",
            partial(
                SharedCosts,
                costs=costs,
                takes_land=takes_land,
                cable_types=self.has_cable_types,
                **connection,
            ),
            ["shared_capex"],
        )
        self.add_slot(
            "finance", partial(PlantFinance, finance=finance, market=market, generators=new), ["npv", "capex"]
        )
        escalations = market.escalations(finance.inflation) if market else {}
        self.set_defaults(costs.quantities() | finance.quantities() | escalations | {"price_scale": 1.0})

    def modelled_costs(self, name: str) -> System:
        return _MODELLED_COSTS[name](costs=self.options["costs"])

    def _trading(self, modelled: Sequence[Generator], finance: Finance) -> Trading:
        weather, price, market, loads = (self.options[key] for key in ("weather", "price", "market", "loads"))
        given = self.series_generators
        if weather.n_years > 1 or np.shape(price)[-1:] != (weather.axis.size,):
            raise InputError(
                "A plant's Group takes one year of weather and a price for each of its steps. "
                "`weather.years()` gives the years singly."
            )
        if not (market.grid_limit or loads):
            raise InputError("Nothing takes the plant's energy. Give market.grid_limit above 0, or loads.")
        generators = list(modelled)
        for name, keys in given.items():
            generator = Generator.of_series(name, keys)
            generators.append(
                replace(generator, ages=True) if f"{name}_output" in self.options["replace"] else generator
            )
        series = self.options["series"] or load_other_series(market, given, loads, weather)
        return Trading(weather, price, market, generators, loads, series, finance)

    def _add_series_generators(self) -> None:
        for name, generator in self.series_generators.items():
            settings = {
                "series": self._series_of(name),
                "step": self.trading.step,
                "lifetime": self.trading.finance.lifetime,
            }
            make = partial(SeriesOutput, generator_name=name, generator=generator, **settings)
            self.add_slot(f"{name}_output", make, [f"{name}_power", f"lifetime_{name}_power", f"{name}_aep"])

    def _series_costs(self, name: str) -> SeriesCosts:
        generator = self.series_generators[name]
        return SeriesCosts(
            generator_name=name,
            generator=generator,
            size=generator.size or float(self._series_of(name).max()),
        )

    def _series_of(self, name: str) -> np.ndarray:
        kind = "output" if self.series_generators[name].profile is None else "profile"
        return self.trading.series[f"generators.{name}.{kind}"]

    def _battery_temperature(self) -> np.ndarray:
        weather, battery = self.options["weather"], self.options["battery"]
        if battery.temperature is not None:
            return np.full(weather.axis.size, battery.temperature)
        if weather.air_temperature is not None:
            return weather.air_temperature
        if battery.ageing in ("xu", "hydesign"):
            assume(f"The weather has no temperature, so the battery is kept at {_ROOM_TEMPERATURE:g} degC.")
        return np.full(weather.axis.size, _ROOM_TEMPERATURE)

    def _usual_operation(self) -> str:
        trading, battery = self.trading, self.options["battery"]
        trades = (
            trading.loads
            or len(trading.prices) > 1
            or not all(map(trading.market.has_default, _TRADING_KEYS))
        )
        as_in_the_paper = (
            battery.ageing in ("xu", "hydesign") and not battery.cycling_cost and battery.temperature is None
        )
        return "replan" if trades or self.series_generators or not as_in_the_paper else "replay"

    def _stages(self) -> tuple[Stage, ...]:
        """Empty if the first year's plan serves for the whole life."""
        if self.operation_mode == "replay":
            return ()
        ages = self.options["battery"].ageing != "none" or "battery_ageing" in self.options["replace"]
        stages = stages_of(self.trading, ages, every_year=self.operation_mode == "every_year")
        if len(stages) > 1 and "dispatch" in self.options["replace"] and self.operation_mode == "replan":
            warn("The part in the slot dispatch plans every year, but is not told of each year's prices.")
        return (
            stages
            if ages or len(planned_years(stages)) > 1 or any(g.ages for g in self.trading.generators)
            else ()
        )

    def _add_aged_plans(self, stages: tuple[Stage, ...]) -> None:
        shared, plans = {"trading": self.trading, "battery": self.options["battery"]}, AgedPlans()
        plans.renamed = [
            "state_of_charge",
            "battery_energy",
            *(generator.power for generator in self.trading.generators),
        ]
        plans.add(
            "planning_points",
            PlanningPoints(**shared, stages=stages, offers_coarse_form=self.searches_with_fewer_plans),
        )
        years = planned_years(stages)
        for number, year in enumerate(years):
            dispatch = self.fill_slot("dispatch", partial(Dispatch, **shared, year=year), ["state_of_charge"])
            plans.dispatches.append(plans.add_subsystem(f"plan_{number}", dispatch))
        plans.add("blend", BlendedPlans(**shared, n_plans=len(years)))
        self.add("aged_plans", plans)


class AgedPlans(PlantGroup):
    """The slot `dispatch` once for each plan.

    Each has its own generation and capacity, and shares the rest.
    """

    def __init__(self) -> None:
        super().__init__()
        self.renamed: list[str] = []
        self.dispatches: list[System] = []

    def configure(self) -> None:
        for part in self.dispatches:
            names = {*promoted_variables(part, "input"), "state_of_charge"}
            self.promotes(
                part.name, [(name, f"{part.name}_{name}") if name in self.renamed else name for name in names]
            )


class OperationGroup(HybridPlant):
    """From the power of wind and PV to the energy and revenue of each year."""

    def initialize(self) -> None:
        super().initialize()
        self.declare_operation()
        self.options.declare("lifetime", Finance().lifetime, types=int, desc="Years of operation")

    def setup(self) -> None:
        if self.options["market"].price_escalation is not None or self.options["market"].contract:
            assume("EconomicsGroup needs the option `market` too, to know of contracts and price escalation.")
        self.add_operation([WIND, SOLAR], Finance(lifetime=self.options["lifetime"]))


class EconomicsGroup(HybridPlant):
    """From the sizes of wind, PV and battery, and each year's revenue, to the cash flows and the NPV."""

    def initialize(self) -> None:
        super().initialize()
        self.declare_economics()
        self.declare_block("market", Market, default=None)
        self.options.declare(
            "max_batteries", Battery().max_batteries, types=int, desc="Batteries allowed over the life"
        )

    def setup(self) -> None:
        self.add_economics([WIND, SOLAR], self.options["max_batteries"])
