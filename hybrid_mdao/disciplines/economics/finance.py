"""What the plant earns: NPV, IRR, LCoE, debt cover, payback and the break-even price."""

from functools import partial

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.economics.cash_flows import (
    LINES,
    Terms,
    below_ebitda,
    ebitda_of,
    growth,
    operating_lines,
)
from hybrid_mdao.disciplines.numerics import falling_root, least, ratio
from hybrid_mdao.schema.finance import Finance
from hybrid_mdao.schema.market import Market

NO_IRR, NO_PRICE, NO_PAYBACK = -1.0, 1e6, 1e3
MISSING = {
    "irr": NO_IRR,
    "equity_irr": NO_IRR,
    "lcoe": NO_PRICE,
    "break_even_price": NO_PRICE,
    "payback": NO_PAYBACK,
}
"""An optimizer needs a number where a quantity does not exist. Results show these as null."""
_LOWEST_IRR, _HIGHEST_IRR = -0.9, 100.0
_NOTHING_SOLD = 1e-3
_SCALES = ("price_scale", "contract_price_scale", "import_fee_scale", "load_value_scale")
_REQUIRED_LINES = ("yearly_energy", "yearly_revenue", "yearly_penalty")
_OPTIONAL_LINES = (
    *("yearly_exports", "yearly_contract_energy", "yearly_credited_energy", "yearly_contract_revenue"),
    *("yearly_load_value", "yearly_purchases", "yearly_import_fees", "yearly_unserved_cost"),
    *("yearly_variable_cost", "yearly_cycling_cost", "yearly_forecast_loss"),
)


def present_value(flows: Array, rate: Array | float) -> Array:
    """Value in year 0 of flows in years 0, 1, 2 and so on."""
    return flows @ (1 + rate) ** -jnp.arange(float(len(flows)))


def internal_rate(flows: Array) -> Array:
    """A rate at which the present value is zero, or NO_IRR."""
    pays_back = flows.sum() > 0
    lower, upper = jnp.where(pays_back, 0.0, _LOWEST_IRR), jnp.where(pays_back, _HIGHEST_IRR, 0.0)
    exists = (present_value(flows, lower) > 0) & (present_value(flows, upper) <= 0)
    return jnp.where(exists, falling_root(lambda rate: present_value(flows, rate), lower, upper), NO_IRR)


def payback(flows: Array) -> Array:
    """The time [years] after which the running sum stays above zero, with each year's flow spread evenly."""
    running = jnp.cumsum(flows)
    last_short = jnp.where(running < 0, jnp.arange(len(flows)), 0).max()
    years = last_short + ratio(
        jnp.maximum(-running[last_short], 0), flows[jnp.minimum(last_short + 1, len(flows) - 1)]
    )
    return jnp.where(running[-1] >= 0, years, NO_PAYBACK)


def blended_wacc(capex: Arrays, rates: Arrays) -> Array:
    """Each technology's rate by its CAPEX; other CAPEX bears the mean of the three (Murcia Leon et al.)."""
    own = {name: rates[f"{name}_wacc"] for name in ("wind", "solar", "battery")}
    mean = sum(own.values()) / len(own)
    return mean + ratio(
        sum((rate - mean) * capex.get(name, 0.0) for name, rate in own.items()), sum(capex.values())
    )


