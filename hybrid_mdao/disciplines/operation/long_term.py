"""Operation over the whole life: the battery follows its plans, and the bids are cleared."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.numerics import ratio
from hybrid_mdao.disciplines.operation.accounts import FINANCE_LINES, Accounts, settle, settle_existing
from hybrid_mdao.disciplines.operation.battery_flow import Store, follow_plan, usable_in_the_cold
from hybrid_mdao.disciplines.operation.bids import BidList
from hybrid_mdao.disciplines.operation.clearing import Supply, flow_range
from hybrid_mdao.disciplines.operation.dispatch import OperationComponent


def lifetime_flow(
    plan: Array, capacity: Array, power: Array, energy: Array, supply: Supply, store: Store, bids: BidList
) -> Array:
    """Battery power [MW] by year and step, for a battery of this rated `power` [MW] and `energy` [MWh]."""
    most_in, most_out = flow_range(bids, supply)
    # A plan on the rating must keep its own derivative, so the limit is a rounding error above it.
    most_out = jnp.minimum(most_out, power) * (1 + 1e-9)
    return jax.lax.cond(
        energy > 0,
        lambda: follow_plan(plan, most_in, most_out, capacity, store.start_level * energy, store, bids.step),
        lambda: jnp.zeros_like(capacity),
    )


@partial(jax.jit, static_argnames=("backups", "credited", "wear_is_cash", "repeats"))
def long_term_operation(
    generation: Arrays,
    variable_om: Arrays,
    plans: Arrays,
    battery_health: Array,
    battery_power: Array,
    battery_energy: Array,
    grid_limit: Array,
    store: Store,
    usable_share: Array,
    bids: BidList,
    existing: tuple[BidList, float] | None,
    backups: tuple[str, ...],
    credited: tuple[str, ...],
    wear_is_cash: bool,
    repeats: int,
) -> Arrays:
    """`plans` holds `first_year`, or else `each_year`. The life is the given years, `repeats` times over.

    Beside `existing`, the yearly lines are the addition's.
    """
    generation = jax.tree.map(jnp.atleast_2d, generation)
    supply, (years, size) = Supply(generation, variable_om, grid_limit), battery_health.shape
    if "each_year" in plans:
        plan, health = plans["each_year"], battery_health.mean(axis=1, keepdims=True)
    else:
        plan, health = plans["first_year"], battery_health
    capacity = battery_energy * health * usable_share
    flow = lifetime_flow(plan, capacity, battery_power, battery_energy, supply, store, bids)
    whole = settle(bids, supply, flow, store.cycling_cost if wear_is_cash else 0.0)

    def curtailed(accounts: Accounts, names: set[str]) -> Array:
        unused = sum((generation[name] - accounts.taken[name]).sum() for name in sorted(names - {*backups}))
        return bids.step * jnp.maximum(unused, 0.0) / years

    def lines(accounts: Accounts) -> Arrays:
        earning = sum(
            (accounts.taken[name].sum(axis=1) for name in credited if name in accounts.taken),
            jnp.zeros(years),
        )
        return {name: accounts.sums[name] for name in FINANCE_LINES} | {
            "yearly_credited_energy": bids.step * earning
        }

    outputs = lines(whole) | {
        "yearly_profit": whole.profit,
        "yearly_unserved_energy": whole.sums["yearly_unserved_energy"],
        "yearly_shortfall_energy": whole.sums["yearly_shortfall_energy"],
        "lifetime_unserved_energy": repeats * whole.sums["essential_unserved"].sum(),
        "aep": whole.sums["yearly_energy"].mean(),
        "curtailment": curtailed(whole, set(generation)),
        "penalty": repeats * whole.sums["yearly_penalty"].sum(),
        "grid_utilization": ratio(whole.sums["yearly_exports"].mean(), grid_limit * size * bids.step),
        "generated_energy": bids.step
        * sum(power.sum() for power in whole.taken.values())
        / jnp.float64(years),
        "battery_loss": -bids.step * flow.sum() / years,
        "battery_cycles": ratio(bids.step * jnp.maximum(flow, 0).sum() / years, battery_energy),
    }
    if existing:
        alone = settle_existing(existing[0], supply, existing[1], flow)
        outputs |= {name: outputs[name] - line for name, line in lines(alone).items()}
        outputs |= {
            "existing_yearly_profit": alone.profit,
            "existing_aep": alone.sums["yearly_energy"].mean(),
            "added_aep": outputs["yearly_energy"].mean(),
            "added_curtailment": curtailed(whole, set(alone.taken)) - curtailed(alone, set(alone.taken)),
        }
    return {name: jnp.tile(value, repeats) if value.ndim else value for name, value in outputs.items()}


class LongTermOperation(OperationComponent, JaxComponent):
    """Energy, revenue and costs in each year of the life, at the prices of year 1.

    Beside existing generators, the yearly lines are those of the addition: the whole plant's less theirs.
    """

    def initialize(self) -> None:
        super().initialize()
        self.declare_data("temperature", np.ndarray, desc="Of the battery in each step [degC]")
        self.options.declare(
            "replanned",
            False,
            types=bool,
            desc="Follow lifetime_battery_flow, not the first year's battery_flow",
        )
        self.options.declare(
            "periods_across_years", True, types=bool, desc="Whether peak weeks run on at New Year"
        )
        self.options.declare(
            "years_alike",
            False,
            types=bool,
            desc="Nothing ages or changes, and each year's plan ends where it began, so one year will do",
        )

    def setup(self) -> None:
        trading, battery = self.options["trading"], self.options["battery"]
        lifetime, usable_share = trading.finance.lifetime, usable_in_the_cold(self.options["temperature"])
        # The cold can keep a battery from its plan, and it then starts the next year at another level.
        one_year = self.options["years_alike"] and bool(usable_share.min() == 1)
        years = np.arange(1 if one_year else lifetime)
        alone, credit = trading.existing_alone(), trading.finance.production_credit
        across = self.options["periods_across_years"]
        new = [generator.name for generator in trading.generators if not generator.existing]
        plans = (
            {"each_year": "lifetime_battery_flow"}
            if self.options["replanned"]
            else {"first_year": "battery_flow"}
        )
        generation = {
            generator.name: generator.power if one_year else generator.lifetime_power
            for generator in trading.generators
        }
        over_life = (len(years), trading.size)
        as_new = {"battery_health": np.ones(over_life)} if one_year else {}
        self.wrap(
            long_term_operation,
            shapes={
                "generation": trading.size if one_year else over_life,
                "battery_health": over_life,
                "lifetime_battery_flow": over_life,
                "battery_flow": trading.size,
            },
            values=self.start_values,
            bundles={"generation": generation, "variable_om": self.variable_om_inputs, "plans": plans},
            store=Store.of(battery),
            usable_share=usable_share,
            bids=trading.bids(years, across),
            existing=(alone.bids(years, across), trading.market.grid_limit) if alone.generators else None,
            backups=trading.backups,
            credited=tuple(credit.generators or new) if credit else (),
            wear_is_cash=battery.ageing == "none",
            repeats=lifetime // len(years),
            **as_new,
        )
