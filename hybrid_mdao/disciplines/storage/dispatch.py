"""The energy management system: what the battery does in each step of the first year."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent, PlantComponent
from hybrid_mdao.disciplines.storage.program import Plant, Schedule, start_level
from hybrid_mdao.disciplines.storage.tariff import Tariff
from hybrid_mdao.inputs.schema.plant import Battery

_SCALARS = Plant._fields[1:]
# Below this [MW or MWh] there is nothing to schedule.
_NO_BATTERY = 1e-6


@jax.jit
def battery_size(battery_power: Array, battery_hours: Array) -> Arrays:
    return {"battery_energy": battery_power * battery_hours}


class BatterySize(JaxComponent):
    """Capacity from power and duration."""

    def setup(self) -> None:
        self.wrap(battery_size)


class Dispatch(PlantComponent):
    """The planned state of charge. With no battery, no solver is called."""

    def initialize(self) -> None:
        self.declare_data("tariff", Tariff)
        self.declare_block("battery", Battery)

    def setup(self) -> None:
        size = len(self.options["tariff"].price)
        self.take("wind_power", size)
        self.take("solar_power", size)
        for name in _SCALARS:
            self.take(name)
        self.give("state_of_charge", size)
        self._schedule: Schedule | None = None

    def compute(self, inputs: Any, outputs: Any) -> None:
        battery, capacity = self.options["battery"], inputs["battery_energy"].item()
        schedule = self._schedule_for(inputs)
        if schedule is None:
            outputs["state_of_charge"] = start_level(battery) * capacity
        else:
            outputs["state_of_charge"] = schedule.stored.clip(
                (1 - battery.depth_of_discharge) * capacity, capacity
            )

    def compute_jacvec_product(self, inputs: Any, d_inputs: Any, d_outputs: Any, mode: str) -> None:
        if "state_of_charge" not in d_outputs:
            return
        schedule, level = self._schedule_for(inputs), start_level(self.options["battery"])
        if mode == "fwd":
            change = _plant(
                {name: d_inputs[name] if name in d_inputs else 0 * inputs[name] for name in inputs}
            )
            d_outputs["state_of_charge"] += (
                schedule.push_forward(change) if schedule else level * change.battery_energy
            )
            return
        seed = d_outputs["state_of_charge"]
        gradient = (
            schedule.pull_back(seed) if schedule else Plant(0 * seed, 0.0, 0.0, level * seed.sum(), 0.0)
        )
        for name in inputs:
            if name in d_inputs:
                d_inputs[name] += getattr(gradient, name if name in _SCALARS else "generation")

    def _schedule_for(self, inputs: Any) -> Schedule | None:
        plant = _plant(inputs)
        if min(plant.battery_power, plant.battery_energy) < _NO_BATTERY:
            return None
        if self._schedule is None or not np.array_equal(np.r_[plant], np.r_[self._schedule.plant]):
            self._schedule = Schedule(plant, self.options["battery"], self.options["tariff"])
        return self._schedule


def _plant(inputs: Any) -> Plant:
    return Plant(inputs["wind_power"] + inputs["solar_power"], *(inputs[name].item() for name in _SCALARS))


def flow_for(stored: Array, efficiencies: tuple[float, float], step: float) -> Array:
    """Battery power [MW, positive when discharging] that adds `stored` [MWh] in one step."""
    charging, discharging = efficiencies
    return -stored * jnp.where(stored > 0, 1 / charging, discharging) / step


def sell(available: Array, grid_limit: Array, price: Array) -> Array:
    """Power to the grid [MW]. At a negative price it is curtailed instead."""
    return jnp.where(
        price < 0, 0.0, jnp.where(available > grid_limit, grid_limit, jnp.where(available < 0, 0, available))
    )


@jax.jit
def planned_flows(
    state_of_charge: Array,
    wind_power: Array,
    solar_power: Array,
    grid_limit: Array,
    price: Array,
    efficiencies: tuple[float, float],
    step: float,
) -> Arrays:
    """Battery power follows from the stored energy, so the plant never charges and discharges at once."""
    flow = flow_for(jnp.roll(state_of_charge, -1) - state_of_charge, efficiencies, step)
    available = wind_power + solar_power + flow
    sold = sell(available, grid_limit, price)
    return {"battery_flow": flow, "sold_power": sold, "curtailed_power": available - sold}


class PlannedFlows(JaxComponent):
    """Battery power, sales and curtailment that go with the planned state of charge."""

    def initialize(self) -> None:
        self.declare_data("tariff", Tariff)
        self.declare_block("battery", Battery)

    def setup(self) -> None:
        tariff, battery = self.options["tariff"], self.options["battery"]
        self.wrap(
            planned_flows,
            shapes=dict.fromkeys(["state_of_charge", "wind_power", "solar_power"], len(tariff.price)),
            price=tariff.price,
            efficiencies=(battery.charge_efficiency, battery.discharge_efficiency),
            step=tariff.step,
        )
