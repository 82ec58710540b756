"""From yearly amounts to the cash-flow table, after the Single Owner model of NREL's System Advisor Model.

CAPEX falls in year 0 and all else at the ends of years 1 to N. Amounts are given in the money of year 1,
and the table is nominal.
"""

from dataclasses import dataclass, field
from typing import Any

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.tree_util import register_dataclass

from hybrid_mdao.disciplines.component import Arrays
from hybrid_mdao.disciplines.numerics import clip, greatest, ratio
from hybrid_mdao.schema.finance import Finance

LINES = (
    *("yearly_energy", "yearly_revenue", "yearly_contract_revenue", "yearly_load_value", "yearly_penalty"),
    *("yearly_purchases", "yearly_unserved_cost", "yearly_cycling_cost", "opex", "one_off_costs", "ebitda"),
    *(
        "capex",
        "yearly_replacement",
        "depreciation",
        "tax",
        "tax_credits",
        "cash_flow",
        "discounted_cash_flow",
    ),
    *("debt", "interest", "principal", "debt_balance", "dscr", "equity_tax", "equity_cash_flow"),
)
"""The rows of `cash_flow_table`. Purchases include the import fees, and OPEX the variable costs."""


@register_dataclass
@dataclass(frozen=True)
class Terms:
    """The part of a case's `finance` that is not differentiated. Arrays have a value for each year from 1.

    Args:
        depreciation: The share of CAPEX that is written off.
        credit_growth: The factor on the production credit; zero after its term.
        in_debt: 1 in the years in which debt is repaid.
        repayment: annuity, equal_principal, sculpted, or None for no debt.
    """

    depreciation: Any
    depreciable_share: Any
    one_off_costs: Any
    credit_growth: Any
    in_debt: Any
    repayment: str | None = field(metadata={"static": True})
    carries_losses: bool = field(metadata={"static": True})

    @classmethod
    def of(cls, finance: Finance) -> "Terms":
        ages, credit, debt = np.arange(finance.lifetime), finance.production_credit, finance.debt
        one_off = np.zeros(finance.lifetime)
        for cost in finance.one_off_costs:
            one_off[cost.year - 1] += cost.cost
        return cls(
            depreciation=np.array(finance.depreciation_schedule(), dtype=float),
            depreciable_share=float(finance.depreciable_share),
            one_off_costs=one_off,
            credit_growth=(1 + credit.escalation) ** ages * (ages < credit.years) if credit else 0.0 * ages,
            in_debt=(ages < (debt.years if debt else 0)).astype(float),
            repayment=None if debt is None else "sculpted" if debt.dscr else debt.repayment,
            carries_losses=finance.tax_losses == "carry_forward",
        )


def growth(rate: Array, years: int) -> Array:
    """The factor on an amount of year 1 in each year from 1."""
    return (1 + rate) ** jnp.arange(float(years))


def operating_lines(yearly: Arrays, fixed_opex: Array, rates: Arrays, terms: Terms) -> Arrays:
    """Nominal revenue and costs in each year from 1, and the `market_revenue` within the revenue."""
    years = len(terms.in_debt)
    inflated, on_contract = growth(rates["inflation"], years), growth(rates["contract_escalation"], years)
    on_market = rates["price_scale"] * growth(rates["price_escalation"], years)
    market = on_market * (
        yearly["yearly_revenue"] - yearly["yearly_contract_revenue"] - yearly["yearly_load_value"]
    )
    contract = rates["contract_price_scale"] * yearly["yearly_contract_revenue"]
    loads, unserved = (
        rates["load_value_scale"] * yearly[name] for name in ("yearly_load_value", "yearly_unserved_cost")
    )
    fees = rates["import_fee_scale"] * yearly["yearly_import_fees"]
    running = fixed_opex + yearly["yearly_variable_cost"]
    return {
        "market_revenue": market,
        "yearly_revenue": market
        + on_contract * contract
        + inflated * loads
        - on_market * yearly["yearly_forecast_loss"],
        "yearly_contract_revenue": on_contract * contract,
        "yearly_load_value": inflated * loads,
        "yearly_penalty": jnp.where(rates["penalty_is_contracts"], on_contract, on_market)
        * yearly["yearly_penalty"],
        "yearly_purchases": on_market * yearly["yearly_purchases"] + inflated * fees,
        "yearly_unserved_cost": inflated * unserved,
        "yearly_cycling_cost": inflated * yearly["yearly_cycling_cost"],
        "opex": growth(rates["inflation"] + rates["om_escalation"], years) * running,
        "one_off_costs": inflated * terms.one_off_costs,
    }


