"""What the plant earns: WACC, NPV, IRR and LCoE (after Murcia Leon et al., HyDesign).

Money is real, with no inflation or depreciation. Investment falls in year 0, all else at year ends.
"""

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.numerics import falling_root, ratio
from hybrid_mdao.inputs.schema.economics import Finance

# An optimizer needs a number where a quantity does not exist. Results show these as null.
NO_IRR = -1.0
NO_LCOE = 1e6
_LOWEST_IRR, _HIGHEST_IRR = -0.9, 100.0
_NOTHING_SOLD = 1e-3


def present_value(flows: Array, rate: Array | float) -> Array:
    """Value in year 0 of flows in years 0, 1, 2 and so on."""
    return flows @ (1 + rate) ** -jnp.arange(float(len(flows)))


def internal_rate(flows: Array) -> Array:
    """The rate at which the present value is zero, or NO_IRR."""
    pays_back = flows.sum() > 0
    lower, upper = jnp.where(pays_back, 0.0, _LOWEST_IRR), jnp.where(pays_back, _HIGHEST_IRR, 0.0)
    exists = (present_value(flows, lower) > 0) & (present_value(flows, upper) <= 0)
    return jnp.where(exists, falling_root(lambda rate: present_value(flows, rate), lower, upper), NO_IRR)


@jax.jit
def plant_finance(
    wind_capex: Array,
    solar_capex: Array,
    battery_capex: Array,
    shared_capex: Array,
    wind_opex: Array,
    solar_opex: Array,
    battery_opex: Array,
    yearly_replacement: Array,
    yearly_energy: Array,
    yearly_revenue: Array,
    yearly_penalty: Array,
    price_scale: Array,
    wind_wacc: Array,
    solar_wacc: Array,
    battery_wacc: Array,
    tax_rate: Array,
) -> Arrays:
    """Shared investment bears the mean of the three rates. LCoE leaves out tax and penalty."""
    capex = wind_capex + solar_capex + battery_capex + shared_capex
    opex = wind_opex + solar_opex + battery_opex
    mean_wacc = (wind_wacc + solar_wacc + battery_wacc) / 3
    interest = wind_wacc * wind_capex + solar_wacc * solar_capex + battery_wacc * battery_capex
    wacc = mean_wacc + ratio(interest + mean_wacc * (shared_capex - capex), capex)

    profit = (price_scale * (yearly_revenue - yearly_penalty) - opex) * (1 - tax_rate)
    cash_flow = jnp.r_[-capex, profit] - yearly_replacement
    npv = present_value(cash_flow, wacc)
    cost = present_value(jnp.r_[capex, jnp.full_like(profit, opex)] + yearly_replacement, wacc)
    energy = present_value(jnp.r_[0.0, yearly_energy], wacc)
    return {
        "capex": capex,
        "opex": opex,
        "wacc": wacc,
        "cash_flow": cash_flow,
        "npv": npv,
        "npv_over_capex": ratio(npv, capex),
        "irr": internal_rate(cash_flow),
        "lcoe": ratio(cost, jnp.where(energy > _NOTHING_SOLD, energy, 0), otherwise=NO_LCOE),
    }


class PlantFinance(JaxComponent):
    """Cash flows and the figures of merit."""

    def initialize(self) -> None:
        self.declare_block("finance", Finance)

    def setup(self) -> None:
        finance = self.options["finance"]
        yearly = dict.fromkeys(["yearly_energy", "yearly_revenue", "yearly_penalty"], finance.lifetime)
        self.wrap(
            plant_finance,
            shapes={**yearly, "yearly_replacement": finance.lifetime + 1},
            values={**finance.quantities(), "price_scale": 1.0},
        )
