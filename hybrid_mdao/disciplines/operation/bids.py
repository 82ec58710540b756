"""What a plant can do with power in each time step: a list of bids to supply it or to take it.

Generators, imports, exports, loads and contracts are all bids. They meet only in their step's power balance,
so the plan, the years that follow it and a plant with no battery all clear the same list.
An array has a column for each step and a row for each year, or one row that holds for all years.
"""

from dataclasses import dataclass, field
from typing import Any

from jax.tree_util import register_dataclass


def _static(default: Any) -> Any:
    """A field that is part of the list's structure, for which JAX compiles."""
    return field(default=default, metadata={"static": True})


@register_dataclass
@dataclass(frozen=True, eq=False)
class Bid:
    """An offer to supply or take any power up to a limit.

    Args:
        price: The cost of each MWh supplied, or the value of each MWh taken, in the money of year 1.
        limit: [MW]. None if only the generators or the connection limit it.
        yearly: What each MWh that flows adds to each of the plant's yearly sums, by the sum's name.
        yearly_if_unused: The same for each MWh of the limit that does not flow.
        weight: What each MWh that flows counts towards the obligation, if it counts.
        generators: Those whose available power is the limit. They are curtailed in proportion.
        priced_by: The generator whose input `variable_om` is added to the price.
        exports: Whether it shares the grid connection's limit with the other bids that export.
    """

    price: Any
    limit: Any = None
    yearly: dict[str, Any] = field(default_factory=dict)
    yearly_if_unused: dict[str, Any] = field(default_factory=dict)
    weight: Any = None
    name: str = _static("")
    supplies: bool = _static(False)
    generators: tuple[str, ...] = _static(())
    priced_by: str | None = _static(None)
    exports: bool = _static(False)


@register_dataclass
@dataclass(frozen=True, eq=False)
class Obligation:
    """Energy that must be delivered in each settlement period, with a penalty for each MWh that is missing.

    Args:
        period: The period of each step, rising from 0 through all the years.
        required: Energy [MWh] by period, besides `hours_at_limit` [h] at the grid limit.
        penalty: By period, at the prices of year 1; `growth` is its factor in real money.
        year: By period, the year in which the penalty is booked.
        changes_order: Whether the penalty can change the order in which the bids are cleared.
    """

    period: Any
    required: Any
    hours_at_limit: Any
    penalty: Any
    growth: Any
    year: Any
    changes_order: bool = _static(True)


@register_dataclass
@dataclass(frozen=True, eq=False)
class BidList:
    """The bids of some years. At equal prices, an earlier bid supplies first and takes last.

    Args:
        step: Length of a step [h].
        om_growth: By year, the factor on `variable_om` in real money.
    """

    bids: tuple[Bid, ...]
    obligation: Obligation | None
    step: Any
    om_growth: Any
