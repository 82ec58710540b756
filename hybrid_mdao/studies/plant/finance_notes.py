"""What the user should know before trusting a plant's money."""

from typing import Any

import numpy as np
import openmdao.api as om
import pandas as pd

from hybrid_mdao.common.notes import assume, warn, warn_infeasible
from hybrid_mdao.glossary import quantity_of
from hybrid_mdao.schema.costs import COST_SETS
from hybrid_mdao.schema.sizing import PlantCase
from hybrid_mdao.studies.base import scalars
from hybrid_mdao.studies.plant.sensitivities import free_inputs

# For each price, the amount that it is paid for.
_PAID_FOR = {
    **dict.fromkeys(
        ["wind_turbine_cost", "wind_civil_cost", "wind_fixed_om", "wind_variable_om"], "wind_capacity"
    ),
    **dict.fromkeys(["solar_module_cost", "solar_installation_cost", "solar_inverter_cost"], "solar_dc"),
    **dict.fromkeys(["solar_fixed_om", "solar_plant_cost", "solar_plant_om"], "solar_dc"),
    **dict.fromkeys(["battery_energy_cost", "battery_power_cost", "battery_plant_cost"], "battery_energy"),
    **dict.fromkeys(["battery_control_cost", "battery_om", "battery_power_om"], "battery_energy"),
    **dict.fromkeys(["balance_of_system_cost", "grid_connection_cost"], "new_connection"),
    "land_cost": "land",
    "array_cable_cost": "cable_length",
}
# The baseline gives whole plants, which already hold these parts.
_WITHIN_WHOLE_PLANTS = {
    "wind_turbine_cost": ("wind_civil_cost", "array_cable_cost", "balance_of_system_cost"),
    "solar_plant_cost": ("solar_module_cost", "solar_installation_cost", "solar_inverter_cost"),
    "battery_power_cost": ("battery_plant_cost", "battery_control_cost"),
}
_OWN_ESTIMATE = "a round estimate of this package"
_USUAL_DC_AC_RATIOS = 1.2, 1.45


def default_costs(problem: om.Problem, case: PlantCase) -> pd.DataFrame:
    """The default prices that carry money in this design, with their source. Notes and warns of them too."""
    chosen, defaults = COST_SETS[case.costs.defaults], case.costs.default_prices()
    prices = scalars(problem, free_inputs(problem) & _PAID_FOR.keys())
    amounts = scalars(problem, {*_PAID_FOR.values(), "grid_limit", "dc_ac_ratio"})
    has_existing = any(generator.existing for generator in case.generators.values())
    there = max(case.market.grid_limit, case.market.import_limit) if has_existing else 0.0
    amounts["new_connection"] = max(amounts["grid_limit"], case.market.import_limit) - there
    paid = {key: prices[key] for key in _PAID_FOR if prices.get(key) and amounts.get(_PAID_FOR[key], 0) > 0}
    used = [key for key, price in paid.items() if price == defaults[key]]
    rows = [
        {
            "key": f"costs.{key}",
            "value": paid[key],
            "unit": quantity_of(key).unit_in(case.currency),
            "source": _OWN_ESTIMATE if key == "array_cable_cost" else chosen.source,
        }
        for key in used
    ]
    listed = ", ".join(used)
    if used and case.costs.defaults == "paper":
        battery = (
            " Its battery prices are about a tenth of published ones."
            if "battery_energy_cost" in used
            else ""
        )
        warn(
            f"These costs are the defaults from a paper, {chosen.source}: {listed}.{battery} Give your own, "
            "or set costs.defaults: atb_2025."
        )
    elif used:
        assume(f"These costs are the defaults from the {chosen.source}: {listed}.")
        _check_whole_plant_prices(paid, used, amounts)
    if used and case.currency != chosen.currency:
        warn(
            f"The default costs are in {chosen.currency}, but are used as {case.currency} with no "
            f"conversion: {listed}."
        )
    return pd.DataFrame(rows)


