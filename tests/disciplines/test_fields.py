"""PV in several fields."""

import numpy as np
import pytest
import shapely

from hybrid_mdao import parts
from hybrid_mdao.disciplines.solar.flicker import FlickerIntegral, flicker_loss
from tests.support import run_alone

# An L-shaped lease that a road cuts in two.
LEASE = shapely.Polygon([[0, 0], [2000, 0], [2000, 600], [700, 600], [700, 1800], [0, 1800]])
LAND = LEASE.difference(shapely.box(1100, -10, 1140, 700))
PLANNER = parts.FieldPlanner(parts.Region(LAND), 150.0)
TURBINES = np.array([[350.0, 500, 1500, 0], [400, 550, 30, 0]])
PLACED = np.array([1.0, 1, 1, 0])
WINDOW = {
    "block_x": 800.0,
    "block_y": 400.0,
    "block_aspect": 1.5,
    "dc_ac_ratio": 1.25,
    "solar_land_use": 0.02,
}


def fields_of(solar_ac, turbines=TURBINES):
    return PLANNER.fields(turbines[:, :3], WINDOW | {"solar_ac": solar_ac})


def cells_of(solar_ac):
    given = {"x": TURBINES[0], "y": TURBINES[1], "turbine_placed": PLACED, "solar_ac": solar_ac}
    return run_alone(parts.SolarFields(n_turbines=4, fields=PLANNER), **given, **WINDOW)


@pytest.mark.parametrize("solar_ac", [0.1, 12, 40, 65])
def test_the_fields_have_the_land_that_the_pv_needs_and_keep_every_distance(solar_ac):
    fields = fields_of(solar_ac)
    assert fields.area == pytest.approx(solar_ac * 25_000, rel=1e-4)
    assert LAND.buffer(1e-6).contains(fields)
    assert fields.distance(shapely.multipoints(TURBINES[:, :3].T)) >= 150
    assert len(fields.geoms) > 1 or solar_ac < 12


def test_the_room_is_the_free_land_and_has_its_gradient():
    given = {name: WINDOW[name] for name in ("dc_ac_ratio", "solar_land_use")} | {"solar_ac": 40}
    room = parts.SolarRoom(n_turbines=4, fields=PLANNER)
    problem = run_alone(room, x=TURBINES[0], y=TURBINES[1], turbine_placed=PLACED, **given)
    circles = shapely.multipoints(TURBINES[:, :3].T).buffer(150, quad_segs=64)
    assert problem["solar_room"] == pytest.approx(LAND.difference(circles).area / 1e6 - 1, abs=0.003)
    for errors in problem.check_partials(out_stream=None, form="central", step=1e-3).values():
        for pair in (pair for (_, name), pair in errors.items() if name != "turbine_placed"):
            np.testing.assert_allclose(pair.get("J_fwd", 0), pair["J_fd"], rtol=1e-4, atol=1e-9)


def test_the_cells_lose_to_shadows_what_the_exact_fields_lose():
    east, north = np.meshgrid(*2 * [np.arange(-795.0, 800, 10)], indexing="ij")
    loss = 0.1 * np.exp(-np.hypot(east, 1.5 * (north - 60)) / 120)
    integral = FlickerIntegral(np.pad(loss, (4, 3)).cumsum(0).cumsum(1), 10.0)
    problem, fields = cells_of(40), fields_of(40)
    cells = [problem[f"cell_{name}"] for name in ("x", "y", "width", "height")]
    points = np.reshape(np.meshgrid(*2 * [np.arange(2.0, 2000, 4)]), (2, -1))
    offsets = points[:, shapely.contains_xy(fields, *points), None] - TURBINES[:, None, :3]
    exact = (0.1 * np.exp(-np.hypot(offsets[0], 1.5 * (offsets[1] - 60)) / 120)).sum(axis=1).mean()
    assert flicker_loss(*TURBINES, PLACED, *cells, integral)["flicker_loss"] == pytest.approx(exact, rel=0.05)
    np.testing.assert_allclose([problem["field_x"], problem["field_y"]], fields.centroid.xy, atol=15)


@pytest.mark.slow
def test_the_cells_have_their_gradient_even_with_no_pv_or_too_much():
    problem, names = cells_of(40), ["x", "solar_ac", "block_x", "block_aspect"]
    totals = problem.compute_totals(["field_x", "field_height"], names)
    for name in names:
        start, ends = problem[name].copy(), []
        for step in (1e-4, -1e-4):
            problem[name] = start + step
            problem.run_model()
            ends.append(np.r_[problem["field_x"], problem["field_height"]])
        problem[name] = start
        exact = [totals[output, name].sum() for output in ("field_x", "field_height")]
        np.testing.assert_allclose(exact, (ends[0] - ends[1]) / 2e-4, rtol=1e-3, atol=1e-6)
    for solar_ac in (0, 500):
        problem["solar_ac"] = solar_ac
        problem.run_model()
        assert np.isfinite(problem.compute_totals("field_x", names, return_format="array")).all()
