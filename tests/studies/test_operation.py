"""Loads, contracts, existing plants, price years and battery ageing, against closed forms."""

import numpy as np
import pytest

import hybrid_mdao as hm
from hybrid_mdao.results.pages.catalog import page_for
from tests.made_plants import PRICE, SUN, WIND, annuity, evaluated, plant, series
from tests.support import assert_totals_match_differences, solved

BATTERY = {"design__battery_power": 30, "design__battery_hours": 3}
WARRANTY = {"cycles": 6000, "years": 15, "end_health": 0.7}
SOLD = np.minimum(100 * WIND, 80) * (PRICE > 0)


def test_a_backup_generator_fills_what_the_wind_leaves_on_a_site_with_no_grid():
    result = evaluated(
        market={"grid_limit": 0},
        loads={"mine": {"demand": 30, "unserved_cost": 2000}},
        generators__diesel={"profile": 1, "variable_om": 250, "capex": 4e5},
        design__diesel_size=20,
    )
    lacking, table = np.maximum(30 - 100 * WIND, 0), result.tables["operation"]
    burnt, unserved = np.minimum(lacking, 20), np.maximum(lacking - 20, 0)
    np.testing.assert_allclose(table["diesel_dispatch"], burnt, atol=1e-5)
    np.testing.assert_allclose(table["mine_demand"] - table["mine_served"], unserved, atol=1e-5)
    profit = -250 * burnt.sum() - 2000 * unserved.sum()
    assert (result.metrics["dispatch_profit"], result.tables["revenue"]["revenue"].sum()) == pytest.approx(
        (profit, profit)
    )
    assert any("mine cannot be served" in text for text in result.warnings)


def test_a_load_that_must_be_served_and_is_not_makes_the_design_infeasible():
    assert "mine cannot be served" in evaluated(loads={"mine": {"demand": 30}}).violations[0]


@pytest.mark.parametrize("terms", [{}, {"unserved_cost": 2000}])
def test_a_load_that_only_the_aged_plant_fails_is_reported(terms):
    result = evaluated(
        market={"grid_limit": 0},
        loads={"mine": {"demand": 30, **terms}},
        generators__diesel={"profile": 1, "existing": True, "remaining_life": 10, "variable_om": 250},
        design__diesel_size=30,
    )
    lacking = np.maximum(30 - 100 * WIND, 0).sum()
    assert any(f"up to {lacking:,.2f} MWh a year, first in year 11" in text for text in result.warnings)
    assert bool(result.violations) == (not terms)
    assert result.metrics["worst_unserved_energy"] == pytest.approx(lacking)
    assert f"worst year it leaves {lacking / 1000:.1f} GWh" in page_for(result).verdict.text


def test_a_ppa_ends_with_its_term_and_prices_escalate():
    result = evaluated(market__ppa={"price": 55, "years": 10, "escalation": 0}, market__price_escalation=0.02)
    revenue = result.tables["cash_flows"]["yearly_revenue"]
    np.testing.assert_allclose(revenue[1:11], 55 * SOLD.sum())
    np.testing.assert_allclose(revenue[11:], SOLD @ PRICE * 1.02 ** np.arange(10, 25))


def test_the_generators_table_has_capacity_factor_and_capture_price():
    (row,) = evaluated().tables["generators"].itertuples()
    assert (row.capacity_factor, row.capture_price) == pytest.approx(
        (SOLD.mean() / 100, SOLD @ PRICE / SOLD.sum())
    )


def test_each_operating_year_has_its_own_prices_and_the_last_holds():
    result = evaluated(market__price=series(np.r_[PRICE, 1.5 * PRICE, 0.5 * PRICE], 2030))
    revenue = result.tables["cash_flows"]["yearly_revenue"]
    np.testing.assert_allclose(revenue[1:], SOLD @ PRICE * np.r_[1, 1.5, np.full(23, 0.5)], rtol=1e-9)
    assert any("2030" in text and "2032" in text for text in result.assumptions + result.warnings)