def _check_whole_plant_prices(paid: dict[str, float], used: list[str], amounts: dict[str, float]) -> None:
    for whole, parts in _WITHIN_WHOLE_PLANTS.items():
        if whole in used and (twice := [part for part in parts if part in paid]):
            warn(
                f"The default {whole} is for a whole plant, so {', '.join(twice)} may be counted twice. "
                f"Give {whole} too."
            )
    low, high = _USUAL_DC_AC_RATIOS
    if "solar_plant_cost" in used and not low <= amounts.get("dc_ac_ratio", low) <= high:
        warn(
            "The default solar_plant_cost is per MW AC, whatever the modules, so it does not hold for a "
            "dc_ac_ratio "
            f"of {amounts['dc_ac_ratio']:.3g}. Give solar_module_cost and the other parts, or a ratio of "
            f"{low} to {high}."
        )
    if amounts["new_connection"] > 0 and "grid_connection_cost" not in paid:
        assume(
            "The grid connection costs nothing, as it differs too much between sites; see "
            "costs.grid_connection_cost."
        )


def check_finance(case: PlantCase, metrics: dict[str, Any], table: pd.DataFrame) -> None:
    """Takes an IRR that is not unique out of `metrics`, and warns of what could mislead."""
    columns = {"irr": "cash_flow", "equity_irr": "equity_cash_flow" if case.finance.debt else "cash_flow"}
    for name, column in columns.items():
        rates = internal_rates(table[column].to_numpy())
        if len(rates) > 1:
            metrics[name] = None
            if name == "irr" or case.finance.debt:
                listed = " and ".join(f"{rate:.1%}" for rate in rates)
                warn(
                    f"{name} is not unique: the cash flows change sign more than once, and {listed} all "
                    "fit. Use the NPV."
                )
    if case.finance.debt and metrics["capex"] > 0 and metrics["debt"] >= metrics["capex"]:
        metrics["equity_irr"] = None
        fault = (
            f"the sculpted debt is {metrics['debt'] / metrics['capex']:.0%} of the CAPEX, which leaves no "
            "equity."
        )
        warn_infeasible(f"{fault} Set finance.debt.max_fraction, or raise dscr.", "financing")
    if case.finance.debt and not metrics["debt"]:
        metrics["min_dscr"] = None
    if case.finance.debt and case.finance.equity_rate is None:
        assume("The equity is discounted at the project's rate; finance.equity_rate gives it its own.")
    if case.finance.discount_rate is None:
        _warn_of_the_blend(case, metrics)


def internal_rates(flows: np.ndarray) -> list[float]:
    """Every rate above -100 % at which the present value is zero."""
    factors = np.roots(flows[::-1]) if flows.any() else np.zeros(0)
    return sorted(1 / factor.real - 1 for factor in factors if abs(factor.imag) < 1e-9 and factor.real > 0)


def _warn_of_the_blend(case: PlantCase, metrics: dict[str, Any]) -> None:
    rates = {name: getattr(case.finance, f"{name}_wacc") for name in ("wind", "solar", "battery")}
    unpaid = [name for name in rates if not metrics.get(f"{name}_capex")]
    paid = [rate for name, rate in rates.items() if name not in unpaid]
    own_capex = sum(metrics.get(f"{name}_capex", 0.0) for name in rates)
    shifts = not paid or not np.isclose(np.mean(paid), np.mean(list(rates.values())))
    free = [
        name
        for name in unpaid
        if metrics.get(f"{name}_aep") or (name == "battery" and metrics["battery_energy"])
    ]
    if (
        len(set(rates.values())) > 1
        and unpaid
        and (free or (shifts and (metrics["capex"] > own_capex or not paid)))
    ):
        keys = " and ".join(f"{name}_wacc" for name in unpaid)
        warn(
            f"The discount rate of {metrics['wacc']:.2%} blends the three WACCs by CAPEX, and is moved by "
            "technologies "
            f"that are absent or cost nothing ({keys}). Give finance.discount_rate in their place."
        )
