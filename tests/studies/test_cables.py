"""Routed cables, checked from the result's table alone."""

import json

import networkx
import numpy as np
import pandas as pd
import pytest
import shapely

import hybrid_mdao as hm
from hybrid_mdao.disciplines.layout.routing.feeders import single_feeders, solar_feeders
from tests.support import run_alone, solved

pytest.importorskip("optiwindnet")

TYPES = pd.DataFrame(
    [[33, 95, 150, 0.32, 70], [33, 240, 280, 0.125, 95]],
    columns=["voltage_kv", "section_mm2", "current_a", "resistance_ohm_per_km", "cost_per_m"],
)
POND = [[700, -200], [900, -200], [900, 300], [700, 300]]


def small_farm(**overrides):
    """Turbines of 4 MW in a line east of the substation. The cables carry two and three of them."""
    case = {
        "study": "wind_layout",
        "site": {
            "boundary": {"polygon": [[-300, -900], [2500, -900], [2500, 900], [-300, 900]]},
            "wind_rose": pd.DataFrame({"direction": [0.0], "speed": [20.0], "frequency": [1.0]}),
            "substation": [0, 0],
        },
        "wind": {"turbine": {"rotor_diameter": 100, "hub_height": 90, "rated_power": 4}},
        "cables": {"types": TYPES},
        "design": {"x": [500, 1100, 1700], "y": [0, 0, 0]},
    }
    return hm.load_case(case, overrides)


def lines_of(table):
    return shapely.linestrings(table[["x", "y", "x_end", "y_end"]].to_numpy().reshape(-1, 2, 2))


def test_a_string_has_the_cheapest_types_and_the_loss_of_the_closed_form():
    result = hm.evaluate(small_farm(), save=False)
    assert result.metrics["cable_length"] == pytest.approx(1700)
    assert result.metrics["cable_cost"] == pytest.approx(500 * 95 + 1200 * 70)
    megawatts = (0.125 * 0.5 * 12**2 + 0.32 * 0.6 * (8**2 + 4**2)) / (33 * 0.95) ** 2
    assert result.metrics["cable_loss"] == pytest.approx(
        8760 * megawatts * result.metrics["capacity_factor"] ** 2
    )


def test_cables_go_round_what_applies_to_them_and_have_their_gradient():
    around = small_farm(**{"site.exclusions": [{"polygon": POND}]})
    problem = solved(around)
    assert problem["cable_length"] == pytest.approx(1300 + 2 * np.hypot(200, 200), abs=1)
    slopes = problem.compute_totals("cable_length", ["x", "y"], return_format="array")[0]
    root = 0.5**0.5
    np.testing.assert_allclose(slopes, [1 - root, root - 1, 1, root, root, 0], atol=1e-3)
    through = small_farm(**{"site.exclusions": [{"polygon": POND, "applies_to": ["wind"]}]})
    assert solved(through)["cable_length"] == pytest.approx(1700)


def test_the_component_works_alone():
    site = {"boundary": {"circle": 2000}, "substation": [0, 0]}
    cables = hm.parts.RoutedCables(
        n_turbines=3, planner=hm.parts.load_cables(site, {"capacity": 2}), rated_power=4
    )
    assert run_alone(cables, x=[500, 1100, -300], y=[0, 0, 400])["cable_length"] == pytest.approx(1100 + 500)


def test_a_turbine_that_no_cable_reaches_is_named():
    parcels = [
        [[-300, -900], [1400, -900], [1400, 900], [-300, 900]],
        [[1500, -90], [2500, -90], [2000, 900]],
    ]
    apart = {"site.boundary": {"polygons": parcels}}
    assert "no cable can reach turbine 3" in hm.evaluate(small_farm(**apart), save=False).violations[0]
    assert not hm.evaluate(small_farm(**apart, **{"cables.may_leave_site": True}), save=False).violations


def test_turbines_that_are_cut_off_are_named_although_the_router_sees_them_on_one_point():
    road = {"line": [[250, -1000], [250, 1000]], "buffer": 50}
    result = hm.evaluate(small_farm(**{"site.exclusions": [road]}), save=False)
    assert "no cable can reach turbine 1, 2, 3" in result.violations[0]


def test_a_substation_may_stand_at_a_turbine_and_cables_go_round_houses():
    problem = solved(small_farm(**{"site.substation": [500, 0], "site.dwellings": {"points": [[800, 0]]}}))
    assert problem["cable_length"] == pytest.approx(600 + 40 + 2 * np.hypot(280, 20), abs=0.5)


