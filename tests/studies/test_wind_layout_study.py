import json
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openmdao.api as om
import pandas as pd
import pytest
import shapely
from openmdao.utils.assert_utils import assert_check_totals
from scipy.spatial.distance import pdist

import hybrid_mdao as hm
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.wakes.catalog import WAKE_MODELS
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.drivers.plant.layout_search.moves import random_lattice
from hybrid_mdao.drivers.plant.layout_search.objective import Symmetry
from hybrid_mdao.studies.catalog import study_for

EDGE = [(0, 0), (1500, 0), (1500, 600), (800, 600), (800, 1300), (0, 1300)]
POND = [(200, 200), (500, 200), (500, 500), (200, 500)]
X, Y = [50, 400, 750, 1100, 1450, 50, 400, 750, 50], [50, 50, 50, 50, 50, 700, 700, 700, 1200]
TURBINE = {
    "rotor_diameter": 130,
    "hub_height": 110,
    "rated_power": 3.35,
    "cut_in": 4,
    "rated_speed": 9.8,
    "cut_out": 25,
}


def case(**overrides):
    """One size throughout, so that the tests share compiled code."""
    rose = pd.DataFrame({"direction": 30 * np.arange(12), "speed": 9.0, "frequency": np.arange(1, 13) / 78})
    keys = {
        "study": "wind_layout",
        "site": {"boundary": {"polygon": EDGE}, "exclusions": [{"polygon": POND}], "wind_rose": rose},
        "wind": {"turbine": TURBINE, "wake": "iea37", "min_spacing": 340},
        "design": {"x": X, "y": Y},
        "optimize": {},
    }
    return hm.load_case(keys, {key.replace("__", "."): value for key, value in overrides.items()})


def assert_feasible(x, y):
    assert pdist(np.column_stack([x, y])).min() > 340 - 1e-3
    assert shapely.distance(shapely.Polygon(EDGE, [POND]), shapely.points(x, y)).max() < 1e-3


@pytest.fixture(scope="module")
def baseline():
    return hm.evaluate(case(), save=False).metrics["aep"]


def test_a_lone_turbine_has_the_closed_form_energy():
    result = hm.evaluate(case(design={"x": [0], "y": [0]}, wind__loss="10 %"), save=False)
    assert result.metrics["aep"] == pytest.approx(0.9 * 8760 * 3.35 * (5 / 5.8) ** 3)
    assert result.metrics["wake_loss"] == pytest.approx(0, abs=1e-12)
    assert result.metrics["min_spacing"] is None


@pytest.mark.parametrize(("parameterization", "size"), [("direct", 18), ("grid", 4), ("boundary_grid", 5)])
def test_totals_match_differences(parameterization, size, baseline):
    layout = {
        "x": np.add(X, np.sin(np.arange(9)) * 40).tolist(),
        "y": np.add(Y, np.cos(np.arange(9)) * 30).tolist(),
    }
    problem = hm.build_problem(case(optimize__parameterization=parameterization, design=layout))
    problem.setup()
    problem.run_model()
    assert sum(map(np.size, problem.driver.get_design_var_values().values())) == size
    of = ["aep", "boundary_distance", *["spacing"] * (parameterization == "direct")]
    assert_check_totals(problem.check_totals(of, out_stream=None, form="central", step=1e-4), 1e-4, 1e-5)
    assert (
        hm.evaluate(case(optimize__parameterization=parameterization), save=False).metrics["aep"] == baseline
    )


def test_gradients_appear_after_a_start_with_no_overlap():
    problem = hm.build_problem(case())
    problem.setup()
    problem["x"], problem["y"] = 1e7 * np.arange(9), 1.3e6 * np.arange(9)
    problem.run_model()
    assert abs(problem.compute_totals("aep", "x")["aep", "x"]).max() < 1e-10
    problem["x"], problem["y"] = np.add(X, np.arange(9) ** 2), np.add(Y, 7 * np.arange(9))
    problem.run_model()
    assert_check_totals(problem.check_totals("aep", out_stream=None, form="central", step=1e-4), 1e-4, 1e-5)


@pytest.mark.parametrize("driver", ["ScipyOptimizeDriver", "pyOptSparseDriver"])
def test_openmdaos_own_drivers(driver, baseline):
    if driver == "pyOptSparseDriver":
        pytest.importorskip("pyoptsparse")
    problem = hm.build_problem(case())
    problem.driver = getattr(om, driver)(optimizer="SLSQP")
    problem.setup()
    problem.run_driver()
    assert problem["aep"] > 1.03 * baseline
    assert_feasible(problem["x"], problem["y"])


@pytest.mark.parametrize(
    ("driver", "package"), [("slsqp", "scipy"), ("ipopt", "ipyopt"), ("pyoptsparse",) * 2]
)
def test_drivers_open_a_pile_of_turbines(driver, package, baseline):
    pytest.importorskip(package)
    piled = {"x": [*X[:7], 50, 50], "y": [*Y[:7], 1200, 1200]}
    result = hm.run(case(design=piled, optimize__driver=driver), save=False)
    assert result.metrics["aep"] > baseline
    assert_feasible(result.design["x"], result.design["y"])


