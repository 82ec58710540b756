import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hybrid_mdao as hm
from cases import stanley_ning_model as paper
from hybrid_mdao.disciplines.layout.boundary_grid import GridVariables, boundary_count, fit_lattice
from hybrid_mdao.disciplines.layout.perimeter import outer_rings, spread_on
from hybrid_mdao.disciplines.wind.farm_energy import Climate, annual_energy
from hybrid_mdao.disciplines.wind.wakes.gaussian import Bastankhah2016


def reference(shared, name):
    return json.loads((shared / "reference/wind" / f"{name}.json").read_text())


def scored(shared, case, **overrides):
    problem = hm.build_problem(hm.load_case(shared / "cases" / f"{case}.yaml", overrides))
    problem.setup()
    problem.run_model()
    return problem


@pytest.mark.parametrize(("case", "key"), [("iea37-64", "cs1_64"), ("iea37-cs4", "cs4")])
def test_iea37_baselines(shared, case, key):
    expected = reference(shared, "iea37_baselines")["cases"][key]
    result = hm.evaluate(shared / "cases" / f"{case}.yaml", save=False)
    assert result.metrics["aep"] == pytest.approx(expected["aep_mwh"], rel=1e-9)
    assert result.metrics["wake_loss"] == pytest.approx(1 - expected["aep_mwh"] / expected["aep_no_wake_mwh"])
    assert result.metrics["min_spacing"] == pytest.approx(expected["min_spacing_m"])
    assert result.metrics["boundary_violation"] == pytest.approx(expected["outside_boundary_m"], abs=1e-4)
    by_direction = result.tables["directions"]["aep"]
    np.testing.assert_allclose(by_direction, expected["aep_per_direction_mwh"], rtol=1e-7)


@pytest.mark.parametrize(
    ("key", "wake", "bins"),
    [
        ("gauss", {"model": "bastankhah2014"}, "360x23"),
        ("noj", {"model": "jensen", "expansion": 0.05}, "24x5"),
        ("zong", {"model": "zong"}, "24x5"),
        ("zong_local", {"model": "zong", "local_reference": True}, "24x5"),
    ],
)
def test_models_match_pywake(shared, key, wake, bins):
    rose = shared / f"data/wind/rose_binned_{bins}.csv"
    settings = {"wind.wake": wake, "wind.turbulence_intensity": 0.11, "site.wind_rose": rose}
    expected = reference(shared, "pywake_fixed_layout")["models"][key][bins]["aep_mwh"]
    assert scored(shared, "gaussian-100", **settings).get_val("aep") == pytest.approx(expected, rel=1e-9)


def test_gradient_matches_pywake(shared):
    expected = reference(shared, "pywake_fixed_layout")["models"]["gauss"]["24x5"]
    problem = scored(shared, "gaussian-100")
    assert problem.get_val("aep") == pytest.approx(expected["aep_mwh"], rel=1e-9)
    totals = problem.compute_totals("aep", ["x", "y"])
    for name in "xy":
        np.testing.assert_allclose(totals["aep", name][0], expected["gradient_mwh_per_m"][name], atol=1e-6)


@pytest.mark.parametrize(
    ("key", "model", "factor"),
    [
        ("aep_24x5x4_mwh", paper.ShearedTwice(4), paper.TO_HUB**2),
        ("aep_24x5x4_shear_once_mwh", Bastankhah2016(4), paper.TO_HUB),
        ("aep_24x5x100_mwh", paper.ShearedTwice(100), paper.TO_HUB**2),
    ],
)
def test_bastankhah_2016_matches_stanley_and_ning(shared, key, model, factor):
    data = shared / "data/wind"
    rose = paper.rose(data, "north_island", 24, 5, factor)
    climate = Climate.of(paper.turbine(data), rose, paper.TURBULENCE, paper.SHEAR)
    layouts = [
        entry for entry in reference(shared, "paper_fixed_layouts")["layouts"].values() if key in entry
    ]
    assert layouts
    for layout in layouts:
        points = pd.read_csv(data / layout["file"]).to_numpy().T
        assert annual_energy(model, points, climate) == pytest.approx(layout[key], rel=1e-7)


def test_parameterizations_match_stanley_and_ning(shared):
    for case in reference(shared, "paper_parameterizations")["cases"]:
        region = paper.region(shared / "data/wind", case["boundary"], case["average_spacing"])
        asked, structure, given = case["structure_inputs"], case["structure"], case["variables"]
        lattice, start = fit_lattice(region, asked["n"], asked["theta_deg"], asked["rho"], asked["shrink"])
        _, first, counts = np.unique(lattice.rows, return_index=True, return_counts=True)
        assert counts.tolist() == structure["row_counts"]
        np.testing.assert_allclose(lattice.columns[first], structure["row_starts"], atol=1e-5)
        assert start[:3] == pytest.approx([structure[name] for name in ("dx", "dy", "b")], rel=1e-6)
        variables = GridVariables(*(given[name] for name in ("dx", "dy", "b", "theta_deg")))
        points = replace(lattice, center=np.zeros((2, 1))).place(variables)[0]
        if "s" in given:
            rings = outer_rings(region)
            assert boundary_count(rings, 100, 260) == case["n_boundary"]
            points = np.hstack([spread_on(rings, case["n_boundary"], given["s"])[0], points])
        np.testing.assert_allclose(points, [case["x"], case["y"]], atol=2e-3)


@pytest.mark.parametrize(
    ("number", "published"), [("1_2", 366_941.57116), ("3", 938_573.62950), ("4", 2_851_096.41252)]
)
def test_windio_case_studies_give_the_published_baselines(number, published):
    """AEP [MWh] from the example layouts of IEA Wind Task 37's case studies 1, 3 and 4."""
    windio = pytest.importorskip("windIO")
    folder = f"{windio.__path__[0]}/examples/plant/wind_energy_system"
    file = f"{folder}/IEA37_case_study_{number}_wind_energy_system.yaml"
    result = hm.evaluate({"study": "wind_layout", "windio": file, "wind": {"wake": "iea37"}}, save=False)
    assert result.metrics["aep"] == pytest.approx(published, rel=1e-8)
