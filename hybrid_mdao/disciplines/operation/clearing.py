"""Clearing a list of bids in merit order, given what the battery does."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.component import Arrays
from hybrid_mdao.disciplines.numerics import clip, ratio
from hybrid_mdao.disciplines.operation.bids import Bid, BidList

# They narrow the value of a delivery to a few millionths of the penalty.
_BISECTIONS = 18


class Supply(NamedTuple):
    """The part of the bids that depends on the design.

    Args:
        generation: Available power [MW] by generator, with a row for each year.
        variable_om: By generator, for those that have one [currency/MWh].
    """

    generation: Arrays
    variable_om: Arrays
    grid_limit: Array


class Cleared(NamedTuple):
    """Each bid's power and limit [MW], and the obligation's shortfall [MWh] by period if there is one."""

    flows: list[Array]
    limits: list[Array]
    shortfall: Array | None


def limit_of(bid: Bid, supply: Supply) -> Array:
    if bid.generators:
        return jnp.asarray(sum(supply.generation[name] for name in bid.generators))
    return supply.grid_limit if bid.limit is None else bid.limit


def flow_range(bids: BidList, supply: Supply) -> tuple[Array, Array]:
    """The most power [MW] that the bids can give to the battery, and the most that they can take from it."""
    given = sum(limit_of(bid, supply) for bid in bids.bids if bid.supplies)
    on_site = sum(limit_of(bid, supply) for bid in bids.bids if not (bid.supplies or bid.exports))
    exported = supply.grid_limit if any(bid.exports for bid in bids.bids) else 0.0
    return jnp.asarray(given), jnp.asarray(on_site + exported)


def clear(bids: BidList, supply: Supply, battery_flow: Array) -> Cleared:
    """The most profitable flows that balance `battery_flow` [MW], which has a row for each year."""
    obligation = bids.obligation
    if obligation is None:
        return Cleared(*_in_merit_order(bids, supply, battery_flow, 0.0), None)
    required = obligation.required + obligation.hours_at_limit * supply.grid_limit

    def delivered(flows: list[Array]) -> Array:
        counted = sum(
            bid.weight * flow for bid, flow in zip(bids.bids, flows, strict=True) if bid.weight is not None
        )
        power, period = jnp.ravel(counted), obligation.period.ravel()
        return bids.step * jax.ops.segment_sum(power, period, len(required), indices_are_sorted=True)

    def at_value(value: Array) -> tuple[list[Array], list[Array]]:
        return _in_merit_order(bids, supply, battery_flow, value[obligation.period])

    def halve(_: int, ends: tuple[Array, Array]) -> tuple[Array, Array]:
        middle = (ends[0] + ends[1]) / 2
        short = delivered(at_value(middle)[0]) < required
        return jnp.where(short, middle, ends[0]), jnp.where(short, ends[1], middle)

    if obligation.changes_order:
        # In each period a delivery is worth the least that meets the obligation, and at most the penalty.
        # Just below that value too little is delivered and just above it enough, so the two are blended.
        highest = obligation.penalty * obligation.growth
        low, high = jax.lax.fori_loop(0, _BISECTIONS, halve, (jnp.zeros_like(highest), highest))
        (below, limits), (above, _) = at_value(low), at_value(high)
        least = delivered(below)
        further = delivered(above) - least
        share = clip(ratio(required - least, jnp.where(further > 1e-9, further, 0.0)), 1.0)[obligation.period]
        flows = [less + share * (more - less) for less, more in zip(below, above, strict=True)]
    else:
        flows, limits = _in_merit_order(bids, supply, battery_flow, 0.0)
    missing = required - delivered(flows)
    return Cleared(flows, limits, jnp.where(missing > 0, missing, 0.0))


def _in_merit_order(
    bids: BidList, supply: Supply, battery_flow: Array, delivery_value: Array | float
) -> tuple[list[Array], list[Array]]:
    """A bid supplies what dearer demand lacks after cheaper supply, or takes what that demand leaves."""
    listed = bids.bids
    prices = [_price_of(bid, bids, supply, delivery_value) for bid in listed]

    def is_cheaper(one: int, other: int) -> Array:
        return prices[one] <= prices[other] if one < other else prices[one] < prices[other]

    asked = [limit_of(bid, supply) for bid in listed]
    limits = list(asked)
    exporting = [index for index, bid in enumerate(listed) if bid.exports]
    for index in exporting if len(exporting) > 1 else ():
        taken = sum(
            jnp.where(is_cheaper(index, other), asked[other], 0.0) for other in exporting if other != index
        )
        limits[index] = clip(supply.grid_limit - taken, asked[index])
    flows = []
    for index, bid in enumerate(listed):
        surplus = battery_flow
        for other, rival in enumerate(listed):
            if other != index and rival.supplies:
                surplus = surplus + jnp.where(is_cheaper(other, index), limits[other], 0.0)
            elif other != index:
                surplus = surplus - jnp.where(is_cheaper(index, other), limits[other], 0.0)
        flows.append(clip(-surplus if bid.supplies else surplus, limits[index]))
    return flows, asked


def _price_of(bid: Bid, bids: BidList, supply: Supply, delivery_value: Array | float) -> Array:
    price = bid.price
    if bid.priced_by:
        price = price + bids.om_growth * supply.variable_om[bid.priced_by]
    if bid.weight is not None:
        price = price + (-1 if bid.supplies else 1) * bid.weight * delivery_value
    return price


def yearly_sums(bids: BidList, supply: Supply, cleared: Cleared) -> Arrays:
    """Each year's energy and money, by the names that the bids give, with the obligation's penalty."""
    sums: Arrays = {}

    def add(name: str, per_step: Array) -> None:
        sums[name] = sums.get(name, 0.0) + bids.step * per_step.sum(axis=-1)

    for bid, flow, limit in zip(bids.bids, cleared.flows, cleared.limits, strict=True):
        for name, per_energy in bid.yearly.items():
            add(name, per_energy * flow)
        for name, per_energy in bid.yearly_if_unused.items():
            add(name, per_energy * (limit - flow))
        if bid.priced_by:
            add("yearly_variable_cost", supply.variable_om[bid.priced_by] * flow)
    if (obligation := bids.obligation) and cleared.shortfall is not None:
        blank = jnp.zeros(len(cleared.flows[0]))
        sums["yearly_shortfall_energy"] = blank.at[obligation.year].add(cleared.shortfall)
        sums["yearly_penalty"] = blank.at[obligation.year].add(obligation.penalty * cleared.shortfall)
    return sums


def generator_flows(bids: BidList, supply: Supply, cleared: Cleared) -> Arrays:
    """The power [MW] that is taken from each generator."""
    return {
        name: flow if len(bid.generators) == 1 else ratio(flow, limit) * supply.generation[name]
        for bid, flow, limit in zip(bids.bids, cleared.flows, cleared.limits, strict=True)
        for name in bid.generators
    }
