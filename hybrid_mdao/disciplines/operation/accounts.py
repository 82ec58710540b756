"""The yearly sums of energy and money that come from clearing a plant's bids."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.component import Arrays
from hybrid_mdao.disciplines.operation.bids import BidList
from hybrid_mdao.disciplines.operation.clearing import Cleared, Supply, clear, generator_flows, yearly_sums

EXPENSES = (
    *("yearly_penalty", "yearly_purchases", "yearly_import_fees"),
    *("yearly_unserved_cost", "yearly_variable_cost", "yearly_cycling_cost"),
)
FINANCE_LINES = (
    *("yearly_energy", "yearly_exports", "yearly_contract_energy"),
    *("yearly_revenue", "yearly_contract_revenue", "yearly_load_value", *EXPENSES),
)
_SUMS = (*FINANCE_LINES, "yearly_shortfall_energy", "yearly_unserved_energy", "essential_unserved")


class Accounts(NamedTuple):
    """Args:
    sums: By name, with a value for each year. Money is at the prices of year 1.
    taken: Power [MW] that is taken from each generator.
    """

    sums: Arrays
    taken: Arrays
    cleared: Cleared

    @property
    def profit(self) -> Array:
        return self.sums["yearly_revenue"] - sum(self.sums[name] for name in EXPENSES)


def settle(bids: BidList, supply: Supply, battery_flow: Array, cycling_cost: Array | float = 0.0) -> Accounts:
    """`battery_flow` [MW] has a row for each year, and `cycling_cost` is per MWh discharged."""
    cleared = clear(bids, supply, battery_flow)
    sums = dict.fromkeys(_SUMS, jnp.zeros(len(battery_flow))) | yearly_sums(bids, supply, cleared)
    sums["yearly_cycling_cost"] = (
        cycling_cost * bids.step * jnp.where(battery_flow > 0, battery_flow, 0).sum(axis=1)
    )
    return Accounts(sums, generator_flows(bids, supply, cleared), cleared)


def settle_existing(bids: BidList, supply: Supply, grid_limit: float, like: Array) -> Accounts:
    """The existing generators alone, on the connection that they have. `like` gives the years and steps."""
    return settle(bids, supply._replace(grid_limit=jnp.asarray(grid_limit)), jnp.zeros_like(like))
