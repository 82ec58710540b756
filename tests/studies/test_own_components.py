"""Run scripts that add their own components, replace a discipline, and write a report."""

import tracemalloc
from pathlib import Path

import numpy as np
import openmdao.api as om
import pytest

import hybrid_mdao as hm
from hybrid_mdao import parts
from tests.made_plants import PRICE, WIND, annuity, plant, series
from tests.support import run_alone, solved

pytestmark = pytest.mark.usefixtures("blank_pictures")
SEARCH = {"objective": "npv", "variables": {"park_size": [0, 300]}}
REVENUE = np.minimum(100 * WIND, 80) @ np.maximum(PRICE, 0)
TWO_YEARS = {
    "generators__park__profile": series(np.r_[WIND, 0.8 * WIND], 2021),
    "market__price": series(np.r_[PRICE, PRICE], 2021),
}


def rising_costs():
    """CAPEX grows with the square of the size, so that the best size differs from the default model's."""
    return om.ExecComp(
        ["park_capex = 2e4 * park_size**2", "park_opex = 1e4 * park_size"], park_size={"units": "MW"}
    )


def test_a_component_that_feeds_the_plant_runs_before_it():
    problem = hm.build_problem(plant())
    problem.model.add_subsystem(
        "quote", om.ExecComp("park_unit_capex = 1e6 * factor", factor=2.0), promotes=["*"]
    )
    problem.setup()
    problem.run_model()
    assert problem["npv"] == pytest.approx((REVENUE - 3e6) * annuity() - 200e6)
    assert problem.compute_totals("npv", "factor", return_format="array") == pytest.approx(-100e6)


def test_a_component_that_reads_the_plant_and_feeds_it_is_iterated():
    problem = hm.build_problem(plant())
    problem.model.add_subsystem("insurance", om.ExecComp("park_fixed_om = 1e-4 * capex"), promotes=["*"])
    problem.setup()
    problem.run_model()
    assert problem["npv"] == pytest.approx((REVENUE - 1.5e6) * annuity() - 150e6)


def test_an_input_that_nothing_feeds_is_an_error():
    with pytest.raises(hm.InputError, match="wind_capacity"):
        run_alone(parts.WindCosts())
    misspelt = {"park_costs": lambda: om.ExecComp(["park_capex = 1e6 * park_sise", "park_opex = park_sise"])}
    with pytest.raises(hm.InputError, match=r"slot park_costs.*park_sise.*Did you mean 'park_size'"):
        solved(plant(), replace=misspelt)


def test_a_measured_series_that_is_wired_to_part_of_the_plant_is_refused(weather):
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("meter", om.IndepVarComp("wind_power", 50 * WIND, units="MW"), promotes=["*"])
    operation = parts.OperationGroup(weather=weather, price=PRICE, market={"grid_limit": 80})
    problem.model.add_subsystem("operation", operation, promotes=["*"])
    problem.setup()
    with pytest.raises(hm.InputError, match="lifetime_wind_power"):
        problem.run_model()


@pytest.mark.parametrize(
    ("replace", "message"),
    [
        ({"park_cost": rising_costs}, "no slot 'park_cost'. Did you mean 'park_costs'"),
        ({"park_costs": lambda: om.ExecComp("park_capex = 5.0")}, "does not give park_opex"),
        ({"park_costs": rising_costs()}, "must make a new component"),
    ],
)
def test_a_bad_replacement_names_the_cause(replace, message):
    with pytest.raises(hm.InputError, match=message):
        solved(plant(), replace=replace)


@pytest.mark.parametrize("years", [{}, TWO_YEARS], ids=["one year", "two years"])
def test_replacements_and_names_hold_for_any_number_of_weather_years(years):
    problem = hm.build_problem(plant(**years), replace={"park_costs": rising_costs})
    problem.model.add_subsystem("mine", om.ExecComp("insurance = 0.1 * park_opex"), promotes=["*"])
    problem.model.add_constraint("sold_power", upper=1e9)
    problem.setup()
    problem.run_model()
    shares = [1, 0.8] if years else [1]
    revenue = np.mean([np.minimum(100 * share * WIND, 80) @ np.maximum(PRICE, 0) for share in shares])
    assert (problem["insurance"], problem["npv"]) == pytest.approx((1e5, (revenue - 1e6) * annuity() - 200e6))
    assert problem["sold_power"].shape == (8760 * len(shares),)