def test_an_addition_earns_what_it_adds_also_after_the_old_plant_has_stopped():
    old = {"output": series(100 * WIND), "existing": True, "remaining_life": 10}
    new = {"profile": series(SUN), "capex": 5e5}
    result = evaluated(generators={"old": old, "pv": new}, design={"pv_size": 60}, costs={})
    both, alone = (np.minimum(power, 80) * (PRICE > 0) for power in (100 * WIND + 60 * SUN, 60 * SUN))
    npv = (both - SOLD) @ PRICE * annuity(years=10) + alone @ PRICE * (annuity() - annuity(years=10)) - 30e6
    assert (result.metrics["capex"], result.metrics["npv"]) == pytest.approx((30e6, npv))
    assert result.metrics["existing_profit"] == pytest.approx(SOLD @ PRICE)
    share_of_old = 100 * WIND / np.maximum(100 * WIND + 60 * SUN, 1e-9)
    assert result.metrics["added_curtailment"] == pytest.approx((SOLD - share_of_old * both).sum() * 10 / 25)


def test_a_wind_farm_with_variable_om_is_curtailed_like_any_other_and_a_backup_is_not():
    old = {"output": series(100 * WIND), "existing": True, "variable_om": 4}
    gas = {"profile": 1, "variable_om": 900, "capex": 5e5}
    generators = {"old": old, "pv": {"profile": series(SUN), "capex": 5e5}, "gas": gas}
    result = evaluated(generators=generators, design={"pv_size": 60, "gas_size": 10})
    # The PV costs nothing to run, and so comes first.
    alone, beside_pv = (np.minimum(100 * WIND, room) * (PRICE > 4) for room in (80, 80 - 60 * SUN))
    curtailed = 100 * WIND - beside_pv + 60 * SUN * (PRICE <= 0)
    assert result.metrics["added_curtailment"] == pytest.approx((alone - beside_pv).sum())
    assert result.metrics["curtailment"] == pytest.approx(curtailed.sum())
    np.testing.assert_allclose(result.tables["operation"]["curtailed_power"], curtailed, atol=1e-5)
    assert result.tables["energy"].set_index("item")["energy"]["Not dispatched"] == pytest.approx(-10 * 8760)


def test_a_forecast_is_as_wrong_about_a_wind_farm_with_variable_om_as_about_any_other():
    def share(variable_om):
        return evaluated(
            **BATTERY,
            generators__park__variable_om=variable_om,
            generators__pv={"profile": series(SUN), "capex": 5e5},
            design__pv_size=1,
            market__forecast={"generation": "yesterday"},
        ).metrics["foresight_share"]

    free = share(0)
    assert free < 0.9
    assert share(1e-3) == pytest.approx(free, abs=0.01)


@pytest.mark.parametrize(("temperature", "is_cold"), [(-10, True), (20, False)])
def test_unserved_load_is_traced_to_a_cold_battery(temperature, is_cold):
    load = {"mine": {"demand": 30, "unserved_cost": 2000}}
    result = evaluated(**BATTERY, market={"grid_limit": 0}, loads=load, battery__temperature=temperature)
    assert result.metrics["worst_unserved_energy"] > 0
    assert any("set battery.temperature" in text for text in result.warnings) == is_cold


@pytest.mark.parametrize(
    ("ageing", "item"), [("none", "Battery cycling"), (WARRANTY, "Battery wear, not cash")]
)
def test_the_revenue_table_says_whether_cycling_is_paid_in_cash(ageing, item):
    result = evaluated(**BATTERY, battery={"ageing": ageing, "cycling_cost": 5})
    discharged = result.tables["operation"]["battery_flow"].clip(lower=0).sum()
    assert result.tables["revenue"].set_index("item")["revenue"][item] == pytest.approx(-5 * discharged)
    assert ("yearly_cycling_cost" in result.tables["cash_flows"]) == (ageing == "none")


