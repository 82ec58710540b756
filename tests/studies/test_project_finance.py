"""Project finance as a user meets it: closed forms, derivatives, warnings and the workbook."""

import shutil
import subprocess

import numpy as np
import openpyxl
import pytest

import hybrid_mdao as hm
from tests.made_plants import NO_SHARED_COSTS, annuity, evaluated, plant
from tests.support import assert_totals_match_differences, solved

# 40 MW all year at 60 per MWh, less 3 million of O&M, on a CAPEX of 150 million.
STEADY = {"generators__park__profile": 0.4, "market__price": 60}
YEARLY = 40 * 8760 * 60 - 3e6
FINANCED = {
    "discount_rate": 0.055,
    "equity_rate": 0.08,
    "inflation": 0.02,
    "tax_rate": 0.25,
    "tax_losses": "carry_forward",
    "depreciation": {"macrs_5": 1},
    "debt": {"dscr": 1.8, "rate": 0.06, "years": 18},
    "one_off_costs": [{"year": 12, "cost": 2e6}],
}


def test_a_steady_plant_has_the_closed_forms():
    metrics = evaluated(**STEADY).metrics
    assert metrics["npv"] == pytest.approx(YEARLY * annuity() - 150e6)
    assert YEARLY * annuity(metrics["irr"]) == pytest.approx(150e6)
    assert metrics["payback"] == pytest.approx(150e6 / YEARLY)
    lowest_price = (150e6 / annuity() + 3e6) / (40 * 8760)
    assert (metrics["lcoe"], metrics["break_even_price"]) == pytest.approx((lowest_price, lowest_price))
    assert (metrics["equity_npv"], metrics["equity_irr"]) == pytest.approx((metrics["npv"], metrics["irr"]))


def test_sensitivities_are_those_of_the_closed_form():
    table = evaluated(**STEADY).tables["sensitivities"].set_index("item")
    change = table["npv_change"]
    assert change["Electricity"] == pytest.approx(0.1 * 40 * 8760 * 60 * annuity())
    assert change["CAPEX of park"] == pytest.approx(-15e6)
    slope = (annuity(0.070001) - annuity(0.069999)) / 2e-6
    assert change["Cost of capital"] == pytest.approx(0.007 * YEARLY * slope, rel=1e-3)
    assert table["irr_change"]["Cost of capital"] == 0 < table["irr_change"]["Electricity"]


@pytest.mark.parametrize("mode", ["rev", "fwd"])
@pytest.mark.slow
def test_derivatives_with_sculpted_debt_and_losses_carried_forward(mode):
    problem = solved(plant(finance=FINANCED), mode)
    of = ["equity_npv", "equity_irr", "irr", "break_even_price", "debt", "payback"]
    names = ["park_size", "park_unit_capex", "debt_rate", "target_dscr", "tax_rate", "inflation"]
    assert_totals_match_differences(problem, of, names, rel=1e-4, share=1e-6)


@pytest.mark.parametrize(
    ("finance", "message"),
    [
        ({"debt": {"fraction": 0.6, "rate": 0.06, "years": 30}}, "longer than the lifetime of 25"),
        ({"depreciation": {"macrs_5": 0.8, "macrs_15": 0.4}}, "add up to 1.2"),
        ({"discount_rate": 6}, r"discount_rate is 6: .*0\.06 or 6 %"),
        ({"debt": {"fraction": 0.6, "rate": 6, "years": 15}}, r"rate is 6: .*0\.06 or 6 %"),
        ({"debt": {"fraction": 1, "rate": 0.06, "years": 15}}, "leaves no equity"),
        ({"discount_rate": 0.06, "wind_wacc": 0.05}, "takes the place of wind_wacc"),
    ],
)
def test_bad_finance_names_the_cause(finance, message):
    with pytest.raises(hm.InputError, match=message):
        plant(finance=finance)


def test_sculpted_debt_that_leaves_no_equity_is_named():
    result = evaluated(finance=FINANCED, generators__park__capex=3e5)
    assert result.metrics["equity_irr"] is None
    assert "leaves no equity" in result.violations[0]


