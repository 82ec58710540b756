"""Real turbines, neighbours and terrain in the studies."""

import numpy as np
import pandas as pd
import pytest
from pyproj import Transformer

import hybrid_mdao as hm
from hybrid_mdao.studies.runner import check
from tests.made_site import grid_text, slope, turbines, written
from tests.support import solved

SQUARE = [[-1500, -1500], [1500, -1500], [1500, 1500], [-1500, 1500]]
LAYOUT = {"x": [-1200.0, -500, 300, 1100], "y": [-1100.0, -1000, -1150, -900]}
MIXED = ["large", "small", "small", "large"]
NEIGHBOURS = [{"x": [-1600, -1700], "y": [-1000, -500], "turbine": "small"}]


def on_grid(overrides=None, scale=slope):
    site = {"boundary": SQUARE, "resource_grid": written("grid.wrg", grid_text(scale))}
    wind = {"turbines": turbines(), "shear_exponent": 0.1}
    case = {"study": "wind_layout", "site": site, "wind": wind, "design": {"turbine": "large", **LAYOUT}}
    return hm.load_case(case, overrides)


def in_weather(study, site=None, **blocks):
    """The bundled weather, in which the case's own turbine is `large`."""
    weather = hm.load_case("sizing").site.model_dump()
    blocks = {"design": {}, "wind": {}} | blocks
    case = blocks | {
        "study": study,
        "site": weather | ({} if study == "sizing" else {"boundary": SQUARE}) | (site or {}),
        "wind": {"turbines": turbines(), "loss": 0.05} | blocks["wind"],
        "design": {"turbine": "large", "n_turbines": 4} | blocks["design"],
    }
    return case | ({"market": {"grid_limit": 12, "price": 90}} if study in ("sizing", "codesign") else {})


@pytest.mark.slow
@pytest.mark.parametrize(("surrounded", "types"), [(False, None), (True, None), (False, MIXED)])
def test_the_studies_agree_on_the_wind_energy(surrounded, types):
    design = LAYOUT | {"types": types}
    grid = {"file": written("grid.wrg", grid_text(slope)), "reference": [0, 0]}
    site = {"neighbours": NEIGHBOURS, "resource_grid": grid} if surrounded else {}
    layout = hm.evaluate(
        in_weather("wind_layout", site | {"speed_step": 0.25}, design=design), save=False
    ).metrics
    for study, more in {"hybrid_layout": {"solar_dc": 0}, "codesign": {}}.items():
        metrics = hm.evaluate(in_weather(study, site, design=design | more), save=False).metrics
        assert metrics["wind_aep"] == pytest.approx(layout["aep"], rel=2e-3)
        assert metrics["wake_loss"] == pytest.approx(layout["wake_loss"], abs=1e-3)
        if surrounded:
            assert metrics["loss_from_neighbours"] == pytest.approx(layout["loss_from_neighbours"], rel=0.05)


@pytest.mark.slow
def test_each_type_of_a_mixed_fleet_has_its_own_rating_and_price():
    wind = {"turbines": turbines()}
    wind["turbines"]["large"]["price"] = 9e5
    costs = {"wind_turbine_cost": 7e5, "wind_civil_cost": 0}
    problem = solved(in_weather("codesign", wind=wind, design=LAYOUT | {"types": MIXED}, costs=costs))
    assert problem["wind_capacity"] == pytest.approx(2 * 3 + 2 * 2)
    assert problem["wind_capex"] == pytest.approx(6 * 9e5 + 4 * 7e5)


def test_a_real_turbine_keeps_its_energy_and_price_in_sizing():
    wind = {"mean_speed": {"speed": 15, "height": 100}, "turbines": turbines(), "loss": 0}
    wind["turbines"]["large"]["price"] = "900 EUR/kW"
    problem = hm.build_problem(
        in_weather("sizing", wind=wind, design={"n_turbines": 1}, costs={"wind_civil_cost": 1e5})
    )
    problem.setup()
    problem.run_model()
    speed = problem.get_val("equivalent_wind_speed")
    assert ((speed > 25) & (speed < 28)).sum() > 50
    energy = np.interp(speed, [4, 8, 12, 28], [0.1, 1.2, 3, 3], left=0, right=0).sum()
    assert problem.get_val("wind_aep") == pytest.approx(energy, rel=1e-6)
    assert (problem.get_val("wind_capex"), problem.get_val("turbine_cost_scale")) == (pytest.approx(3e6), 1)


@pytest.mark.slow
@pytest.mark.parametrize("study", ["sizing", "codesign"])
@pytest.mark.usefixtures("blank_pictures")
def test_the_search_chooses_a_turbine_and_compares_each(study):
    types = turbines()
    types["large"]["price"], types["small"]["price"] = 5e6, 5e5
    variables = {"turbine": {"choices": ["large", "small"]}, "n_turbines": [2, 5]}
    optimize = {"objective": "npv", "variables": variables, "max_evaluations": 150}
    result = hm.run(in_weather(study, wind={"turbines": types}, optimize=optimize), "run")
    table = result.tables["turbines"]
    assert (result.design["turbine"], list(table["turbine"])) == ("small", ["small", "large"])
    assert list(table["n_turbines"]) == [5, 2]
    again = hm.load_case("run/case.yaml", {f"design.{key}": value for key, value in result.design.items()})
    assert hm.evaluate(again, save=False).metrics["npv"] == pytest.approx(table["npv"][0], rel=1e-6)