@pytest.mark.parametrize(("size", "is_questioned"), [(50, True), (98, False)])
def test_an_output_far_above_its_generators_size_is_questioned(size, is_questioned):
    case = plant(
        generators={"old": {"output": series(100 * WIND), "existing": True, "size": size}}, design={}
    )
    warnings = hm.build_problem(case).notes.warnings
    assert any("output reaches 100 MW" in text for text in warnings) == is_questioned


def test_a_warranty_ends_by_its_years_or_its_cycles_whichever_come_first():
    by_years = evaluated(**BATTERY, battery={"ageing": WARRANTY | {"cycles": 1e5}})
    health = by_years.tables["battery_health"].query("age < 14.5")
    np.testing.assert_allclose(health["battery_health"], 1 - 0.02 * health["age"], atol=1e-3)
    by_cycles = evaluated(**BATTERY, battery={"ageing": WARRANTY | {"cycles": 2000}})
    cycles = by_cycles.tables["operation"]["battery_flow"].clip(lower=0).sum() / 0.98 / (0.9 * 90)
    first_year = np.interp(1, *by_cycles.tables["battery_health"].to_numpy().T)
    assert first_year == pytest.approx(1 - 0.3 * cycles / 2000, abs=2e-3)
    assert (by_years.metrics["n_batteries"], by_cycles.metrics["n_batteries"]) == (
        2,
        int(25 * cycles / 2000) + 1,
    )


@pytest.mark.slow
@pytest.mark.parametrize("ageing", ["xu", WARRANTY])
def test_a_few_plans_are_worth_as_much_as_a_plan_for_every_year(ageing):
    settings = BATTERY | {"generators__park__degradation": 0.007, "market__import_limit": 20}
    npv = {
        mode: solved(plant(**settings, battery={"ageing": ageing, "operation": mode}))["npv"].item()
        for mode in ("replay", None, "every_year")
    }
    assert npv[None] == pytest.approx(npv["every_year"], rel=3e-3)
    assert npv["replay"] < npv[None]


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"market__delivery": {"demand": 45, "price": 70, "required_share": 0.95, "penalty": 90}},
        {
            "market__import_limit": 10,
            "loads": {"mine": {"demand": 30, "unserved_cost": 900}},
            "battery__ageing": WARRANTY,
        },
    ],
    ids=["delivery", "load and ageing"],
)
def test_totals_match_finite_differences(settings):
    problem = solved(plant(**BATTERY, **settings, battery__cycling_cost=3))
    names = ["park_size", "battery_power", "battery_hours", "grid_limit"]
    assert_totals_match_differences(problem, ["npv", "dispatch_profit", "lcoe"], names, rel=0.01)


@pytest.mark.slow
def test_codesign_takes_loads_imports_and_other_generators():
    settings = {
        "market.import_limit": 5,
        "market.peak_duty": None,
        "battery.ageing": "none",
        "optimize": None,
    }
    settings |= {"loads.mine": {"demand": 12, "unserved_cost": 500}, "design.gas_size": 4}
    settings["generators.gas"] = {"profile": 1, "variable_om": 150, "capex": 6e5}
    problem = solved(hm.load_case("codesign", settings))
    supplied = sum(
        problem[name] for name in ("wind_dispatch", "solar_dispatch", "gas_dispatch", "imported_power")
    )
    np.testing.assert_allclose(
        supplied + problem["battery_flow"], problem["sold_power"] + problem["mine_served"], atol=1e-6
    )
    assert problem["gas_dispatch"].max() == pytest.approx(4)
    assert_totals_match_differences(problem, ["npv"], ["gas_size", "solar_ac", "battery_power"], rel=0.01)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"loads": {"mine": {"demand": series(30_000 * WIND)}}}, r"loads\.mine\.demand reaches .* kW"),
        ({"loads": {"mine": {"demand": series(WIND[:5000])}}}, "covers 208.33 days"),
        ({"generators__park__profile": series(100 * WIND)}, "a profile is MW per MW"),
        ({"generators__battery": {"output": 5}}, "'battery' collides with the quantity battery_power"),
        ({"market__import_limit": 5, "market__import_fee": -3}, "export price is above the import price"),
        ({"market__import_limit": 5, "market__ppa": {"price": 90}}, r"market\.ppa pays"),
        (
            {"market__peak_duty": {}, "market__delivery": {"demand": 5, "price": 9}},
            "cannot be combined with peak_duty",
        ),
        ({"generators": {}, "design": {}, "loads": {"mine": {"demand": 5}}}, "Nothing can serve"),
        ({"design": {}}, r"design\.park_size is missing"),
    ],
)
def test_bad_input_names_the_cause(overrides, message):
    with pytest.raises(hm.InputError, match=message):
        evaluated(**overrides)


