"""The cash-flow table beside the Single Owner model of SAM, line by line."""

import json

import numpy as np
import pytest

import hybrid_mdao as hm

CASES = [
    *("00_plain", "01_inflation", "02_straight_line", "02b_half_year", "03_macrs", "03b_mixed_classes"),
    *("04_debt_fraction", "04b_equal_principal", "05_debt_sculpted", "05b_debt_capped", "06_itc", "07_ptc"),
    *("08_replacement", "09_price_for_irr"),
]
CENT = 0.02


def reference(shared, name):
    return json.loads((shared / f"reference/finance/{name}.json").read_text())


def result_for(shared, given, price, losses="refund"):
    finance = {key: given[key] for key in ("inflation", "om_escalation", "tax_rate", "depreciation", "debt")}
    finance |= {"discount_rate": given["real_discount_rate"], "investment_credit": given["itc"]}
    finance |= {"target_irr": given["target_irr"], "tax_losses": losses}
    if credit := given["ptc"]:
        finance["production_credit"] = {"price": credit["per_MWh"], "escalation": credit["escalation"]}
    if given["replacement"]:
        finance["one_off_costs"] = [given["replacement"]]
    settings = {
        "finance": finance,
        "market.price": price,
        "market.price_escalation": given["price_escalation"],
    }
    settings["generators.plant.profile"] = given["first_year_MWh"] / 876_000
    return hm.evaluate(hm.load_case(shared / "cases/project-finance.yaml", settings), save=False)


def lines_of(result):
    table = result.tables["cash_flows"]
    zero = 0 * table["year"]
    same = ("ebitda", "interest", "principal", "debt_balance", "depreciation")
    return {name: table.get(name, zero) for name in same} | {
        "energy_MWh": table["yearly_energy"],
        "revenue": table["yearly_revenue"],
        "om": table["opex"],
        "replacement": table.get("one_off_costs", zero),
        "tax": table.get("equity_tax", table["tax"]),
        "credits": table.get("tax_credits", zero),
        "after_tax_cash_flow": table.get("equity_cash_flow", table["cash_flow"]),
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_every_line_is_sams(shared, name):
    known = reference(shared, name)
    given, figures, theirs = known["inputs"], known["results"], known["lines"]
    price = given["price"] or result_for(shared, given, 60).metrics["break_even_price"]
    assert price == pytest.approx(figures["price"], abs=1e-6)
    result = result_for(shared, given, price)
    theirs["credits"] = np.add(theirs["itc"], theirs["ptc"])
    # SAM rounds each year's production credit to a whole amount per MWh.
    rounding = 0.5 * np.array(theirs["energy_MWh"]) * (np.array(theirs["ptc"]) > 0)
    for line, ours in lines_of(result).items():
        allowed = CENT + rounding * (line in ("credits", "after_tax_cash_flow"))
        assert (np.abs(ours - theirs[line]) <= allowed).all(), line
    assert result.metrics["debt"] == pytest.approx(figures["debt"], abs=CENT)
    assert result.metrics["min_dscr"] == (
        figures["min_dscr"] and pytest.approx(figures["min_dscr"], abs=1e-6)
    )
    if given["ptc"]:
        exact = 30 * 1.025 ** np.arange(10) * 320_000 * 0.995 ** np.arange(10)
        np.testing.assert_allclose(lines_of(result)["credits"][1:11], exact, rtol=1e-8)
    else:
        assert result.metrics["equity_npv"] == pytest.approx(figures["npv"], abs=CENT)
        assert result.metrics["equity_irr"] == pytest.approx(figures["irr"], abs=5e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["02_straight_line", "03_macrs", "04_debt_fraction"])
def test_losses_carried_forward(shared, name):
    known = reference(shared, name)
    theirs, result = (
        known["with_loss_carry_forward"],
        result_for(shared, known["inputs"], 60, "carry_forward"),
    )
    for line, values in theirs["lines"].items():
        np.testing.assert_allclose(lines_of(result)[line], values, atol=CENT, rtol=0)
    assert result.metrics["equity_npv"] == pytest.approx(theirs["results"]["npv"], abs=CENT)


def test_the_present_day_costs_are_the_published_ones(shared):
    published = (shared / "reference/finance/published_costs.json").read_text()
    costs = hm.load_case("sizing", {"costs.defaults": "atb_2025"}).costs
    for key in (
        "wind_turbine_cost",
        "wind_fixed_om",
        "solar_plant_cost",
        "battery_energy_cost",
        "battery_power_cost",
    ):
        assert f"{getattr(costs, key) / 1000:g}" in published, key
