"""Battery health and replacement: by the model of Xu et al. (2016), by a vendor's figures, or not at all."""

from collections.abc import Callable
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy.optimize import brentq

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.time_axis import TimeAxis
from hybrid_mdao.disciplines.component import Arrays, JaxComponent, PlantComponent
from hybrid_mdao.disciplines.numerics import ratio
from hybrid_mdao.disciplines.operation.cycles import (
    CALENDAR_STRESS_PER_SECOND,
    Cycles,
    count_cycles,
    depth_stress,
    health_after,
    level_stress,
    temperature_stress,
)
from hybrid_mdao.schema.battery import Battery

# As shares of capacity: wiggles that are solver noise, and cycles too shallow to count.
_NOISE, _NEGLIGIBLE_DEPTH = 1e-4, 1e-3
# Cells are changed bit by bit over the year round their due date. All at once, NPV would swing with the day
# and the season in which that date happens to fall, and so would its gradient.
_CHANGEOVER_YEARS = 1.0


def yearly_cycles(level: np.ndarray) -> Cycles:
    """Cycles of a year that repeats, padded with empty ones to the year's length."""
    size = len(level)
    # Counted from the highest point round to it again, every cycle closes.
    order = (np.argmax(level) + np.arange(size + 1)) % size
    start, end, weight = count_cycles(np.round(level[order] / _NOISE))
    start, end = order[start], order[end]
    kept = np.abs(level[start] - level[end]) > _NEGLIGIBLE_DEPTH
    return Cycles(*(np.pad(values[kept], (0, size - kept.sum())) for values in (start, end, weight)))


@partial(jax.jit, static_argnames="max_batteries")
def xu_ageing(
    state_of_charge: Array,
    battery_energy: Array,
    frozen: Cycles,
    ages: Array,
    seconds_per_year: float,
    heat: float,
    stress_at_replacement: float,
    max_batteries: int,
) -> Arrays:
    """A year's stress is spread evenly over the year, so replacement times move continuously."""
    level = ratio(state_of_charge, battery_energy)
    first, second = level[frozen.start], level[frozen.end]
    depth = jnp.where(frozen.weight > 0, jnp.abs(first - second), 1.0)
    by_cycles = frozen.weight @ (depth_stress(depth) * level_stress((first + second) / 2))
    by_time = CALENDAR_STRESS_PER_SECOND * seconds_per_year * level_stress(level.mean())
    life = stress_at_replacement / (heat * (by_cycles + by_time))

    return _over_the_life(
        lambda used: health_after(stress_at_replacement * used), life, battery_energy, ages, max_batteries
    )


@partial(jax.jit, static_argnames="max_batteries")
def vendor_ageing(
    state_of_charge: Array,
    battery_energy: Array,
    ages: Array,
    table: tuple[Array, Array],
    rated_life: float,
    rated_throughput: float,
    max_batteries: int,
) -> Arrays:
    """Health follows the vendor's `table` of ages and healths, and faster if the battery cycles more.

    Args:
        rated_life: The age [years] in the table at which the battery is replaced.
        rated_throughput: The energy drawn from store per year for which the table holds, over the capacity.
    """
    drawn = jnp.maximum(state_of_charge - jnp.roll(state_of_charge, -1), 0).sum()
    life = rated_life / jnp.maximum(ratio(drawn, battery_energy) / rated_throughput, 1.0)
    return _over_the_life(
        lambda used: jnp.interp(used * rated_life, *table), life, battery_energy, ages, max_batteries
    )


def _over_the_life(
    health_at: Callable[[Array], Array], life: Array, battery_energy: Array, ages: Array, max_batteries: int
) -> Arrays:
    """Batteries that each last `life` [years], and whose health follows from the share of it that is used."""

    def health_of(number: Array) -> Array:
        return jnp.where(number < max_batteries, health_at(jnp.clip(ages / life - number, 0, 1)), 0.0)

    lifetime, newer = len(ages), jnp.maximum(jnp.round(ages / life), 1)
    changed = jnp.clip(0.5 + (ages - newer * life) / jnp.minimum(_CHANGEOVER_YEARS, life), 0, 1)
    health = (1 - changed) * health_of(newer - 1) + changed * health_of(newer)
    battery_ages = jnp.arange(max_batteries) * life
    installed = ((battery_ages < lifetime) & (battery_energy > 0)).astype(float)
    return {
        "battery_health": health,
        "battery_ages": battery_ages * installed,
        "battery_installed": installed,
        "battery_life_left": jnp.maximum(installed.sum() - lifetime / life, 0),
        "n_batteries": installed.sum(),
    }


@partial(jax.jit, static_argnames=("shape", "max_batteries"))
def no_ageing(battery_energy: Array, shape: tuple[int, int], max_batteries: int) -> Arrays:
    installed = jnp.zeros(max_batteries).at[0].set(jnp.where(battery_energy > 0, 1.0, 0.0))
    return {
        "battery_health": jnp.ones(shape),
        "battery_ages": jnp.zeros(max_batteries),
        "battery_installed": installed,
        "battery_life_left": jnp.zeros(()),
        "n_batteries": installed.sum(),
    }


class BatteryAgeing(PlantComponent):
    """The options that every battery ageing model has."""

    def initialize(self) -> None:
        self.declare_data("axis", TimeAxis)
        self.declare_block("battery", Battery)
        self.options.declare(
            "temperature", 20.0, types=(int, float), desc="Yearly mean of the cells' temperature [degC]"
        )
        self.options.declare("lifetime", 25, types=int, desc="Years of operation")


class XuAgeing(BatteryAgeing, JaxComponent):
    """Health over the life, and when batteries are bought. Gradients hold the cycle pairing fixed."""

    def setup(self) -> None:
        axis, battery = self.options["axis"], self.options["battery"]
        self.wrap(
            xu_ageing,
            shapes={"state_of_charge": axis.size},
            ages=axis.ages(self.options["lifetime"]),
            seconds_per_year=axis.hours * 3600,
            heat=temperature_stress(self.options["temperature"]),
            stress_at_replacement=brentq(
                lambda f: health_after(np.array(f)) - battery.replacement_health, 0, 50
            ),
            max_batteries=battery.max_batteries,
        )

    def freeze(self, arguments: dict[str, np.ndarray]) -> Cycles:
        return yearly_cycles(arguments["state_of_charge"] / (arguments["battery_energy"] or 1.0))


class VendorAgeing(BatteryAgeing, JaxComponent):
    """Health over the life, and when batteries are bought, from a warranty or a table in `battery.ageing`."""

    def setup(self) -> None:
        axis, battery = self.options["axis"], self.options["battery"]
        if isinstance(battery.ageing, str):
            raise InputError("VendorAgeing needs battery.ageing as {cycles, years, end_health} or a table.")
        years, healths = np.array(battery.ageing.table).T
        self.wrap(
            vendor_ageing,
            shapes={"state_of_charge": axis.size},
            ages=axis.ages(self.options["lifetime"]),
            table=(years, healths),
            rated_life=float(np.interp(-battery.replacement_health, -healths, years)),
            rated_throughput=battery.ageing.cycles_per_year * battery.depth_of_discharge,
            max_batteries=battery.max_batteries,
        )


class NoAgeing(BatteryAgeing, JaxComponent):
    """One battery that keeps its capacity for the whole life."""

    def setup(self) -> None:
        shape = self.options["lifetime"], self.options["axis"].size
        self.wrap(no_ageing, shape=shape, max_batteries=self.options["battery"].max_batteries)
