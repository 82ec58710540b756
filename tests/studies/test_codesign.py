import os
import signal
import threading
from pathlib import Path

import numpy as np
import openmdao.api as om
import pytest
import shapely
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

import hybrid_mdao as hm
from hybrid_mdao.disciplines.layout.block_constraints import BlockConstraint
from hybrid_mdao.disciplines.layout.cables import spanning_tree
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.farm_table import turbine_of
from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, farm_power
from hybrid_mdao.disciplines.wind.wakes.gaussian import Bastankhah2014
from tests.support import run_alone

SIZES = ["solar_ac", "battery_power", "battery_hours", "grid_limit"]
BLOCK = ["block_x", "block_y", "block_aspect"]
SHORT = {"optimize.time_limit": None, "optimize.max_evaluations": 45}
FEW_RUNS = {"sizing_evaluations": 4, "layout_runs": 60}


def example(**overrides):
    return hm.load_case("codesign", SHORT | overrides)


def set_up(case):
    problem = hm.build_problem(case)
    problem.setup()
    problem.run_model()
    return problem


@pytest.fixture(scope="module")
def model():
    return set_up(example())


@pytest.fixture
def problem(model):
    start = {name: model.get_val(name).copy() for name in ["x", "y", "n_turbines", *SIZES, *BLOCK]}
    yield model
    for name, value in start.items():
        model.set_val(name, value)
    model.run_model()


@pytest.fixture(scope="module")
def joint(tmp_path_factory):
    driver = {
        "name": "codesign",
        **FEW_RUNS,
        "inner_iterations": 3,
        "final_iterations": 3,
        "max_iterations": 1,
    }
    return hm.run(example(**{"optimize.driver": driver}), tmp_path_factory.mktemp("joint"))


def central_difference(problem, name, direction):
    value, ends = problem.get_val(name).copy(), []
    for sign in (1, -1):
        problem.set_val(name, value + sign * direction)
        problem.run_model()
        ends.append(problem["npv"].item())
    problem.set_val(name, value)
    return (ends[0] - ends[1]) / 2


def assert_feasible(design, case):
    site_area, points = (
        shapely.Polygon(case.site.boundary.polygon).buffer(1e-3),
        np.c_[design["x"], design["y"]],
    )
    area = 1e6 * design["solar_ac"] * design["dc_ac_ratio"] * case.costs.solar_land_use
    half = np.sqrt(area * design["block_aspect"] ** np.array([1, -1])) / 2
    centre = np.array([design["block_x"], design["block_y"]])
    block = shapely.box(*(centre - half), *(centre + half))
    assert len(points) == design["n_turbines"]
    assert site_area.contains(shapely.multipoints(points))
    assert site_area.contains(block)
    assert pdist(points).min() >= 360 - 1e-3
    assert block.distance(shapely.multipoints(points)) >= 200 - 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_npv_gradient_matches_central_differences(problem, seed):
    rng = np.random.default_rng(seed)
    problem["n_turbines"] = count = 8 + seed
    for name in "xy":
        problem[name] = 0.8 * problem[name] + rng.normal(200, 100, 20)
    for name, bounds in zip(SIZES, [(10, 60), (5, 35), (2, 7), (35, 70)], strict=True):
        problem[name] = rng.uniform(*bounds)
    problem.run_model()
    totals = problem.compute_totals("npv", ["x", "y", *SIZES, *BLOCK])
    for name in [*SIZES, *BLOCK]:
        step = 0.05 if name in BLOCK[:2] else 1e-4 if name in BLOCK else 1e-5 * problem[name].item()
        assert totals["npv", name].item() == pytest.approx(
            central_difference(problem, name, step) / step, rel=0.01
        ), name
    exact = np.r_[totals["npv", "x"][0, :count], totals["npv", "y"][0, :count]]
    differences = [
        central_difference(problem, name, 0.05 * row) / 0.05 for name in "xy" for row in np.eye(20)[:count]
    ]
    assert np.linalg.norm(exact - differences) <= 0.01 * np.linalg.norm(differences)
    assert not totals["npv", "x"][0, count:].any()


@pytest.mark.parametrize("values", [{"solar_ac": 0}, {"battery_power": 0}, {"grid_limit": 1e4}])
def test_edge_designs_have_finite_values_and_gradients(problem, values):
    for name, value in values.items():
        problem[name] = value
    problem.run_model()
    assert np.isfinite(problem.model._outputs.asarray()).all()
    totals = problem.compute_totals(
        ["npv", "lcoe", "block_room"], ["x", "y", *SIZES, *BLOCK], return_format="array"
    )
    assert np.isfinite(totals).all()
    assert totals[0, :12].all()


def test_the_table_gives_the_energy_of_the_engine_run_hour_by_hour(model):
    weather, curves = model.study.weather, (4 * model["power_curve"], model["thrust_curve"])
    turbine = turbine_of(model["rotor_diameter"].item(), model["hub_height"].item(), *curves)
    inflow = Inflow(weather.wind_direction[100], model["equivalent_wind_speed"][:, None])
    hourly = farm_power(Bastankhah2014(), Fleet(model["x"][:12], model["y"][:12], turbine), inflow)
    assert model["wind_aep"] == pytest.approx(float(hourly.sum()), rel=2e-3)


