"""CAPEX and OPEX (after Murcia Leon et al., HyDesign).

Every price is an input, so a script can change it or differentiate with respect to it.
"""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.economics.turbine_cost import turbine_cost
from hybrid_mdao.disciplines.numerics import clip, ratio
from hybrid_mdao.schema.costs import Costs
from hybrid_mdao.schema.generators import SeriesGenerator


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
        "turbine_cost_scale": scale,
    }


@jax.jit
def real_turbine_costs(
    turbine: Array,
    wind_capacity: Array,
    wind_aep: Array,
    usual: Arrays,
    turbine_price_scale: Array,
    wind_civil_cost: Array,
    wind_fixed_om: Array,
    wind_variable_om: Array,
    own_prices: Array,
    shares: Array | None,
) -> Arrays:
    """A real turbine's price is never scaled. `own_prices` is NaN for a type that has the `usual` one.

    A mixed fleet has each type's share of the capacity in `shares`; otherwise `turbine` numbers the one type.
    """
    own = turbine_price_scale * jnp.nan_to_num(own_prices)
    prices = jnp.where(jnp.isnan(own_prices), usual.get("price", 0.0), own)
    price = prices.at[jnp.round(turbine).astype(int)].get(mode="clip") if shares is None else shares @ prices
    return {
        "wind_capex": (price + wind_civil_cost) * wind_capacity,
        "wind_opex": wind_fixed_om * wind_capacity + wind_variable_om * wind_aep,
        "turbine_cost_scale": jnp.ones(()),
    }


@jax.jit
def solar_costs(
    solar_ac: Array,
    solar_dc: Array,
    solar_module_cost: Array,
    solar_installation_cost: Array,
    solar_inverter_cost: Array,
    solar_fixed_om: Array,
    solar_plant_cost: Array,
    solar_plant_om: Array,
) -> Arrays:
    return {
        "solar_capex": (solar_module_cost + solar_installation_cost) * solar_dc
        + (solar_inverter_cost + solar_plant_cost) * solar_ac,
        "solar_opex": solar_fixed_om * solar_dc + solar_plant_om * solar_ac,
    }


@partial(jax.jit, static_argnames=("lifetime", "replacements"))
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
    battery_power_om: Array,
    battery_price_decline: Array,
    lifetime: int,
    replacements: str,
) -> Arrays:
    """A replacement buys new cells only, at the price of its day."""

    def cells(age: Array | float) -> Array:
        return battery_energy_cost * battery_energy * (1 - battery_price_decline) ** age

    ages, replaced = battery_ages[1:], battery_installed[1:]
    capex = cells(0.0) + (battery_power_cost + battery_plant_cost + battery_control_cost) * battery_power
    yearly = jnp.zeros(lifetime + 1)
    if replacements == "when_due":
        # Each purchase is shared between the two nearest year ends, and the last battery's unused life is
        # credited, so that NPV does not jump as a replacement crosses a year end or the end of the life.
        nearness = jnp.maximum(1 - jnp.abs(jnp.arange(lifetime + 1)[:, None] - ages), 0)
        yearly = (nearness @ (replaced * cells(ages))).at[-1].add(-battery_life_left * cells(float(lifetime)))
    elif replacements == "in_capex":
        capex += replaced @ cells(jnp.floor(ages))
    opex = battery_om * battery_energy + battery_power_om * battery_power
    return {"battery_capex": capex, "battery_opex": opex, "yearly_replacement": yearly}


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
    land_rent: Array,
    array_cable_cost: Array,
    cable_cost: Array,
    cable_price_scale: Array,
    import_limit: float,
    existing_connection: float,
    existing_land: float,
) -> Arrays:
    """The connection is sized for the larger of export and import. What is there is not bought again."""
    needed = jnp.where(import_limit > grid_limit, import_limit, grid_limit)
    connection, new_land = clip(needed - existing_connection, jnp.inf), clip(land - existing_land, jnp.inf)
    capex = (balance_of_system_cost + grid_connection_cost) * connection + land_cost * new_land
    capex += array_cable_cost * cable_length + cable_price_scale * cable_cost
    return {"shared_capex": capex, "shared_opex": land_rent * new_land}


@partial(jax.jit, static_argnames="name")
def series_costs(given: Arrays, fixed_size: float, name: str) -> Arrays:
    size = given.get("size", fixed_size)
    return {f"{name}_capex": given["unit_capex"] * size, f"{name}_opex": given["fixed_om"] * size}