def test_stated_peak_hours_and_an_obligation_that_no_plant_can_meet():
    duty = {"hours": ["18:00-20:00"], "hours_per_day": 3, "settle": "day", "penalty": 100}
    result = evaluated(generators__park__profile=0.4, market__price=50, market__peak_duty=duty)
    assert result.metrics["peak_hours"] == pytest.approx(2)
    assert result.metrics["penalty"] == pytest.approx(25 * 365 * (3 * 80 - 2 * 40) * 100)
    assert any("No plant can meet market.peak_duty" in text for text in result.warnings)


def test_lost_load_may_cost_far_more_than_the_market_price():
    demand = {"time_of_day": {"00:00": 10, "06:00": 30, "18:00": 10}}
    metrics = evaluated(
        generators={},
        market={"grid_limit": 0, "import_limit": 20, "price": 30},
        loads={"campus": {"demand": demand, "unserved_cost": 5e6}},
        design={"battery_power": 5, "battery_hours": 4},
    ).metrics
    # Each day the grid leaves 10 MW for 12 h, and the battery gives its usable 90 % at an efficiency of 98 %.
    assert metrics["unserved_energy"] == pytest.approx(365 * (10 * 12 - 20 * 0.9 * 0.98))


@pytest.mark.parametrize(
    ("overrides", "row"),
    [({}, ["0.1", "default"]), ({"costs__battery_price_decline": "3 %"}, ["0.03", "case"])],
)
def test_the_inputs_state_how_much_cheaper_new_cells_become(overrides, row):
    inputs = evaluated(**BATTERY, battery__ageing=WARRANTY, **overrides).tables["inputs"].set_index("key")
    assert list(inputs.loc["costs.battery_price_decline", ["value", "source"]]) == row


def test_a_plant_whose_years_are_alike_gives_what_operating_every_year_gives():
    """An output that ages by next to nothing makes the model go through all the years."""
    keys = BATTERY | {"loads": {"mine": {"demand": 30, "unserved_cost": 500}}, "finance__lifetime": 4}
    alike, each = (solved(plant(**keys, generators__park__degradation=rate)) for rate in (0, 1e-12))
    assert [
        "lifetime_park_power" in str(p.model.plant.long_term.get_io_metadata("input")) for p in (alike, each)
    ] == [False, True]
    for name in ("yearly_profit", "yearly_unserved_energy", "aep", "curtailment", "battery_cycles", "npv"):
        np.testing.assert_allclose(alike[name], each[name], rtol=1e-7, err_msg=name)
    slopes = [p.compute_totals("npv", ["park_size", "battery_power"], "array") for p in (alike, each)]
    np.testing.assert_allclose(*slopes, rtol=1e-5)


def test_a_dispatch_that_fails_says_so_in_its_own_words(monkeypatch):
    monkeypatch.setattr("hybrid_mdao.disciplines.operation.interior_point._MAX_ITERATIONS", 2)
    with pytest.raises(hm.RunError, match=r"^The dispatch did not converge"):
        evaluated(**BATTERY)
