"""Setbacks, noise and shadow flicker, and the exported map."""

import json
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely

import hybrid_mdao as hm
from hybrid_mdao import parts
from hybrid_mdao.readers.maps.files import read_features
from tests.support import run_alone, solved


def reference(shared, name):
    return json.loads((shared / f"reference/sites/{name}.json").read_text())


def village(shared, **overrides):
    return hm.load_case(shared / "cases/village.yaml", overrides)


def test_noise_is_pywakes(shared):
    for case in reference(shared, "noise")["cases"].values():
        given = case["inputs"]
        rule = {key: given[key] for key in ("receiver_height", "ground_factor")}
        rule |= {"temperature": given["temperature_c"], "humidity": given["humidity_percent"] / 100}
        problem = solved(village(shared, **{"site.dwellings.noise": rule, "site.dwellings.flicker": None}))
        np.testing.assert_allclose(problem["dwelling_noise"], case["pywake"]["level"], atol=0.01)


def test_flicker_is_the_references_and_broken_limits_name_the_dwelling(shared):
    known, result = reference(shared, "shadow_flicker"), hm.evaluate(village(shared), save=False)
    table = result.tables["dwellings"]
    np.testing.assert_allclose(table["flicker_hours"], known["hours_per_year"], rtol=0.02)
    np.testing.assert_allclose(table["flicker_minutes"], known["most_minutes_per_day"], atol=2)
    assert any("noise at Dwelling 4 is 41.49" in text for text in result.violations)
    assert any("Dwelling 1 has 102" in text for text in result.violations)


def test_noise_falls_by_spreading_and_has_its_gradient():
    """Low and hard: only the 63 Hz octave sounds, and the ground adds 3 dB."""
    noise = parts.DwellingNoise(
        n_turbines=1, dwellings=np.zeros((2, 1)), sound_power=np.r_[100.0, np.full(7, -200.0)], noise={}
    )
    problem = run_alone(noise, x=300, y=400, hub_height=4)
    between = 3 * (1 - 30 * 8 / 500)
    assert problem["max_noise"] == pytest.approx(
        100 - 20 * np.log10(500) - 11 + 3 + between - 0.061, abs=0.005
    )
    slope = -20 / np.log(10) / 500 + 3 * 240 / 500**2 - 0.000121
    assert problem.compute_totals("max_noise", "x", return_format="array") == pytest.approx(
        0.6 * slope, rel=1e-3
    )


@pytest.mark.slow
def test_a_search_keeps_the_villages_limits_or_names_the_dwelling(shared):
    result = hm.run(
        village(shared, **{"optimize.driver": {"name": "slsqp", "max_iterations": 40}}), save=False
    )
    assert not result.violations
    assert result.metrics["max_noise"] <= 40 and result.metrics["max_flicker_hours"] <= 60
    silent = {
        "site.dwellings.noise.limit": 20,
        "site.dwellings.flicker": None,
        "optimize.max_evaluations": 30,
    }
    result = hm.run(village(shared, **silent), save=False)
    assert result.status == "infeasible"
    assert any("the noise at Dwelling" in text for text in result.violations)


@pytest.mark.slow
def test_the_exported_map_alone_shows_that_every_rule_is_kept():
    search = {"optimize.time_limit": None, "optimize.max_evaluations": 25, "battery.operation": "replay"}
    search["optimize.driver"] = {"name": "codesign", "sizing_evaluations": 0, "layout_runs": 60, "chains": 1}
    result = hm.run(hm.load_case("greenfield", search), "out")
    local = pyproj.Proj(proj="aeqd", lon_0=77.50022583, lat_0=8.334293917, ellps="WGS84")
    shapes = {}
    for feature in json.loads(Path("out/plant.geojson").read_text())["features"]:
        shape = shapely.transform(shapely.geometry.shape(feature["geometry"]), local, interleaved=False)
        shapes.setdefault(feature["properties"]["kind"], []).append(shape)
    assert shapes.keys() == {"boundary", "exclusion", "turbine", "solar", "cable", "substation", "dwelling"}
    towers, (lease,), (solar,) = shapely.MultiPoint(shapes["turbine"]), shapes["boundary"], shapes["solar"]
    road, wetland = shapely.LineString([[-100, 600], [1600, 700], [3400, 450]]), shapes["exclusion"][0]
    assert len(towers.geoms) == result.design["n_turbines"]
    assert lease.buffer(-64.99).contains(towers) and lease.buffer(0.01).contains(solar)
    assert not wetland.buffer(-0.01).intersects(towers | solar)
    distances = [towers.distance(road), solar.distance(road), towers.distance(solar)]
    distances.append(towers.distance(shapely.MultiPoint(shapes["dwelling"])))
    assert (np.array(distances) > np.array([150, 20, 150, 500]) - 0.01).all()
    assert result.metrics["max_noise"] <= 43
    assert len(read_features(Path("out/plant.kml"))) >= sum(map(len, shapes.values()))


def test_a_site_with_no_position_writes_no_map_for_a_gis():
    assert "plant.geojson" not in hm.evaluate("wave-array", save=False).files


@pytest.mark.parametrize(
    ("example", "overrides", "message"),
    [
        ("greenfield", {"site.exclusions": [{"line": [[0, 0], [9, 9]]}]}, "add a buffer"),
        ("greenfield", {"wind.turbine": "IEA_Reference_3.4MW_130"}, "needs each turbine type's sound_power"),
        ("greenfield", {"wind.edge_setback": 5000}, "leave no area for wind"),
        ("hybrid-layout", {"site.exclusions": [{"circle": 90, "applies_to": "wind"}]}, "one buildable area"),
    ],
)
def test_bad_rules_name_the_cause(example, overrides, message):
    with pytest.raises(hm.InputError, match=message):
        hm.build_problem(hm.load_case(example, overrides))
