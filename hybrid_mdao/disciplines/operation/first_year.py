"""Every flow of the new plant in its first year, given the battery's plan."""

from functools import partial

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.operation.accounts import FINANCE_LINES, settle, settle_existing
from hybrid_mdao.disciplines.operation.battery_flow import Store
from hybrid_mdao.disciplines.operation.bids import BidList
from hybrid_mdao.disciplines.operation.clearing import Supply
from hybrid_mdao.disciplines.operation.dispatch import OperationComponent

_FLOW_OF_BID = {"import": "imported_power", "contract": "contract_power"}


@partial(jax.jit, static_argnames="backups")
def planned_flows(
    state_of_charge: Array,
    generation: Arrays,
    variable_om: Arrays,
    grid_limit: Array,
    store: Store,
    bids: BidList,
    existing: tuple[BidList, float] | None,
    backups: tuple[str, ...],
) -> Arrays:
    """`existing` has the bids and the grid limit of the plant before the addition, if there is one."""
    supply = Supply({name: power[None] for name, power in generation.items()}, variable_om, grid_limit)
    flow = store.planned_flow(state_of_charge, bids.step)[None]
    accounts, idle = settle(bids, supply, flow, store.cycling_cost), jnp.zeros_like(flow)
    flows = list(zip(bids.bids, accounts.cleared.flows, strict=True))
    outputs = {
        "battery_flow": flow,
        "sold_power": sum((power for bid, power in flows if bid.exports), idle),
        "imported_power": idle,
        "curtailed_power": sum(
            (generation[n] - power for n, power in accounts.taken.items() if n not in backups), idle
        ),
        "dispatch_profit": accounts.profit,
        "exported_energy": accounts.sums["yearly_exports"],
        "unserved_energy": accounts.sums["yearly_unserved_energy"],
        "shortfall_energy": accounts.sums["yearly_shortfall_energy"],
    }
    outputs |= {f"{name}_dispatch": power for name, power in accounts.taken.items()}
    for bid, power in flows:
        if not (bid.generators or bid.name == "export"):
            outputs[_FLOW_OF_BID.get(bid.name, bid.name)] = power
    outputs["imported_energy"] = bids.step * outputs["imported_power"].sum(axis=1)
    if existing:
        outputs["existing_profit"] = settle_existing(existing[0], supply, existing[1], flow).profit
    outputs["first_year_accounts"] = jnp.stack([accounts.sums[name] for name in FINANCE_LINES], axis=1)
    return {name: value[0] for name, value in outputs.items()}


class PlannedFlows(OperationComponent, JaxComponent):
    """The flows and the profit that go with the planned state of charge, with the bids in merit order.

    Power that a backup generator is not asked for does not count as curtailed.
    """

    def setup(self) -> None:
        trading = self.options["trading"]
        alone = trading.existing_alone()
        generation = {generator.name: generator.power for generator in trading.generators}
        self.wrap(
            planned_flows,
            shapes={"state_of_charge": trading.size, "generation": trading.size},
            values=self.start_values,
            bundles={"generation": generation, "variable_om": self.variable_om_inputs},
            store=Store.of(self.options["battery"]),
            bids=trading.bids([0]),
            existing=(alone.bids([0]), trading.market.grid_limit) if alone.generators else None,
            backups=trading.backups,
        )