def test_pv_goes_round_the_turbines_cables():
    area, wall = shapely.box(-900, -900, 900, 900), [[[0, 0], [300, 0]], [[300, 0], [300, 400]]]
    fields, substation = np.array([[600.0, 600], [100, 200]]), np.zeros((2, 1))
    network = solar_feeders(area, fields, np.array([0.25, 0.75]), substation, shapely.linestrings(wall))
    lengths = network.lengths(np.c_[fields, substation])
    by_field = np.hypot(300, [100, 200]) + 300
    assert lengths @ network.solar == pytest.approx(by_field @ [0.25, 0.75], abs=1)
    assert network.solar.max() == 1


def test_single_feeders_take_the_shortest_way():
    area = shapely.box(-300, -900, 2500, 900).difference(shapely.Polygon(POND))
    places = np.array([[500.0, 1600, 0], [0, 0, 0]])
    lengths = single_feeders(area, places[:, :2], places[:, 2:]).lengths(places)
    assert lengths.sum() == pytest.approx(500 + 2 * np.hypot(700, 200) + 200)


@pytest.mark.slow
def test_the_value_of_a_layout_draws_turbines_and_substation_together():
    search = {"objective": "layout_value", "driver": {"name": "slsqp", "max_iterations": 60}}
    settings = {"cables.energy_value": 600, "cables.move_substation": True, "site.substation": [0, 600]}
    result = hm.run(small_farm(optimize=search, **settings), save=False)
    assert not result.violations
    assert result.metrics["cable_length"] < 600  # Three turbines 200 m apart, round the substation.
    assert result.metrics["layout_value"] == pytest.approx(
        600 * result.metrics["aep"] - result.metrics["cable_cost"]
    )
    assert result.tables["substation"]["x"].item() == pytest.approx(result.design["substation_x"])


@pytest.mark.slow
@pytest.mark.parametrize("farm", ["cazzaro_2022", "horns_rev_1", "moray_east", "hollandse_kust_zuid"])
def test_real_farms_are_within_two_percent_of_the_best_known(shared, farm):
    known = json.loads((shared / f"reference/cables/{farm}.json").read_text())
    files = {
        name: shared / f"data/sites/cables/{farm}_{name}.csv"
        for name in ("border", "obstacles", "substations", "layout")
    }
    overrides = {
        "site.boundary": files["border"],
        "site.substations": files["substations"],
        "design.layout": files["layout"],
    }
    overrides["site.exclusions"] = [files["obstacles"]] if files["obstacles"].exists() else []
    overrides["cables.capacity"] = capacity = known["capacity_turbines"]
    result = hm.evaluate(hm.load_case(shared / "cases/cables.yaml", overrides), save=False)
    table = result.tables["cables"]
    lines = lines_of(table)
    assert shapely.length(lines).sum() == pytest.approx(result.metrics["cable_length"])
    assert 0.95 < result.metrics["cable_length"] / known["best_length"] < 1.02
    assert not shapely.crosses(lines[:, None], lines).any()
    if overrides["site.exclusions"]:
        rings = result.tables["exclusions"].groupby("ring")
        obstacles = shapely.union_all([shapely.Polygon(ring[["x", "y"]]) for _, ring in rings])
        assert not obstacles.buffer(-0.01).intersects(lines).any()
    ends = [tuple(map(tuple, pair)) for pair in shapely.get_coordinates(lines).reshape(-1, 2, 2)]
    graph, substations = (
        networkx.Graph(ends),
        set(map(tuple, result.tables["substation"][["x", "y"]].to_numpy())),
    )
    joined = set().union(*(networkx.node_connected_component(graph, root) for root in substations))
    assert joined >= set(zip(result.design["x"], result.design["y"], strict=True))
    feeders = table["turbines_carried"][[bool(substations & set(pair)) for pair in ends]]
    assert feeders.sum() == result.design["n_turbines"] and feeders.max() <= capacity


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"cables": {}}, "give capacity"),
        ({"cables": None}, "no effect without cables"),
        ({"cables.types": TYPES.assign(current_a=50)}, "carries one turbine of 4 MW"),
        ({"cables.types": TYPES.assign(voltage_kv=[33, 66])}, "one voltage"),
        (
            {"cables.types": TYPES.rename(columns={"cost_per_m": "cost_usd_per_m"})},
            "in USD and the case is in EUR",
        ),
        ({"site.exclusions": [{"circle": 50}]}, "Substation 1 lies in an exclusion"),
        ({"optimize": {"objective": "layout_value"}}, "needs cables.types and cables.energy_value"),
        ({"optimize": {}, "cables.move_substation": True}, "no effect on aep"),
    ],
)
def test_bad_cables_name_the_cause(overrides, message):
    with pytest.raises(hm.InputError, match=message):
        solved(small_farm(**overrides))


def test_without_the_extra_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr("hybrid_mdao.groups.cables.find_spec", lambda name: None)
    with pytest.raises(hm.InputError, match=r"pip install 'hybrid-mdao\[cables\]'"):
        hm.build_problem(small_farm())