def test_an_irr_that_is_missing_or_not_unique_is_no_number():
    assert evaluated(**STEADY | {"market__price": 5}).metrics["irr"] is None
    result = evaluated(**STEADY, finance__one_off_costs=[{"year": 25, "cost": 310e6}])
    assert result.metrics["irr"] is None
    assert any("irr is not unique" in text for text in result.warnings)


def test_default_costs_are_listed_with_their_source_and_warned_of():
    result = evaluated(costs={}, currency="INR")
    sources = result.tables["inputs"].set_index("key")["source"]
    assert sources["costs.grid_connection_cost"].startswith("default: Murcia Leon")
    assert sources["generators.park.capex"] == "case"
    assert "costs.battery_energy_cost" not in sources
    assert sum("from a paper" in text or "used as INR" in text for text in result.warnings) == 2
    assert not evaluated().warnings


def test_present_day_costs_count_nothing_twice():
    settings = {"costs.defaults": "atb_2025", "currency": "USD", "finance.discount_rate": 0.06}
    result = hm.evaluate(hm.load_case("sizing", settings), save=False)
    metrics = result.metrics
    assert metrics["wind_capex"] == pytest.approx(240 * 1_758_700 * metrics["turbine_cost_scale"], rel=0.02)
    assert (metrics["solar_capex"], metrics["shared_capex"]) == pytest.approx((100 * 1_254_100, 0))
    assert metrics["battery_capex"] == pytest.approx(200 * 222_600 + 50 * 356_300)
    assert not result.tables["cash_flows"]["yearly_replacement"].any()
    assert not result.warnings


def test_an_absent_technology_that_moves_the_blended_rate_is_named():
    assert any("battery_wacc" in text for text in evaluated(finance={}).warnings)


def test_lcoe_under_an_obligation_warns_of_the_penalty():
    search = {"objective": "lcoe", "variables": {"park_size": [0, 200]}}
    result = evaluated(optimize=search, market__delivery={"demand": 30, "price": 70, "penalty": 50})
    assert any("lcoe ignores the penalty" in text for text in result.warnings)


@pytest.mark.slow
def test_the_lowest_tariff_that_meets_an_obligation():
    """The cheapest plant that always gives 30 MW has 75 MW, and its surplus is worth nothing."""
    search = {"objective": "break_even_price", "variables": {"park_size": [10, 200]}}
    search["constraints"] = {"shortfall_energy": {"upper": 1}}
    contract = {"market__delivery": {"demand": 30, "price": 70, "penalty": 0}, "market__price": 0}
    result = hm.run(plant(**STEADY | contract, optimize=search), save=False)
    assert result.design["park_size"] == pytest.approx(75, rel=1e-4)
    assert result.metrics["break_even_price"] == pytest.approx(
        75 * (1.5e6 / annuity() + 3e4) / (30 * 8760), rel=1e-4
    )


@pytest.mark.usefixtures("blank_pictures")
def test_the_workbook_recalculates_to_the_result_and_keeps_text_as_text(tmp_path):
    office = shutil.which("soffice") or pytest.skip("LibreOffice is not installed")
    result = hm.evaluate(plant(finance=FINANCED, name="=1+1", costs=NO_SHARED_COSTS), "out")
    book = openpyxl.load_workbook("out/cash_flows.xlsx")
    assert (book["Results"]["A1"].value, book["Results"]["A1"].data_type) == ("=1+1", "s")
    book.save("formulas.xlsx")  # This drops the stored values, so every one must be calculated.
    profile = f"-env:UserInstallation={(tmp_path / 'office').as_uri()}"
    command = [
        office,
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        "calculated",
        "formulas.xlsx",
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=200)
    calculated = openpyxl.load_workbook("calculated/formulas.xlsx", data_only=True)
    figures = {row[0]: row[1] for row in calculated["Results"].values}
    titles = {"npv": "Project NPV [EUR]", "irr": "Project IRR, nominal"}
    titles |= {"equity_npv": "Equity NPV [EUR]", "equity_irr": "Equity IRR, nominal"}
    for name, title in titles.items():
        assert figures[title] == pytest.approx(result.metrics[name], rel=1e-7)
    lines = {row[0]: row[2:] for row in calculated["Cash flows"].values}
    np.testing.assert_allclose(lines["DSCR"][1:19], 1.8)
    assert sum(lines["Discounted"]) == pytest.approx(result.metrics["npv"])
