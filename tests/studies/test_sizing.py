import json
from pathlib import Path

import numpy as np
import openmdao.api as om
import pandas as pd
import pytest

import hybrid_mdao as hm
from hybrid_mdao.examples import FOLDER
from tests.support import run_alone

SMALL_SEARCH = {"optimize.max_evaluations": 30, "optimize.driver": {"name": "ego", "candidates": 200}}


def scored(**overrides):
    return hm.evaluate(
        hm.load_case("sizing", {k.replace("__", "."): v for k, v in overrides.items()}), save=False
    )


def without_columns(*starts):
    table = pd.read_csv(FOLDER / "data/india_good_wind_2012.csv.gz")
    table.drop(columns=[name for name in table if name.startswith(starts)]).to_csv("less.csv", index=False)
    return {"site__weather__0__file": str(Path("less.csv").absolute())}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return hm.run(hm.load_case("sizing", SMALL_SEARCH), tmp_path_factory.mktemp("run"))


def test_a_run_writes_every_file_in_the_promised_form(stored):
    names = {path.name for path in stored.folder.iterdir()}
    assert {
        "result.json",
        "case.yaml",
        "history.sql",
        "report.html",
        "n2.html",
        "operation.csv",
        "cash_flows.csv",
    } <= names
    result = json.loads((stored.folder / "result.json").read_text(), parse_constant=pytest.fail)
    assert (result["format"], result["study"], result["status"]) == (2, "sizing", "budget")
    assert set(result["run"]) >= {"driver", "seed", "evaluations", "seconds", "versions", "input_sha256"}
    assert (result["units"]["lcoe"], result["units"]["aep"]) == ("EUR/MWh", "MWh")
    assert isinstance(result["design"]["n_turbines"], int)
    history = hm.load_history(stored.folder)
    assert len(history) == result["run"]["evaluations"] == 30
    assert history["npv_over_capex"].max() == result["metrics"]["npv_over_capex"]
    assert (history["n_turbines"] % 1 == 0).all()


def test_the_stored_case_and_design_give_the_same_metrics(stored):
    case = hm.load_case(stored.folder / "case.yaml", {"design": hm.load_result(stored.folder).design})
    assert hm.evaluate(case, save=False).metrics == stored.metrics


def test_an_earlier_run_is_not_overwritten_unasked(stored):
    with pytest.raises(hm.InputError, match="--overwrite"):
        hm.evaluate("sizing", stored.folder)
    assert hm.load_result(stored.folder).metrics == stored.metrics


def test_tables_add_up_to_the_metrics(stored):
    assert stored.tables["cash_flows"]["discounted_cash_flow"].sum() == pytest.approx(stored.metrics["npv"])
    energy = stored.tables["energy"].set_index("item")["energy"]
    assert energy["Battery losses"] < 0
    # PV loses less than its modules do, because they age before the inverters clip.
    wind, solar = stored.metrics["wind_aep"], stored.metrics["solar_aep"]
    assert 0.0625 * (wind + 0.5 * solar) < -energy["Ageing"] < 0.0626 * (wind + solar)
    assert energy.sum() == pytest.approx(stored.metrics["aep"])


@pytest.mark.parametrize("design", [{"n_turbines": 20}, {"solar_ac": 80}, {"battery_power": 10}, {}])
def test_partial_and_empty_plants_have_no_nan(design):
    problem = hm.build_problem(hm.load_case("sizing", {"design": design, "optimize": None}))
    problem.setup()
    problem.run_model()
    assert np.isfinite(problem.model._outputs.asarray()).all()


def test_an_empty_plant_pays_the_whole_duty():
    metrics = scored(design={}).metrics
    assert (metrics["aep"], metrics["lcoe"], metrics["irr"], metrics["n_batteries"]) == (0, None, None, 0)
    assert metrics["capex"] == 300 * (119_940 + 50_000)
    assert metrics["penalty"] == pytest.approx(25 * 365 * 2.55 * 300 * 81.4465)


def test_longer_settlement_never_costs_more():
    penalties = [
        scored(market__peak_duty={"settle": period}).metrics["penalty"] for period in ("day", "week", "year")
    ]
    assert penalties[0] > penalties[1] > penalties[2]


def test_wind_only_weather_serves_a_wind_only_plant_and_no_other():
    file = without_columns("ghi")
    wind_only = {"design": {"n_turbines": 20}, "optimize": None}
    assert scored(**file, **wind_only).metrics == scored(**wind_only).metrics
    with pytest.raises(hm.InputError, match=r"solar_ac .* no irradiance"):
        scored(**file)