class _Priced(JaxComponent):
    def initialize(self) -> None:
        self.declare_block("costs", Costs)

    @property
    def prices(self) -> dict[str, float]:
        return self.options["costs"].quantities()


class WindCosts(_Priced):
    """The wind farm's CAPEX and OPEX."""

    def initialize(self) -> None:
        super().initialize()
        self.declare_data(
            "turbine_prices",
            list,
            default=None,
            desc="Per MW, or None, for each real turbine that `turbine` numbers",
        )
        self.declare_data("capacity_shares", np.ndarray, default=None, desc="Of each type, in a mixed fleet")

    def setup(self) -> None:
        if own_prices := self.options["turbine_prices"]:
            values = self.prices | {"turbine": 0.0, "turbine_price_scale": 1.0}
            self.wrap(
                real_turbine_costs,
                values=values,
                bundles={"usual": {"price": "wind_turbine_cost"} if None in own_prices else {}},
                shares=self.options["capacity_shares"],
                own_prices=jnp.array(
                    [jnp.nan if price is None else price for price in own_prices], dtype=float
                ),
            )
            return
        reference = self.options["costs"].reference_turbine
        per_mw = turbine_cost(**reference.quantities()) / reference.rated_power
        self.wrap(wind_costs, values=self.prices, reference_cost_per_mw=per_mw)


class SolarCosts(_Priced):
    """The PV plant's CAPEX and OPEX."""

    def setup(self) -> None:
        self.wrap(solar_costs, values=self.prices)


class BatteryCosts(_Priced):
    """The battery's CAPEX, OPEX and replacements."""

    def initialize(self) -> None:
        super().initialize()
        self.options.declare("lifetime", 25, types=int, desc="Years of operation")
        self.options.declare("max_batteries", 5, types=int, desc="Batteries allowed over the life")

    def setup(self) -> None:
        self.wrap(
            battery_costs,
            shapes=dict.fromkeys(["battery_ages", "battery_installed"], self.options["max_batteries"]),
            values=self.prices,
            lifetime=self.options["lifetime"],
            replacements=self.options["costs"].battery_replacements,
        )


class SharedLand(_Priced):
    """The land of a plant that has no layout."""

    def setup(self) -> None:
        self.wrap(shared_land, values=self.prices)


class SharedCosts(_Priced):
    """Grid connection, balance of system and land; and array cables, if they have a price."""

    def initialize(self) -> None:
        super().initialize()
        number = (int, float)
        self.options.declare("import_limit", 0.0, types=number, desc="[MW]")
        self.options.declare("existing_connection", 0.0, types=number, desc="Already paid for [MW]")
        self.options.declare("existing_land", 0.0, types=number, desc="Already paid for [km2]")
        self.options.declare("takes_land", True, types=bool, desc="False leaves out the input `land`")
        self.options.declare("cable_types", False, types=bool, desc="True adds the input `cable_cost`")

    def setup(self) -> None:
        fixed: dict[str, Any] = {
            name: float(self.options[name])
            for name in ("import_limit", "existing_connection", "existing_land")
        }
        if "array_cable_cost" not in self.prices:
            fixed |= {"cable_length": 0.0, "array_cable_cost": 0.0}
        if not self.options["cable_types"]:
            fixed |= {"cable_cost": 0.0, "cable_price_scale": 0.0}
        if not self.options["takes_land"]:
            fixed |= {"land": 0.0}
        self.wrap(shared_costs, values=self.prices | {"cable_price_scale": 1.0}, **fixed)


class SeriesCosts(JaxComponent):
    """CAPEX and fixed OPEX of a generator that is given as a series."""

    def initialize(self) -> None:
        self.options.declare("generator_name", types=str, desc="The name in its variables")
        self.declare_block("generator", SeriesGenerator)
        self.options.declare("size", 0.0, types=(int, float), desc="Rating [MW] of one that has no profile")

    def setup(self) -> None:
        name, generator = self.options["generator_name"], self.options["generator"]
        inputs = ["unit_capex", "fixed_om", *([] if generator.profile is None else ["size"])]
        self.wrap(
            series_costs,
            values={f"{name}_unit_capex": generator.capex, f"{name}_fixed_om": generator.fixed_om},
            bundles={"given": {key: f"{name}_{key}" for key in inputs}},
            fixed_size=float(self.options["size"]),
            name=name,
        )