@partial(jax.jit, static_argnames=("target_year", "contract"))
def plant_finance(
    capex_parts: Arrays,
    opex_parts: Arrays,
    yearly: Arrays,
    yearly_replacement: Array,
    rates: Arrays,
    terms: Terms,
    target_irr: float | None,
    target_year: int,
    contract: str | None,
) -> Arrays:
    """`contract` is ppa, delivery or None.

    LCoE is in the money of year 1, without tax, debt and penalties.
    """
    capex, fixed_opex = jnp.asarray(sum(capex_parts.values())), jnp.asarray(sum(opex_parts.values()))
    rates = rates | {"penalty_is_contracts": jnp.asarray(contract == "delivery")}
    real_rate = rates["discount_rate"] if "discount_rate" in rates else blended_wacc(capex_parts, rates)
    rate, equity_rate = (
        real + rates["inflation"] * (1 + real) for real in (real_rate, rates.get("equity_rate", real_rate))
    )
    inflated = growth(rates["inflation"], len(terms.in_debt))
    replacement = jnp.r_[1.0, inflated] * yearly_replacement
    lines = operating_lines(yearly, fixed_opex, rates, terms)
    ebitda = ebitda_of(lines)
    financed = partial(
        below_ebitda,
        capex=capex,
        replacement=replacement,
        credited_energy=yearly["yearly_credited_energy"],
        rates=rates,
        terms=terms,
    )
    table = {name: jnp.r_[0.0, line] for name, line in lines.items()} | financed(ebitda)
    table["yearly_energy"], table["yearly_replacement"] = jnp.r_[0.0, yearly["yearly_energy"]], replacement
    table["capex"] = jnp.r_[capex, jnp.zeros_like(ebitda)]
    table["discounted_cash_flow"] = table["cash_flow"] * (1 + rate) ** -jnp.arange(len(ebitda) + 1.0)

    # The break-even price takes the place of the contract's price, or else of the market's for all exports.
    if contract:
        earned, volume = lines["yearly_contract_revenue"], yearly["yearly_contract_energy"]
    else:
        earned, volume = lines["market_revenue"], yearly["yearly_exports"]
    volume = volume * growth(rates["contract_escalation" if contract else "price_escalation"], len(ebitda))

    def shortfall_at(price: Array | float) -> Array:
        flows = financed(ebitda - earned + price * volume)["equity_cash_flow"][: target_year + 1]
        return -present_value(flows, equity_rate if target_irr is None else target_irr)

    has_price = (volume.sum() > _NOTHING_SOLD) & (shortfall_at(-NO_PRICE) > 0) & (shortfall_at(NO_PRICE) < 0)
    spent = (
        "capex",
        "opex",
        "yearly_replacement",
        "one_off_costs",
        "yearly_purchases",
        "yearly_cycling_cost",
    )
    cost = present_value(jnp.asarray(sum(table[name] for name in spent)), rate)
    energy = present_value(jnp.r_[0.0, inflated * yearly["yearly_energy"]], rate)
    npv = present_value(table["cash_flow"], rate)
    outputs = {
        "capex": capex,
        "opex": lines["opex"][0],
        "wacc": real_rate,
        "cash_flow_table": jnp.stack([table[name] for name in LINES]),
        "cash_flow": table["cash_flow"],
        "discounted_cash_flow": table["discounted_cash_flow"],
        "npv": npv,
        "npv_over_capex": ratio(npv, capex),
        "irr": internal_rate(table["cash_flow"]),
        "lcoe": ratio(cost, jnp.where(energy > _NOTHING_SOLD, energy, 0), otherwise=NO_PRICE),
        "payback": payback(table["cash_flow"]),
        "debt": table["debt"][0],
        "equity_npv": present_value(table["equity_cash_flow"], equity_rate),
        "equity_irr": internal_rate(table["equity_cash_flow"]),
        "break_even_price": jnp.where(has_price, falling_root(shortfall_at, -NO_PRICE, NO_PRICE), NO_PRICE),
    }
    if terms.repayment:
        outputs["min_dscr"] = least(jnp.where(terms.in_debt > 0, table["dscr"][1:], jnp.inf))
    return outputs


class PlantFinance(JaxComponent):
    """The cash-flow table and the figures of merit, from each part's CAPEX and OPEX and the yearly lines."""

    def initialize(self) -> None:
        self.declare_block("finance", Finance)
        self.declare_block("market", Market, default=None)
        self.options.declare("generators", ["wind", "solar"], types=list, desc="Names of the new generators")

    def setup(self) -> None:
        finance, market = self.options["finance"], self.options["market"] or Market(grid_limit=0)
        parts, target = [*self.options["generators"], "battery", "shared"], finance.target_irr
        rates = finance.quantities() | market.escalations(finance.inflation) | dict.fromkeys(_SCALES, 1.0)
        self.wrap(
            plant_finance,
            shapes={"yearly": finance.lifetime, "yearly_replacement": finance.lifetime + 1},
            values=rates | dict.fromkeys([*_OPTIONAL_LINES, "shared_opex"], 0.0),
            bundles={
                "capex_parts": {name: f"{name}_capex" for name in parts},
                "opex_parts": {name: f"{name}_opex" for name in parts},
                "yearly": {name: name for name in (*_REQUIRED_LINES, *_OPTIONAL_LINES)},
                "rates": {name: name for name in rates},
            },
            terms=Terms.of(finance),
            target_irr=target and target.rate,
            target_year=(target and target.year) or finance.lifetime,
            contract="delivery" if market.delivery else "ppa" if market.ppa else None,
        )