def test_no_price_is_an_error():
    with pytest.raises(hm.InputError, match=r"market\.price"):
        scored(**without_columns("Price"))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"design.solar_acc": 1}, r"sizing\.yaml: design\.solar_acc: unknown key\. Did you mean 'solar_ac'"),
        ({"wind.loss": 10}, r"wind\.loss is 10: .* write 0\.1 or 10 %"),
        ({"design.n_turbines": 2.5}, r"design\.n_turbines is 2\.5"),
        ({"design.solar_ac": "3 acre"}, r"design\.solar_ac .* kW"),
        ({"market": {}}, r"market\.grid_limit is missing"),
        ({"site.weather.0.file": "gone.csv"}, r"site\.weather\.0\.file .* no file"),
        ({"optimize.variables.solar_ac": [-5, 9]}, "lower bound of solar_ac"),
        ({"optimize.variables.solar_ac": [9, 9]}, "lower must be below upper"),
        ({"optimize.variables.n_turbines": [0, 5000]}, r"n_turbines = 5000 is outside .* wind\.wake_table"),
        ({"optimize.driver": {"name": "ego", "cluster": 3}}, "Did you mean 'clusters'"),
        ({"solar.module": "Canadian_Solar"}, r"sizing\.yaml: solar\.module"),
        ({"wind.ageing": [[0, 0], [10, 0.1]]}, r"wind\.ageing must run from age 0 to 25"),
        ({"optimize": None}, "no 'optimize' block"),
    ],
)
def test_bad_input_names_the_key_and_leaves_no_folder(overrides, message, tmp_path):
    with pytest.raises(hm.InputError, match=message):
        hm.run(hm.load_case("sizing", overrides))
    assert not list(tmp_path.iterdir())


def test_the_group_can_be_wired_from_arrays(weather):
    market = hm.load_case("sizing").market
    problem = run_alone(
        hm.parts.SizingGroup(weather=weather, price=np.full(8760, 40.0), market=market), n_turbines=10
    )
    assert problem.get_val("aep", units="GW*h") * 1e3 * 40 == pytest.approx(problem["yearly_revenue"].mean())


@pytest.mark.parametrize("mode", ["rev", "fwd"])
def test_total_derivatives_match_central_differences(mode):
    start = {
        "n_turbines": 55,
        "specific_power": 290,
        "solar_ac": 180,
        "battery_power": 70,
        "battery_hours": 3.7,  # Near 5 the slope is zero, and a relative error means nothing.
    }
    problem = hm.build_problem(
        hm.load_case("sizing", {f"design.{name}": value for name, value in start.items()})
    )
    problem.setup(mode=mode)
    problem.run_model()
    names = [
        *start,
        "tip_clearance",
        "rated_power",
        "tilt",
        "dc_ac_ratio",
        "grid_limit",
        "battery_energy_cost",
    ]
    totals = problem.compute_totals("npv", names)
    for name in names:
        value, ends = problem[name].item(), []
        for factor in (1 + 2e-6, 1 - 2e-6, 1):
            problem[name] = value * factor
            problem.run_model()
            ends.append(problem["npv"].item())
        assert totals["npv", name].item() == pytest.approx((ends[0] - ends[1]) / (4e-6 * value), rel=0.01), (
            name
        )


def test_slsqp_improves_the_same_problem():
    problem = hm.build_problem("sizing")
    problem.driver = om.ScipyOptimizeDriver(optimizer="SLSQP", maxiter=4, disp=False)
    problem.setup()
    problem.run_driver()
    assert problem["npv_over_capex"] > scored().metrics["npv_over_capex"] + 0.1


def test_a_stored_example_needs_no_file_of_the_package(stored):
    files = hm.load_case(stored.folder / "case.yaml").input_files().values()
    assert [file.parent for file in files] == [stored.folder / "inputs"]


@pytest.mark.parametrize(
    ("example", "overrides", "has_lossless_turbines"),
    [("retrofit", {}, False), ("firm-power", {}, False), ("firm-power", {"wind.loss": 0}, True)],
)
def test_the_assumptions_are_about_the_parts_that_the_plant_has(example, overrides, has_lossless_turbines):
    assumptions = " ".join(hm.build_problem(hm.load_case(example, overrides)).notes.assumptions)
    assert "ramp_penalty 0" in assumptions
    assert "rated_power" not in assumptions  # Neither plant has the generic turbine.
    assert ("set wind.loss" in assumptions) == has_lossless_turbines
