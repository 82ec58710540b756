"""The eleven-parameter layout, checked with shapely's own distances."""

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

from hybrid_mdao.disciplines.layout.hybrid import HybridLayout, Planner
from hybrid_mdao.disciplines.layout.scanlines import edges_of, pieces_inside
from hybrid_mdao.schema.hybrid_layout import PARAMETERS
from hybrid_mdao.schema.solar import Module
from tests.support import run_alone

LOWER, UPPER, MEAN, DEVIATION = np.array(list(PARAMETERS.values())).T
MEANS, MODULE = dict(zip(PARAMETERS, MEAN, strict=True)), Module()
SQUARE = shapely.box(0, 0, 4000, 4000)
SPIKY = shapely.Polygon([(0, 0), (5000, 100), (1500, 900), (4200, 3800), (1200, 2000), (-200, 4500)])
GROUNDS = {
    "round": shapely.Point(0, 0).buffer(2000),
    "spiky with a lake": SPIKY - shapely.Point(700, 1200).buffer(350),
    "in parts with a track": shapely.box(0, 0, 2500, 3000) - shapely.box(0, 1400, 2500, 1430)
    | shapely.box(2560, 500, 4000, 1800),
    "in map coordinates": shapely.transform(SPIKY, lambda points: np.add(points, (5e5, 6e6))),
}


def planner(site_area, count=40, solar_dc=30.0, **options):
    return Planner(site_area, count, solar_dc, 200.0, 150.0, MODULE, **options)


@pytest.mark.parametrize("rows_north_south", [True, False])
@pytest.mark.parametrize("name", GROUNDS)
def test_every_draw_keeps_boundary_spacing_and_setback(name, rows_north_south):
    site_area, complete = GROUNDS[name], 0
    placing = planner(site_area, rows_north_south=rows_north_south)
    for draw in np.random.default_rng(rows_north_south).normal(MEAN, DEVIATION, (150, 11)).clip(LOWER, UPPER):
        values = dict(zip(PARAMETERS, draw, strict=True))
        plan = placing.plan(values)
        turbines, block = shapely.points(plan.points.T), site_area & shapely.box(*plan.block.bounds)
        assert (shapely.distance(site_area, turbines) < 1e-6).all()
        assert (pdist(plan.points.T) >= 200).all()
        assert (shapely.distance(block, turbines) >= 150).all()
        assert shapely.dwithin(block, shapely.points(plan.block.pieces[:2].T), 1e-6).all()
        assert plan.block.modules == placing.modules
        land = plan.block.modules * MODULE.width * MODULE.length / values["gcr"]
        assert block.area == pytest.approx(land, rel=0.1)  # Short pieces of row stay empty.
        complete += len(turbines) == 40
    assert complete > 100


def test_lines_are_cut_as_shapely_cuts_them():
    site_area = GROUNDS["spiky with a lake"]
    lines, ends = pieces_inside(edges_of(site_area), 130.0, 0.25)
    for line in range(-3, 41):
        cut = site_area & shapely.LineString([((line + 0.25) * 130, y) for y in (-1e4, 1e4)])
        np.testing.assert_allclose(ends[lines == line].ravel(), np.sort(shapely.get_coordinates(cut)[:, 1]))


def test_buffers_are_in_setbacks_and_the_north_has_one():
    plan = planner(SQUARE).plan(MEANS | {"solar_south_buffer": 2, "solar_side_buffer": 1})
    np.testing.assert_allclose(plan.zone - plan.block.bounds, [-300, -450, 300, 150], atol=1e-4)


def test_strips_have_the_area_and_centre_of_a_block_that_is_cut():
    plan = planner(SPIKY, solar_dc=60.0).plan(MEANS | {"solar_x": 0.4, "solar_y": 0.25})
    block, (x, y, width, height) = SPIKY & shapely.box(*plan.block.bounds), plan.block.strips(16)
    assert block.area < 0.8 * shapely.box(*plan.block.bounds).area
    assert width @ height == pytest.approx(block.area, rel=0.01)
    assert shapely.Point(x.mean(), y.mean()).distance(block.centroid) < 25


def test_rows_close_up_where_the_grid_is_too_wide():
    values = MEANS | {"boundary_spacing": 100, "grid_aspect_power": 4, "row_angle": 0}
    x, y = planner(SQUARE, solar_dc=0.0).plan(values).points
    assert len(x) == 40
    np.testing.assert_allclose(np.unique(y.round()), [0, 4000], atol=1)


def test_parameters_are_clipped_at_a_small_charge():
    at_bounds = run_alone(HybridLayout(planner=planner(SQUARE)), gcr=0.2, boundary_spacing=0)
    beyond = run_alone(HybridLayout(planner=planner(SQUARE)), gcr=-0.8, boundary_spacing=-3)
    for name in ("x", "y", "block_width"):
        np.testing.assert_array_equal(beyond[name], at_bounds[name])
    assert beyond["layout_penalty"] - at_bounds["layout_penalty"] == pytest.approx(0.1 * (1 + 9))


def test_what_finds_no_room_is_counted():
    field = shapely.box(0, 0, 1000, 500)
    full = run_alone(HybridLayout(planner=planner(field, solar_dc=80.0)))
    assert full["solar_dc"] == pytest.approx(0.5e6 * 0.5 / (1.488 * 0.992) * 321e-6, rel=0.01)
    assert full["solar_dc"] + full["solar_shortfall"] == pytest.approx(80, abs=1e-3)
    assert (full["turbine_shortfall"], full["turbine_placed"].sum()) == (40, 0)
    bare = run_alone(HybridLayout(planner=planner(field, solar_dc=0.0)))
    assert 10 < bare["turbine_placed"].sum() == 40 - bare["turbine_shortfall"] < 25