def test_boundary_grid_starts_differ_in_rows_and_are_scored_on_the_fine_bins():
    search = {"parameterization": "boundary_grid", "coarse_bins": {"directions": 6}}
    search["driver"] = {"name": "slsqp", "starts": 4, "refine": False, "max_iterations": 40}
    result = hm.run(case(optimize=search), save=False)
    starts = result.tables["starts"]
    assert starts["grid_pattern"].nunique() == 4
    assert_feasible(result.design["x"], result.design["y"])
    rescored = hm.evaluate(case(design=result.design), save=False).metrics["aep"]
    assert starts.query("feasible")["objective"].max() == pytest.approx(rescored, rel=1e-12)


@pytest.mark.slow
def test_default_search_beats_one_descent_and_resumes_to_the_same_files():
    search = case(design={"n_turbines": 9}, optimize={"max_evaluations": 1500})
    result = hm.run(search, "out")
    assert result.run["evaluations"] <= 1500
    assert result.metrics["aep"] > hm.run(case(optimize__driver="slsqp"), save=False).metrics["aep"]
    assert_feasible(result.design["x"], result.design["y"])
    assert hm.run("out/case.yaml", "out", resume=True).design == result.design
    assert hm.evaluate(case(design=result.design), save=False).metrics == result.metrics
    assert result.tables["layout"]["aep"].sum() == pytest.approx(result.metrics["aep"])
    assert len(json.loads(Path("out/layout.geojson").read_text())["features"]) == 9
    assert "Energy rose" in Path("out/report.html").read_text()
    assert hm.run(search, workers=2, save=False).design == result.design


def test_the_windio_output_is_valid():
    windio = pytest.importorskip("windIO")
    Path("farm.yaml").write_text(hm.evaluate(case(), save=False).files["wind_farm.yaml"])
    windio.validate("farm.yaml", "plant/wind_farm")
    farm = windio.load_yaml("farm.yaml")
    assert farm["layouts"][0]["coordinates"] == {"x": X, "y": Y}
    assert max(farm["turbines"]["performance"]["power_curve"]["power_values"]) == pytest.approx(3.35e6)


@pytest.mark.parametrize("driver", ["slsqp", "layout_search"])
def test_an_infeasible_layout_is_no_success(driver):
    tight = case(wind__min_spacing=590, optimize={"driver": driver, "max_evaluations": 150})
    result = hm.run(tight, save=False)
    assert result.status == "infeasible"
    assert any("infeasible" in warning for warning in result.warnings)


def test_evaluate_scores_a_broken_layout_with_a_warning():
    result = hm.evaluate(case(design={"x": [*X[:8], 350], "y": [*Y[:8], 350]}), save=False)
    assert (result.status, result.metrics["boundary_violation"]) == ("evaluated", pytest.approx(150))
    assert len(result.warnings) == 2


def test_a_registered_model_is_chosen_by_name(monkeypatch):
    @dataclass(frozen=True)
    class Uniform(WakeModel):
        share: float = 0.5
        speed_independent = True

        def deficit(self, wake):
            return self.share * wake.free_speed * wake.downwind / wake.downwind

    monkeypatch.setitem(WAKE_MODELS, "uniform", Uniform)
    assert study_for(case(wind__wake={"model": "uniform", "share": 0})).farm.wake == Uniform(0.0)


def test_the_examples_rose_carries_the_weathers_energy(weather):
    study = study_for(
        hm.load_case("wind-layout", {"wind.turbine.hub_height": 100, "wind.air_density": 1.225})
    )
    curve, rose = study.farm.turbine.power[:2], study.rose
    binned = rose.frequency.sum(axis=0) @ np.interp(rose.speeds, *curve)
    assert binned == pytest.approx(np.interp(weather.wind_speed[100], *curve).mean(), rel=2e-3)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"design": {"n_turbines": 60}}, "60 turbines cannot fit.*min_spacing"),
        ({"design__n_turbines": 8}, "the layout has 9"),
        ({"site__boundary": [[0, 0], [900, 900], [900, 0], [0, 900]]}, "crosses"),
        ({"wind__wake": "jenson"}, "Did you mean 'jensen'"),
        ({"wind__wake": {"model": "jensen", "expansion": -1}}, "wind.wake.expansion"),
        ({"wind__wake": {"model": "zong", "expansion": 0.1}}, "no such setting"),
        ({"wind__shear_exponent": 0.14}, "no effect"),
        ({"wind__turbine__hub_height": 60}, "hit the ground"),
        ({"optimize": {"driver": "layout_search", "parameterization": "grid"}}, "moves each turbine"),
    ],
)
def test_bad_cases(overrides, message):
    with pytest.raises(hm.InputError, match=message):
        hm.run(case(**overrides), save=False)


@pytest.mark.parametrize(("order", "count"), [(4, 8), (4, 37), (4, 400), (2, 4), (2, 51), (2, 400)])
def test_a_lattice_start_fills_a_round_site_and_turns_onto_itself(order, count):
    round_site = case(site__boundary={"circle": 2000}, site__exclusions=[])
    farm = SimpleNamespace(count=count, region=Region(study_for(round_site).usable))
    for seed in range(20):
        z = np.array([1, 1j]) @ random_lattice(farm, Symmetry(order, count), np.random.default_rng(seed))
        assert len(np.unique(z.round(3))) == count
        assert np.abs(z).max() == pytest.approx(2000)
        turned = z * np.exp(2j * np.pi / order)
        assert np.abs(turned[:, None] - z).min(axis=1).max() < 1e-6