def ebitda_of(lines: Arrays) -> Array:
    costs = (
        "yearly_penalty",
        "yearly_purchases",
        "yearly_unserved_cost",
        "yearly_cycling_cost",
        "opex",
        "one_off_costs",
    )
    return lines["yearly_revenue"] - sum(lines[name] for name in costs)


def below_ebitda(
    ebitda: Array, capex: Array, replacement: Array, credited_energy: Array, rates: Arrays, terms: Terms
) -> Arrays:
    """Tax, credits, debt and both cash flows. `replacement` and the results run from year 0.

    Battery replacements lie outside the cover ratio, as if paid from a reserve. Where CAPEX is depreciated
    they are deducted at once; otherwise, like CAPEX, they are not deducted at all.
    """
    depreciation = capex * (1 - rates["investment_credit"] / 2) * terms.depreciation
    credits = rates.get("production_credit_price", 0.0) * terms.credit_growth * credited_energy
    credits = credits.at[0].add(rates["investment_credit"] * terms.depreciable_share * capex)
    income = ebitda - depreciation - jnp.where(terms.depreciable_share > 0, replacement[1:], 0.0)
    debt, interest, principal = _debt(ebitda, capex, rates, terms)
    tax, equity_tax = (_tax(taxable, rates["tax_rate"], terms) for taxable in (income, income - interest))
    yearly = {
        "ebitda": ebitda,
        "depreciation": depreciation,
        "tax": tax,
        "tax_credits": credits,
        "interest": interest,
        "principal": principal,
        "dscr": ratio(ebitda, interest + principal),
        "equity_tax": equity_tax,
    }
    return {name: jnp.r_[0.0, line] for name, line in yearly.items()} | {
        "debt": jnp.r_[debt, jnp.zeros_like(ebitda)],
        "debt_balance": jnp.r_[debt, jnp.r_[terms.in_debt[1:], 0.0] * (debt - jnp.cumsum(principal))],
        "cash_flow": jnp.r_[-capex, ebitda - tax + credits] - replacement,
        "equity_cash_flow": jnp.r_[debt - capex, ebitda - interest - principal - equity_tax + credits]
        - replacement,
    }


def _tax(income: Array, rate: Array, terms: Terms) -> Array:
    if not terms.carries_losses:
        return rate * income
    # With losses carried forward, the tax paid so far is that on the highest cumulative income so far.
    cumulative = jnp.r_[0.0, jnp.cumsum(income)]
    so_far = greatest(jnp.where(jnp.tri(len(cumulative), dtype=bool), cumulative, -jnp.inf))
    return rate * jnp.diff(so_far)


def _debt(ebitda: Array, capex: Array, rates: Arrays, terms: Terms) -> tuple[Array, Array, Array]:
    """The amount drawn, and the interest and the principal in each year."""
    if terms.repayment is None:
        return jnp.zeros(()), jnp.zeros_like(ebitda), jnp.zeros_like(ebitda)
    rate = rates["debt_rate"]
    discount = (1 + rate) ** -jnp.arange(1.0, len(ebitda) + 1)
    if terms.repayment == "equal_principal":
        debt = rates["debt_fraction"] * capex
        principal = debt * terms.in_debt / terms.in_debt.sum()
        return debt, rate * terms.in_debt * (debt - jnp.cumsum(principal) + principal), principal
    if terms.repayment == "annuity":
        debt, shape = rates["debt_fraction"] * capex, terms.in_debt
    else:
        shape = terms.in_debt * clip(ebitda, jnp.inf)  # A year with a loss pays nothing.
        debt = shape @ discount / rates["target_dscr"]
        if "debt_fraction" in rates:
            debt = jnp.minimum(debt, rates["debt_fraction"] * capex)
    service = shape * ratio(debt, shape @ discount)
    # The balance at the start of a year is the present value of the payments that are still to come.
    opening = jnp.cumsum((service * discount)[::-1])[::-1] / (discount * (1 + rate))
    return debt, rate * opening, service - rate * opening
