import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

import hybrid_mdao as hm
from hybrid_mdao import plots
from hybrid_mdao.studies.catalog import study_for
from hybrid_mdao.studies.runner import score

SMALL = {
    "design.n_turbines": 12,
    "optimize.max_evaluations": 130,
    "optimize.driver": {"name": "cmaes", "patience": 1},
}
FIELD = {"site.boundary": [[0, 0], [1500, 0], [1500, 1000], [0, 1000]], "site.exclusions": []}


def case(*settings):
    return hm.load_case(
        "hybrid-layout", SMALL | {key: value for more in settings for key, value in more.items()}
    )


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    return hm.run(case(), tmp_path_factory.mktemp("hybrid"))


def test_a_search_beats_its_start_and_keeps_every_rule(found):
    metrics = found.metrics
    assert metrics["aep"] > 1.01 * hm.evaluate(case(), save=False).metrics["aep"]
    assert (len(found.design["x"]), metrics["solar_dc"]) == (12, pytest.approx(80, abs=1e-3))
    assert metrics["min_spacing"] >= 360
    assert metrics["min_setback"] >= 160
    assert metrics["boundary_violation"] < 1e-6
    assert found.tables["energy"]["energy"].sum() == pytest.approx(metrics["aep"])
    assert found.tables["operation"]["sold_power"].sum() == pytest.approx(metrics["aep"])
    block = shapely.from_geojson(json.dumps(json.loads(found.files["solar_block.geojson"])["features"][0]))
    assert block.area == pytest.approx(80e4 * 0.46 / found.design["gcr"], rel=0.03)


def test_the_design_pasted_into_the_case_gives_the_same_metrics(found):
    stored = hm.load_result(found.folder)
    assert hm.evaluate(case({"design": stored.design}), save=False).metrics == pytest.approx(
        stored.metrics, rel=1e-12
    )


def test_an_alternative_is_rebuilt_from_its_row(found):
    table, places = found.tables["alternatives"], found.tables["alternative_layouts"]
    assert len(table) > 1
    assert table["aep"][0] == found.metrics["aep"]
    row = {f"design.{name}": value for name, value in table.iloc[1].items() if name in found.design}
    again = hm.evaluate(case(row), save=False)
    assert again.metrics["aep"] == pytest.approx(table["aep"][1])
    np.testing.assert_allclose(again.design["x"], places["x"][places["alternative"] == 2])


def test_a_resumed_search_ends_as_an_unbroken_one(found, tmp_path, monkeypatch):
    monkeypatch.setattr("hybrid_mdao.results.report.write_report", lambda *_: None)
    hm.run(case({"optimize.max_evaluations": 50}), tmp_path / "run")
    assert hm.run(case(), tmp_path / "run", resume=True).design == found.design


def test_the_report_and_the_bands_are_drawn(found):
    report = (found.folder / "report.html").read_text()
    assert all(title in report for title in ("Flicker map", "Good layouts", "Losses", "Parameters"))
    median = plots.convergence_bands({"ours": [found, found]}).lines[0].get_ydata()
    assert 1e3 * median[-1] == pytest.approx(found.tables["convergence"]["best"].iloc[-1])


def test_a_script_gets_the_prior_and_an_exact_answer():
    problem = hm.build_problem(case({"optimize.variables": {"solar_x": [0.4, 0.6], "row_angle": [0, 180]}}))
    assert problem.prior == {"solar_x": (0.5, pytest.approx(0.1)), "row_angle": (90, 180)}
    problem.driver = hm.CMAESDriver(max_evaluations=20)
    problem.setup()
    problem.run_driver()
    design = {f"design.{name}": problem[name].item() for name in problem.prior}
    assert problem["aep"] == pytest.approx(hm.evaluate(case(design), save=False).metrics["aep"], rel=1e-12)


def test_utilization_with_fixed_panels_and_another_wake():
    settings = {
        "market.grid_limit": 30,
        "optimize.objective": "grid_utilization",
        "optimize.max_evaluations": 5,
    }
    result = hm.run(case(settings, {"solar.tracking": None, "wind.wake": "iea37"}), save=False)
    metrics = result.metrics
    assert metrics["aep"] == pytest.approx(metrics["grid_utilization"] * 30 * len(result.tables["operation"]))
    assert metrics["aep"] + metrics["curtailment"] == pytest.approx(
        metrics["wind_aep"] + metrics["solar_aep"]
    )
    assert metrics["curtailment"] > 0


def test_two_equal_years_give_the_energy_of_one():
    study = study_for(case({"design.solar_dc": 0}))
    one, weather = score(study).metrics, study.weather
    twice = weather._part(np.tile(np.arange(weather.axis.size), 2))
    study.weather = replace(twice, year_sizes=(weather.axis.size,) * 2)
    assert score(study).metrics == pytest.approx(one)
    assert (one["solar_aep"], one["min_setback"]) == (0, None)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (FIELD | {"design.solar_dc": 400}, r"too small: 400 MW of PV needs 2\.04 km2"),
        (FIELD | {"design.n_turbines": 40}, "too small: it holds at most"),
        ({"optimize.driver": "slsqp"}, "no gradient"),
        ({"optimize.variables": {"solar_dc": [1, 9]}}, "solar_dc is fixed"),
        ({"optimize.objective": "grid_utilization", "market": {}}, "needs market.grid_limit"),
        ({"design.n_turbines": None}, "Give design.n_turbines"),
    ],
)
def test_what_cannot_be_searched_is_refused(settings, message):
    with pytest.raises(hm.InputError, match=message):
        hm.run(case(settings), save=False)


def test_a_site_that_holds_either_but_not_both_is_infeasible_and_says_why():
    result = hm.run(case(FIELD, {"design.solar_dc": 250, "optimize.max_evaluations": 40}), save=False)
    assert result.status == "infeasible"
    assert any("too small for the capacity" in warning for warning in result.warnings)


def test_given_turbines_are_scored_wherever_they_stand():
    layout = pd.DataFrame({"x": [2700, 2800, -50], "y": [2100, 2100, 0]})
    result = hm.evaluate(case({"design.layout": layout, "design.n_turbines": None}), save=False)
    expected = {"min_spacing": 100, "boundary_violation": pytest.approx(50, abs=0.3), "min_setback": 0}
    assert {name: result.metrics[name] for name in expected} == expected
    assert len(result.warnings) == 3
