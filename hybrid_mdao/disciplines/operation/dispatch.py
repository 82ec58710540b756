"""The energy management system: what the battery does in each step of one year."""

from typing import Any

import jax
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent, OutOfRangeError, PlantComponent
from hybrid_mdao.disciplines.operation.program import Plant, Program, Schedule, start_level
from hybrid_mdao.disciplines.operation.trading import Trading
from hybrid_mdao.schema.battery import Battery

NO_BATTERY = 1e-6
"""Below this [MW or MWh] there is nothing to schedule."""
# A finite difference may step this far below zero.
_ROUNDING = 1e-3
_SIZES = ("grid_limit", "battery_power", "battery_energy", "ramp_penalty")


@jax.jit
def battery_size(battery_power: Array, battery_hours: Array) -> Arrays:
    return {"battery_energy": battery_power * battery_hours}


class BatterySize(JaxComponent):
    """The battery's capacity from its power and duration."""

    def setup(self) -> None:
        self.wrap(battery_size)


class OperationComponent(PlantComponent):
    """The options of every component that works on the plant's bids."""

    def initialize(self) -> None:
        self.declare_data("trading", Trading, desc="The generators, loads and market")
        self.declare_block("battery", Battery)

    @property
    def variable_om_inputs(self) -> dict[str, str]:
        """The input's name by generator."""
        return {name: f"{name}_variable_om" for name in self.options["trading"].variable_om}

    @property
    def start_values(self) -> dict[str, float]:
        prices = self.options["trading"].variable_om
        return {variable: prices[name] for name, variable in self.variable_om_inputs.items()}


class Dispatch(OperationComponent):
    """The state of charge that earns the most in one year, with perfect foresight."""

    def initialize(self) -> None:
        super().initialize()
        self.options.declare("year", 0, types=int, lower=0, desc="Whose prices and contracts hold, from 0")

    def setup(self) -> None:
        trading, year = self.options["trading"], self.options["year"]
        self._program = Program(trading.bids([year]), self.options["battery"], trading.ramp_price(year))
        generation = {generator.name: generator.power for generator in trading.generators}
        self._names = Plant(generation, self.variable_om_inputs, *_SIZES)
        for name in generation.values():
            self.add_input(name, shape=trading.size)
        for name in ("grid_limit", "battery_power", "battery_energy"):
            self.add_input(name)
        for name, value in (self.start_values | {"ramp_penalty": 0.0}).items():
            self.add_input(name, value)
        self.add_output("state_of_charge", shape=trading.size)
        self._solved: tuple[np.ndarray, Schedule] | None = None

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
        seed = d_outputs["state_of_charge"]
        if mode == "fwd":
            change = self._plant(
                {name: d_inputs[name] if name in d_inputs else 0 * inputs[name] for name in inputs}
            )
            seed += schedule.push_forward(change) if schedule else level * change.battery_energy
            return
        if schedule and seed.any():
            products = zip(
                jax.tree.leaves(self._names), jax.tree.leaves(schedule.pull_back(seed)), strict=True
            )
        else:
            products = zip(["battery_energy"], [level * seed.sum()], strict=True)
        for name, product in products:
            if name in d_inputs:
                d_inputs[name] += product

    def _plant(self, values: Any) -> Plant:
        return jax.tree.map(
            lambda name: values[name].item() if len(values[name]) == 1 else values[name].copy(), self._names
        )

    def _schedule_for(self, inputs: Any) -> Schedule | None:
        """With no battery, no solver is called."""
        plant = self._plant(inputs)
        for name, value in zip(jax.tree.leaves(self._names), jax.tree.leaves(plant), strict=True):
            if not np.min(value) >= -_ROUNDING:
                raise OutOfRangeError(
                    f"{name} is {np.min(value):g}, but it cannot be negative. Check what feeds it."
                )
        if min(plant.battery_power, plant.battery_energy) < NO_BATTERY:
            return None
        point = np.hstack(jax.tree.leaves(plant))
        if self._solved is None or not np.array_equal(point, self._solved[0]):
            self._solved = point, Schedule(self._program, _not_below_zero(plant))
        return self._solved[1]


def _not_below_zero(plant: Plant) -> Plant:
    return jax.tree.map(lambda value: np.maximum(value, 0.0), plant)
