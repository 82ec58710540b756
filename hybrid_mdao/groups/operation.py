"""From the power generated to the energy sold over the plant's life."""

import numpy as np

from hybrid_mdao.disciplines.storage.ageing import XuAgeing
from hybrid_mdao.disciplines.storage.dispatch import BatterySize, Dispatch, PlannedFlows
from hybrid_mdao.disciplines.storage.hydesign_ageing import HyDesignAgeing
from hybrid_mdao.disciplines.storage.long_term import LongTermOperation
from hybrid_mdao.disciplines.storage.tariff import Tariff
from hybrid_mdao.errors import InputError
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.inputs.schema.economics import Finance
from hybrid_mdao.inputs.schema.plant import Battery, Market
from hybrid_mdao.inputs.weather import Weather
from hybrid_mdao.notes import assume

_AGEING = {"xu": XuAgeing, "hydesign": HyDesignAgeing}
_ROOM_TEMPERATURE = 20.0


class OperationGroup(PlantGroup):
    """Dispatch, battery ageing and long-term operation. `market` and `battery` are blocks of a case."""

    def initialize(self) -> None:
        self.declare_data("weather", Weather)
        self.declare_data("price", np.ndarray, desc="Electricity price in each step [currency/MWh]")
        self.declare_block("market", Market)
        self.declare_block("battery", Battery)
        self.options.declare("lifetime", Finance().lifetime, types=int, desc="Years of operation")

    def setup(self) -> None:
        weather, market, battery, lifetime = (
            self.options[k] for k in ("weather", "market", "battery", "lifetime")
        )
        if weather.n_years > 1 or np.shape(self.options["price"]) != (weather.axis.size,):
            raise InputError(
                "A plant's Group takes one year of weather and a price for each of its steps. "
                "`weather.years()` gives the years singly."
            )
        tariff = Tariff(self.options["price"], weather.axis.step, market.peak_quantile, market.peak_duty)
        temperature = weather.air_temperature
        if temperature is None:
            assume(f"The weather has no temperature, so the battery is kept at {_ROOM_TEMPERATURE:g} degC.")
            temperature = np.full(weather.axis.size, _ROOM_TEMPERATURE)
        self.set_defaults(market.quantities())
        self.add("battery_size", BatterySize())
        self.add("dispatch", Dispatch(tariff=tariff, battery=battery))
        self.add("planned_flows", PlannedFlows(tariff=tariff, battery=battery))
        ageing = _AGEING[battery.ageing]
        self.add(
            "ageing",
            ageing(
                axis=weather.axis, battery=battery, temperature=float(temperature.mean()), lifetime=lifetime
            ),
        )
        self.add(
            "long_term",
            LongTermOperation(tariff=tariff, battery=battery, temperature=temperature, lifetime=lifetime),
        )
