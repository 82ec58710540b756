"""Setbacks, noise and shadow flicker, and the exported map."""

import json
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely
from scipy.spatial.distance import pdist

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
def test_a_search_keeps_the_villages_limits(shared):
    result = hm.run(village(shared, **{"optimize.max_evaluations": 1500}), workers=1, save=False)
    assert not result.violations
    assert result.metrics["max_noise"] <= 40 and result.metrics["max_flicker_hours"] <= 60
    assert result.tables["dwellings"]["dwelling_distance"].min() >= 450


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "message"),
    [({"noise.limit": 20}, "the noise at Dwelling"), ({"setback": 4000}, "within its setback")],
)
def test_a_limit_that_no_layout_meets_names_the_dwelling(shared, rule, message):
    overrides = {f"site.dwellings.{key}": value for key, value in (rule | {"flicker": None}).items()}
    result = hm.run(village(shared, **overrides, **{"optimize.max_evaluations": 60}), workers=1, save=False)
    assert result.status == "infeasible"
    assert any(message in text for text in result.violations)


@pytest.mark.parametrize(("distance", "is_feasible"), [(150.01, True), (149.9, False)])
def test_a_given_layout_is_judged_by_the_exact_buffer(shared, distance, is_feasible):
    road = {"line": [[-400, 0], [1000, 0]], "buffer": 150}
    design = {"x": [0, 1000 + 0.6 * distance], "y": [distance, 0.8 * distance]}
    case = village(shared, design=design, **{"site.exclusions": [road], "site.dwellings": None})
    violations = hm.evaluate(case, save=False).violations
    assert not violations if is_feasible else "is 149.9 m from the exclusion 'Exclusion'" in violations[0]


@pytest.mark.parametrize(
    ("table_of", "area"),
    [
        ("points", 3 * np.pi * 50**2),
        ("lines", 2000 * 100 + 50**2 * (1.25 * np.pi - 1)),
        ("polygons", 5e5 + 50 * 3414.2 + np.pi * 50**2),
    ],
)
def test_a_buffered_table_is_what_its_key_says(table_of, area):
    Path("rows.csv").write_text("x,y\n0,0\n1000,0\n1000,1000\n")
    site = {"boundary": [[-500, -500], [1500, -500], [1500, 1500], [-500, 1500]]}
    region = parts.load_region(
        site | {"exclusions": [{"file": "rows.csv", "buffer": 50, "table_of": table_of}]}
    )
    assert 1 <= (4e6 - region.shape.area) / area < 1.025


def test_a_house_that_is_drawn_in_outline_counts(shared):
    house = shapely.box(-10, 390, 10, 410)
    Path("houses.geojson").write_text(shapely.to_geojson(house))
    case = village(
        shared, design={"x": [0], "y": [0]}, **{"site.dwellings": {"file": Path("houses.geojson").absolute()}}
    )
    assert solved(case)["dwelling_distance"] == pytest.approx(400)


def test_no_flicker_at_all_can_be_asked_for(shared):
    problem = solved(village(shared, **{"site.dwellings.flicker.limit": 0}))
    assert problem.model.get_constraints()["flicker_hours"]["upper"] == 0


def in_metres(path, to_metres):
    """The features of a GeoJSON file, as (properties, shape)."""
    for feature in json.loads(Path(path).read_text())["features"]:
        shape = shapely.geometry.shape(feature["geometry"])
        yield feature["properties"], shapely.transform(shape, to_metres, interleaved=False)


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["block", "fields"])
def test_the_exported_map_alone_shows_that_every_rule_is_kept(shared, layout, blank_pictures):
    pytest.importorskip("optiwindnet")
    search = {"optimize.time_limit": None, "optimize.max_evaluations": 25, "battery.operation": "replay"}
    search["site.direction_step"] = 10
    search["optimize.driver"] = {"name": "codesign", "sizing_evaluations": 0, "layout_runs": 60, "chains": 1}
    case = hm.load_case(
        shared / "cases/greenfield.yaml",
        search | {"solar.layout": layout, "optimize.variables.solar_ac": [20, 50]},
    )
    result = hm.run(case, "out", workers=1)
    to_metres = pyproj.Proj(proj="tmerc", lon_0=77.5, lat_0=8.33, ellps="WGS84")
    features = list(in_metres("out/plant.geojson", to_metres))
    kinds = ("boundary", "exclusion", "turbine", "solar", "cable", "substation", "dwelling")
    (lease,), _, towers, fields, cables, (substation,), houses = (
        np.array([shape for about, shape in features if about["kind"] == kind]) for kind in kinds
    )
    wetland, road = (
        shapely.union_all(
            [shape for _, shape in in_metres(shared / f"data/greenfield/{name}.geojson", to_metres)]
        )
        for name in ("wetland", "road")
    )
    solar, farm, network = map(shapely.union_all, (fields, towers, cables))
    assert not result.violations and len(towers) == result.design["n_turbines"]
    assert lease.contains(farm) and lease.buffer(0.01).contains(solar | network)
    assert not wetland.buffer(-0.01).intersects(farm | solar | network)
    distances = [
        farm.distance(lease.boundary),
        farm.distance(road),
        solar.distance(road),
        farm.distance(solar),
    ]
    distances += [shapely.distance(houses, farm).min(), pdist(shapely.get_coordinates(towers)).min()]
    assert (np.array(distances) > np.array([60, 150, 20, 150, 500, 340]) - 0.01).all()
    assert solar.area == pytest.approx(1e6 * case.costs.solar_land_use * result.metrics["solar_dc"], rel=1e-3)
    assert not shapely.crosses(cables[:, None], cables).any()
    joined = network.buffer(0.01)
    assert joined.geom_type == "Polygon" and joined.intersects([*towers, *fields, substation]).all()
    for about, _ in features:
        assert about.get("dwelling_noise", 0) <= 43 and about.get("cable_load", 0) <= about.get(
            "cable_rating", 0
        )
    assert result.metrics["capex"] <= 110e6 * (1 + 1e-6)
    assert len(read_features(Path("out/plant.kml"))) >= len(features)


def test_a_site_with_no_position_writes_no_map_for_a_gis():
    assert "plant.geojson" not in hm.evaluate("floating-wind", save=False).files


@pytest.mark.parametrize(
    ("example", "overrides", "message"),
    [
        ("greenfield", {"site.exclusions": [{"line": [[0, 0], [9, 9]]}]}, "add a buffer"),
        ("greenfield", {"wind.turbine": "IEA_Reference_3.4MW_130"}, "needs each turbine type's sound_power"),
        ("greenfield", {"wind.edge_setback": 5000}, "leave no area for wind"),
        ("hybrid-layout", {"site.exclusions": [{"circle": 90, "applies_to": "wind"}]}, "one buildable area"),
        ("hybrid-layout", {"wind.edge_setback": 50}, "only in a wind_layout or codesign study"),
    ],
)
def test_bad_rules_name_the_cause(example, overrides, message):
    with pytest.raises(hm.InputError, match=message):
        hm.build_problem(hm.load_case(example, overrides))


def test_a_noise_limit_may_have_its_unit():
    assert hm.load_case("greenfield", {"site.dwellings.noise": "41 dB(A)"}).site.dwellings.noise.limit == 41