def test_cables_and_land_of_a_square(problem):
    problem["n_turbines"], problem["solar_ac"], problem["block_x"], problem["block_y"] = 4, 1, 1500, 1000
    problem["x"][:4], problem["y"][:4] = [1000, 2000, 2000, 1000], [500, 500, 1500, 1500]
    problem.run_model()
    assert problem["cable_length"] == pytest.approx(2 * np.hypot(500, 500) + 2000)
    land = 1.36**2  # Half the least spacing of 360 m lies round the turbines.
    assert problem["land"] == pytest.approx(land)
    assert problem["shared_capex"] == pytest.approx(
        60 * 169_940 + 300_000 * land + 100 * problem["cable_length"]
    )
    problem["solar_ac"], problem["block_x"] = 0, 2900
    problem.run_model()
    assert problem["land"] == pytest.approx(land)
    problem["x"][:4], problem["y"][:4] = [500, 1000, 1500, 2000], 500
    problem.run_model()
    assert problem["land"] == pytest.approx(1.86 * 0.36)


def test_the_cable_tree_is_scipys_and_joins_coincident_points():
    points = np.random.default_rng(0).random((2, 40))
    ends = points[:, spanning_tree(points)]
    assert np.hypot(*(ends[:, 0] - ends[:, 1])).sum() == pytest.approx(
        minimum_spanning_tree(squareform(pdist(points.T))).sum()
    )
    assert spanning_tree(np.zeros((2, 4))).shape == (2, 3)


def test_block_room_says_what_shapely_says():
    notched = (
        shapely.box(0, 0, 3000, 2000)
        - shapely.box(1480, 300, 1500, 2000)
        - shapely.Point(700, 900).buffer(60)
    )
    sizes = {"solar_ac": 30, "dc_ac_ratio": 1, "solar_land_use": 0.01, "block_aspect": 2}
    sizes |= {"block_x": 0, "block_y": 0}
    room, half = (
        run_alone(BlockConstraint(region=Region(notched)), **sizes),
        np.sqrt(300_100 * np.array([2, 0.5])) / 2,
    )
    inside = []
    for centre in np.random.default_rng(0).uniform(-200, [3200, 2200], (200, 2)):
        room["block_x"], room["block_y"] = centre
        room.run_model()
        inside.append(notched.contains(shapely.box(*(centre - half), *(centre + half))))
        assert (room["block_room"].min() >= 0) == inside[-1]
    assert 10 < sum(inside) < 190


@pytest.mark.slow
def test_joint_search_ends_feasible_and_better(joint, model):
    assert_feasible(joint.design, example())
    assert joint.metrics["npv"] > model["npv"]
    assert joint.run["evaluations"] == 45
    tried = joint.tables["outer_points"].query("feasible")
    assert joint.metrics["npv"] >= tried["objective"].max() * (1 - 1e-5)
    assert "NPV of one more MWh of storage" in Path(joint.folder / "report.html").read_text()


@pytest.mark.slow
def test_the_design_pasted_back_gives_the_same_metrics(joint):
    assert hm.evaluate(example(design=joint.design), save=False).metrics == {
        name: value and pytest.approx(value, rel=1e-6) for name, value in joint.metrics.items()
    }


def test_marginal_values_are_what_one_more_earns(problem):
    metrics = hm.evaluate(example(), save=False).metrics
    assert metrics["storage_value"] == pytest.approx(
        central_difference(problem, "battery_hours", 1e-4) / 2e-3, rel=0.01
    )
    assert metrics["grid_value"] == pytest.approx(
        central_difference(problem, "grid_limit", 1e-3) / 1e-3, rel=0.01
    )


@pytest.mark.slow
def test_sequential_search_ends_feasible():
    settings = {"optimize.strategy": "sequential", "optimize.driver": {"name": "sequential", **FEW_RUNS}}
    assert_feasible(
        hm.run(example(**settings, **{"optimize.max_evaluations": 20}), save=False).design, example()
    )


@pytest.mark.parametrize(
    "driver",
    [
        lambda: hm.CMAESDriver(max_evaluations=25, step_size=0.05, population=12),
        lambda: om.ScipyOptimizeDriver(optimizer="SLSQP", maxiter=2, disp=False),
    ],
    ids=["cmaes", "slsqp"],
)
def test_the_same_problem_runs_under_other_drivers(driver, model):
    problem = hm.build_problem(example(**{"design.n_turbines": 8}))
    problem.driver = driver()
    problem.setup()
    problem.run_model()
    start = problem["x"].copy(), problem["npv"].item()
    problem.run_driver()
    assert problem["npv"] >= start[1]
    assert problem.driver.iter_count > 1


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"wind.min_spacing": 3000}, "cannot fit"),
        ({"optimize.strategy": "sequential", "optimize.driver": "cmaes"}, r"Remove optimize\.driver"),
        ({"design.x": [0], "design.y": [0]}, "the layout has 1 positions"),
        ({"design.wind_density": 5}, "unknown key"),
    ],
)
def test_bad_input_names_the_cause(overrides, message):
    with pytest.raises(hm.InputError, match=message):
        hm.run(example(**overrides), save=False)


def test_the_reference_case_evaluates(shared):
    metrics = hm.evaluate(hm.load_case(shared / "cases/codesign.yaml"), save=False).metrics
    assert metrics["min_spacing"] >= 360
    assert metrics["min_setback"] >= 200
    assert metrics["boundary_violation"] == 0


@pytest.mark.slow
def test_a_layout_is_searched_at_fixed_sizes():
    driver = {"name": "codesign", "layout_runs": 10, "chains": 1}
    overrides = {"optimize.variables": {}, "optimize.max_evaluations": 6, "optimize.driver": driver}
    result = hm.run(example(**overrides), save=False)
    assert (result.status, result.design["n_turbines"], result.design["solar_ac"]) == ("budget", 12, 30)


def test_an_interrupted_sizing_stage_is_not_checkpointed():
    def interrupt_soon(progress):
        if progress.evaluations == 1:
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()

    result = hm.run(example(**{"optimize.max_evaluations": 5000}), "out", progress=interrupt_soon)
    assert result.status == "interrupted"
    assert '"sizes"' not in Path("out/checkpoint.jsonl").read_text()