@pytest.mark.slow
def test_a_search_climbs_to_the_wind_and_keeps_clear_of_neighbours():
    corner = [{"x": [1500], "y": [1500], "turbine": "small"}]
    keys = {"site.neighbours": corner, "wind.min_spacing": 400, "optimize": {"max_evaluations": 600}}
    result = hm.run(
        on_grid(keys | {"design.types": ["large", "small"] * 2, "wind.compare_wakes": ["jensen"]}), "run"
    )
    x, y = np.array(result.design["x"]), np.array(result.design["y"])
    assert x.min() > 900 and np.hypot(x - 1500, y - 1500).min() >= 400 - 1e-3
    assert list(pd.read_csv("run/layout.csv")["type"]) == ["large", "small"] * 2
    assert result.tables["wake_models"]["wind_aep"][0] == pytest.approx(result.metrics["aep"])


@pytest.mark.slow
def test_every_output_has_its_gradient_on_terrain():
    problem = hm.build_problem(
        on_grid(
            {
                "site.direction_step": 30,
                "design.x": [-1210, -520, 310, 1130],
                "design.y": [-1110, -1020, -1150, -930],
            }
        )
    )
    problem.setup()
    problem.run_model()
    names = ["aep", "gross_aep", "wake_loss"]
    for data in problem.check_totals(names, ["x", "y"], step=1e-4, form="central", out_stream=None).values():
        exact = data["J_fwd"] if data.get("J_fwd") is not None else data["J_rev"]
        np.testing.assert_allclose(exact, data["J_fd"], atol=1e-4 * np.abs(exact).max())


def test_a_grid_in_another_coordinate_system():
    east, north = Transformer.from_crs(4326, 32632, always_xy=True).transform(9.0, 55.0)
    grid = written("utm.wrg", grid_text(slope, round(east) - 2000, round(north) - 2000))
    square = [[9 + 0.02 * x / 1500, 55 + 0.01 * y / 1500] for x, y in SQUARE]
    keys = {
        "site.boundary": {"polygon": square, "coordinates": "degrees"},
        "site.resource_grid": grid,
        "design.x": [500],
        "design.y": [0],
    }
    with pytest.raises(hm.InputError, match="different coordinates"):
        check(on_grid(keys))
    result = hm.evaluate(
        on_grid(keys | {"site.resource_grid": {"file": grid, "crs": "EPSG:32632"}}), save=False
    )
    mean_scale = np.mean([slope(2.5, 2, sector) for sector in range(4)])
    assert result.tables["layout"]["mean_wind_speed"][0] == pytest.approx(
        mean_scale * np.pi**0.5 / 2, rel=1e-3
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"design.x": [0, 2100, 300, 600]}, r"Turbine 2, at \(2,100, -1,000\), is outside .*grid.wrg"),
        ({"design.turbine": "lage"}, "no turbine type 'lage'. Did you mean 'large'"),
        ({"design.types": ["large", "smal"] * 2}, "no turbine type 'smal'"),
        ({"design.turbine": None}, "set design.turbine"),
        ({"design.types": ["large", "small"]}, "4 turbines and 2 types"),
        ({"site.neighbours": [{"x": [9000], "y": [0]}]}, "Neighbouring turbine, at .* is outside"),
        ({"site.neighbours": NEIGHBOURS, "wind.shear_exponent": None}, "hubs are at 70 to 100 m"),
        ({"site.boundary": {"circle": 2500}, "optimize": {}}, "of the site.*has no data"),
    ],
)
def test_what_does_not_fit_is_named(keys, message):
    with pytest.raises(hm.InputError, match=message):
        check(on_grid(keys))


def test_a_turbine_beside_a_missing_node_is_refused():
    with pytest.raises(hm.InputError, match=r"Turbine 1.*beside a node with no data"):
        check(on_grid(scale=lambda column, row, sector: None if column == row == 0 else 8))


@pytest.mark.parametrize(
    ("study", "design", "message"),
    [
        ("sizing", {"rated_power": 4}, "shapes the generic turbine"),
        ("codesign", LAYOUT | {"types": MIXED[:3]}, "3 types"),
        ("hybrid_layout", LAYOUT | {"types": MIXED[:3], "solar_dc": 0}, "3 types"),
    ],
)
def test_what_a_study_cannot_use_is_refused(study, design, message):
    with pytest.raises(hm.InputError, match=message):
        check(hm.load_case(in_weather(study, design=design)))


@pytest.mark.parametrize("speeds", [[1], [1, 30]])
def test_a_wind_outside_the_turbines_limits_gives_no_energy(speeds):
    rose = pd.DataFrame({"direction": 270, "speed": speeds, "frequency": 1 / len(speeds)})
    keys = {"site.resource_grid": None, "site.wind_rose": rose, "wind.shear_exponent": None}
    case = on_grid(keys | {"wind.turbines.large.cut_out": 25, "optimize": {}})
    result = hm.evaluate(case, "run")
    assert (result.metrics["aep"], result.metrics["wake_loss"]) == (0, 0)
    assert "yields nothing" in result.warnings[0]
    with pytest.raises(hm.InputError, match="yields nothing"):
        hm.run(case, save=False)


def test_the_boundary_share_is_a_key():
    optimize = {"parameterization": "boundary_grid", "boundary_share": 0.75}
    problem = hm.build_problem(
        on_grid({"design": {"turbine": "large", "n_turbines": 12}, "optimize": optimize})
    )
    problem.setup()
    assert problem.model.farm.layout.n_boundary == 9
