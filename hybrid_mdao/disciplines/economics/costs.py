"""Investment and running costs (after Murcia Leon et al., HyDesign).

Every price is an input, so a script can change it or differentiate with respect to it.
"""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.economics.turbine_cost import turbine_cost
from hybrid_mdao.disciplines.numerics import ratio
from hybrid_mdao.inputs.schema.economics import Costs


@jax.jit
def wind_costs(
    rotor_diameter: Array,
    rated_power: Array,
    hub_height: Array,
    wind_capacity: Array,
    wind_aep: Array,
    wind_turbine_cost: Array,
    wind_civil_cost: Array,
    wind_fixed_om: Array,
    wind_variable_om: Array,
    reference_cost_per_mw: float,
) -> Arrays:
    """Turbine and civil works both scale with the turbine's modelled cost per MW."""
    scale = ratio(turbine_cost(rotor_diameter, rated_power, hub_height), rated_power * reference_cost_per_mw)
    return {
        "wind_capex": scale * (wind_turbine_cost + wind_civil_cost) * wind_capacity,
        "wind_opex": wind_fixed_om * wind_capacity + wind_variable_om * wind_aep,
    }


@jax.jit
def solar_costs(
    solar_ac: Array,
    solar_dc: Array,
    solar_module_cost: Array,
    solar_installation_cost: Array,
    solar_inverter_cost: Array,
    solar_fixed_om: Array,
) -> Arrays:
    return {
        "solar_capex": (solar_module_cost + solar_installation_cost) * solar_dc
        + solar_inverter_cost * solar_ac,
        "solar_opex": solar_fixed_om * solar_dc,
    }


@partial(jax.jit, static_argnames=("lifetime", "when_due"))
def battery_costs(
    battery_power: Array,
    battery_energy: Array,
    battery_ages: Array,
    battery_installed: Array,
    battery_life_left: Array,
    battery_energy_cost: Array,
    battery_power_cost: Array,
    battery_plant_cost: Array,
    battery_control_cost: Array,
    battery_om: Array,
    battery_price_decline: Array,
    lifetime: int,
    when_due: bool,
) -> Arrays:
    """A replacement buys new cells only, at the price of its day."""

    def cells(age: Array | float) -> Array:
        return battery_energy_cost * battery_energy * (1 - battery_price_decline) ** age

    ages, replaced = battery_ages[1:], battery_installed[1:]
    capex = cells(0.0) + (battery_power_cost + battery_plant_cost + battery_control_cost) * battery_power
    if when_due:
        # Each purchase is shared between the two nearest year ends, and the last battery's unused life is
        # credited, so that NPV does not jump as a replacement crosses a year end or the end of the life.
        nearness = jnp.maximum(1 - jnp.abs(jnp.arange(lifetime + 1)[:, None] - ages), 0)
        yearly = (nearness @ (replaced * cells(ages))).at[-1].add(-battery_life_left * cells(float(lifetime)))
    else:
        capex += replaced @ cells(jnp.floor(ages))
        yearly = jnp.zeros(lifetime + 1)
    return {"battery_capex": capex, "battery_opex": battery_om * battery_energy, "yearly_replacement": yearly}


@jax.jit
def shared_land(wind_land: Array, solar_dc: Array, solar_land_use: Array) -> Arrays:
    """Panels stand between the turbines, so the larger of the two needs is what is bought."""
    solar_land = solar_land_use * solar_dc
    return {"solar_land": solar_land, "land": jnp.maximum(wind_land, solar_land)}


@jax.jit
def shared_costs(
    grid_limit: Array,
    land: Array,
    cable_length: Array,
    balance_of_system_cost: Array,
    grid_connection_cost: Array,
    land_cost: Array,
    array_cable_cost: Array,
) -> Arrays:
    connection = (balance_of_system_cost + grid_connection_cost) * grid_limit
    return {"shared_capex": connection + land_cost * land + array_cable_cost * cable_length}


class _Priced(JaxComponent):
    def initialize(self) -> None:
        self.declare_block("costs", Costs)

    @property
    def prices(self) -> dict[str, float]:
        return self.options["costs"].quantities()


class WindCosts(_Priced):
    """Investment in the wind farm, and its running cost."""

    def setup(self) -> None:
        reference = self.options["costs"].reference_turbine
        per_mw = turbine_cost(**reference.quantities()) / reference.rated_power
        self.wrap(wind_costs, values=self.prices, reference_cost_per_mw=per_mw)


class SolarCosts(_Priced):
    """Investment in the PV plant, and its running cost."""

    def setup(self) -> None:
        self.wrap(solar_costs, values=self.prices)


class BatteryCosts(_Priced):
    """Investment in the battery, its running cost and its replacements."""

    def initialize(self) -> None:
        super().initialize()
        self.options.declare("lifetime", types=int, desc="Years of operation")
        self.options.declare("max_batteries", types=int, desc="Batteries allowed over the life")

    def setup(self) -> None:
        self.wrap(
            battery_costs,
            shapes=dict.fromkeys(["battery_ages", "battery_installed"], self.options["max_batteries"]),
            values=self.prices,
            lifetime=self.options["lifetime"],
            when_due=self.options["costs"].battery_replacements == "when_due",
        )


class SharedLand(_Priced):
    """The land of a plant that has no layout."""

    def setup(self) -> None:
        self.wrap(shared_land, values=self.prices)


class SharedCosts(_Priced):
    """Grid connection, balance of system and land; and array cables, if they have a price."""

    def setup(self) -> None:
        no_cables: dict[str, Any] = (
            {} if "array_cable_cost" in self.prices else {"cable_length": 0.0, "array_cable_cost": 0.0}
        )
        self.wrap(shared_costs, values=self.prices, **no_cables)