def changed_problem(driver):
    problem = hm.build_problem(plant(optimize=SEARCH), replace={"park_costs": rising_costs})
    problem.model.add_subsystem(
        "roads", om.ExecComp("km = 0.5 * park_size", park_size={"units": "MW"}), promotes=["*"]
    )
    problem.model.add_constraint("km", upper=20)
    problem.driver = driver
    problem.setup()
    problem.set_val("discount_rate", 0.05)
    problem.run_driver()
    return problem


def test_the_report_is_that_of_the_problem_as_it_stands():
    result = hm.save_result(changed_problem(om.ScipyOptimizeDriver(optimizer="SLSQP", disp=False)), "out")
    npv = (40 * WIND @ np.maximum(PRICE, 0) - 4e5) * annuity(0.05) - 32e6
    stored = hm.load_result("out")
    assert (stored.design["park_size"], stored.metrics["km"], stored.metrics["npv"]) == pytest.approx(
        (40, 20, npv)
    )
    assert (result.status, result.active_constraints) == ("converged", ["km"])
    assert "park_costs is replaced" in Path("out/report.html").read_text(encoding="utf-8")
    assert hm.load_case("out/case.yaml").finance.discount_rate == 0.05


@pytest.mark.slow
def test_workers_build_the_changed_problem():
    one, two = (changed_problem(hm.SLSQPDriver(starts=2, workers=count)) for count in (1, 2))
    assert two["park_size"] == pytest.approx(40)
    assert two["npv"] == one["npv"]


def test_any_problem_gets_a_report():
    problem = om.Problem(reports=False, driver=hm.SLSQPDriver())
    problem.model.add_subsystem("bowl", om.ExecComp("height = (width - 2)**2 + 1"), promotes=["*"])
    problem.model.add_design_var("width", lower=-5, upper=5)
    problem.model.add_objective("height")
    problem.setup()
    problem.run_driver()
    result = hm.save_result(problem, "out")
    assert (result.design["width"], result.metrics["height"]) == pytest.approx((2, 1))
    assert "height" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_first_stage_of_codesign_sees_the_scripts_changes():
    driver = {"name": "sequential", "sizing_evaluations": 25, "layout_runs": 10, "chains": 1, "max_rounds": 1}
    settings = {"optimize.strategy": "sequential", "optimize.driver": driver, "optimize.time_limit": None}
    problem = hm.build_problem(hm.load_case("codesign", settings), with_driver=True)
    problem.model.add_constraint("capex", upper=5e7, ref=1e7)
    problem.setup()
    problem.set_val("battery_energy_cost", 5e6)
    problem.set_val("solar_module_cost", 5e7)
    problem.run_driver()
    assert problem["capex"] <= 5e7
    assert problem["solar_ac"] < 0.5 > problem["battery_power"]


def test_a_point_outside_a_models_range_lets_openmdaos_drivers_carry_on():
    problem = hm.build_problem("sizing")
    problem.driver = om.DOEDriver(om.ListGenerator([[("n_turbines", count)] for count in (5000, 10)]))
    problem.setup()
    problem.set_val("n_turbines", 5000)
    with pytest.raises(om.AnalysisError, match="n_turbines = 5000 is outside"):
        problem.run_model()
    problem.run_driver()
    assert problem["wind_capacity"] == 40


@pytest.mark.slow
def test_plain_derivative_checks_need_little_memory():
    problem = solved("sizing")
    tracemalloc.start()
    partials, totals = problem.check_partials(out_stream=None), problem.check_totals(out_stream=None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5e9
    assert {"plant.long_term", "plant.dispatch", "plant.finance"} <= partials.keys()
    slope = totals["npv_over_capex", "solar_ac"]
    assert slope["J_rev"] == pytest.approx(slope["J_fd"], rel=0.02)


@pytest.mark.parametrize("mode", ["fwd", "rev"])
def test_a_true_loop_converges_to_rounding_however_large_its_derivatives(mode):
    """A fee of a hundredth of the NPV is paid with the park, so that the NPV is 1 / 1.01 of the plain one."""
    problem = hm.build_problem(plant())
    fee = om.ExecComp("park_unit_capex = factor * 1.5e6 + 1e-4 * npv", factor=1.0)
    problem.model.add_subsystem("fee", fee, promotes=["*"])
    problem.setup(mode=mode)
    for _ in range(2):
        problem.run_model()
    assert problem["npv"] == pytest.approx(((REVENUE - 3e6) * annuity() - 150e6) / 1.01, rel=1e-9)
    assert problem.compute_totals("npv", "factor", "array") == pytest.approx(-150e6 / 1.01, rel=1e-9)
