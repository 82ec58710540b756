"""What the user should know before trusting a plant's rates of return."""

from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common.notes import assume, warn, warn_infeasible
from hybrid_mdao.schema.sizing import PlantCase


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
            f"technologies that are absent or cost nothing ({keys}). Give finance.discount_rate in their "
            "place."
        )
