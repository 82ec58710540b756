"""Operation over the whole life: the first year's plan, replayed as the plant ages."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.storage.dispatch import flow_for, sell
from hybrid_mdao.disciplines.storage.program import start_level
from hybrid_mdao.disciplines.storage.tariff import Tariff
from hybrid_mdao.inputs.schema.plant import Battery


class Store(NamedTuple):
    """The battery's constants; levels are shares of capacity."""

    efficiencies: tuple[float, float]
    start_level: float
    lowest_level: float
    usable_in_the_cold: np.ndarray


class Terms(NamedTuple):
    """The tariff over the whole life."""

    price: np.ndarray
    is_peak: np.ndarray
    penalty_price: float
    hours_owed: np.ndarray
    step: float


def usable_in_the_cold(celsius: np.ndarray) -> np.ndarray:
    """Share of its capacity that a battery can use at an air temperature (Murcia Leon et al., HyDesign)."""
    return np.interp(celsius, [-60, -30, 0, 15], [0, 0.5, 0.9, 1])


def replay(plan: Array, generation: Array, capacity: Array, start: Array, store: Store, step: float) -> Array:
    """Battery power [MW] when `plan` is followed as far as generation and capacity [MWh] allow."""
    charging, discharging = store.efficiencies
    flow = jnp.where(plan < -generation, -generation, plan)
    wanted = -flow * jnp.where(flow < 0, charging, 1 / discharging) * step

    def advance(stored: Array, now: tuple[Array, Array]) -> tuple[Array, Array]:
        change, room = now
        # A new battery's floor may lie above what is stored; that is no reason to charge.
        floor = jnp.minimum(store.lowest_level * room, stored)
        after = jnp.minimum(jnp.maximum(stored + change, floor), room)
        return after, after - stored

    _, changes = jax.lax.scan(advance, start, (wanted.ravel(), capacity.ravel()))
    return jnp.where(capacity > 0, flow_for(changes.reshape(capacity.shape), store.efficiencies, step), 0.0)


@partial(jax.jit, static_argnames="period_steps")
def long_term_operation(
    lifetime_wind_power: Array,
    lifetime_solar_power: Array,
    battery_flow: Array,
    battery_health: Array,
    battery_energy: Array,
    grid_limit: Array,
    store: Store,
    terms: Terms,
    period_steps: int,
) -> Arrays:
    """Settlement periods run on across year ends, and each is booked in the year in which it starts."""
    generation = lifetime_wind_power + lifetime_solar_power
    years, size = generation.shape
    capacity = battery_energy * battery_health * store.usable_in_the_cold
    available = generation + jax.lax.cond(
        battery_energy > 0,
        lambda: replay(
            battery_flow, generation, capacity, store.start_level * battery_energy, store, terms.step
        ),
        lambda: jnp.zeros_like(generation),
    )
    sold = sell(available, grid_limit, jnp.asarray(terms.price)) * terms.step

    at_peak = jnp.pad((sold * terms.is_peak).ravel(), (0, -years * size % period_steps))
    shortfall = grid_limit * terms.hours_owed - at_peak.reshape(-1, period_steps).sum(axis=1)
    booked_in = np.arange(0, years * size, period_steps) // size
    penalty = terms.penalty_price * jnp.zeros(years).at[booked_in].add(jnp.where(shortfall > 0, shortfall, 0))
    energy = sold.sum(axis=1)
    return {
        "yearly_energy": energy,
        "yearly_revenue": sold @ terms.price,
        "yearly_penalty": penalty,
        "aep": energy.mean(),
        "curtailment": jnp.maximum((available * terms.step - sold).sum(), 0) / years,
        "penalty": penalty.sum(),
        "grid_utilization": energy.mean() / (grid_limit * size * terms.step),
    }


class LongTermOperation(JaxComponent):
    """Energy, revenue and penalty in each year of the life."""

    def initialize(self) -> None:
        self.declare_data("tariff", Tariff)
        self.declare_block("battery", Battery)
        self.declare_data("temperature", np.ndarray, desc="Of the battery in each step [degC]")
        self.options.declare("lifetime", types=int, desc="Years of operation")

    def setup(self) -> None:
        tariff, battery, years = self.options["tariff"], self.options["battery"], self.options["lifetime"]
        size = len(tariff.price)
        over_life = dict.fromkeys(
            ["lifetime_wind_power", "lifetime_solar_power", "battery_health"], (years, size)
        )
        self.wrap(
            long_term_operation,
            shapes={**over_life, "battery_flow": size},
            store=Store(
                (battery.charge_efficiency, battery.discharge_efficiency),
                start_level(battery),
                1 - battery.depth_of_discharge,
                usable_in_the_cold(self.options["temperature"]),
            ),
            terms=Terms(
                tariff.price,
                tariff.is_peak,
                tariff.penalty_price,
                tariff.hours_owed(years * size),
                tariff.step,
            ),
            period_steps=tariff.period_steps,
        )
