import numpy as np
import pytest
import shapely
from openmdao.utils.assert_utils import assert_check_partials
from scipy.spatial.distance import pdist

from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.disciplines.layout.constraints import BoundaryConstraint, SpacingConstraint
from hybrid_mdao.disciplines.layout.parameterizations import BoundaryGridLayout, GridLayout
from hybrid_mdao.disciplines.layout.perimeter import outer_rings, spread_on
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.spacing import nearest_pairs, pair_distances
from tests.support import run_alone

CONCAVE = shapely.Polygon(
    [
        (0, 0),
        (4000, 0),
        (4000, 1500),
        (1800, 1200),
        (3000, 4000),
        (0, 3000),
        (30, 1510),
        (-900, 1500),
        (30, 1490),
    ],
    [[(500, 500), (1300, 400), (900, 1300)]],
)
PARTS = shapely.MultiPolygon([CONCAVE, shapely.box(4500, 2000, 6000, 3500)])
CIRCLE = Region(BuildableArea(shapely.MultiPolygon([shapely.Point(0, 0).buffer(2000)]), circle=2000))


def scatter(count, seed=0):
    return np.random.default_rng(seed).uniform([[-1200], [-500]], [[6500], [4500]], (2, count))


@pytest.mark.parametrize("shape", [PARTS, PARTS.reverse()], ids=["as listed", "reversed"])
@pytest.mark.parametrize("count", [2000, 20_000], ids=["all edges", "tree"])
def test_signed_distance_matches_shapely(shape, count):
    points, region = scatter(count), Region(shape)
    inside = shapely.contains_xy(shape, *points)
    expected = shapely.distance(shape.boundary, shapely.points(*points)) * np.where(inside, 1, -1)
    np.testing.assert_allclose(region.signed_distance(points).values, expected, atol=1e-8)
    np.testing.assert_allclose(
        region.constraint_rows(points).values.reshape(2, -1).min(0), expected, atol=1e-5
    )
    assert shapely.distance(shape, shapely.points(*region.pulled_inside(points))).max() < 1e-8


def test_both_sides_of_a_corner_bind():
    values, gradient = Region(shapely.box(0, 0, 10, 10)).constraint_rows(np.array([[10.0], [10.0]]))
    assert values.tolist() == [0, 0]
    assert sorted(gradient.T.round(12).tolist()) == [[-1, 0], [0, -1]]


def test_a_circle_is_exact():
    points, _ = spread_on(outer_rings(CIRCLE), 7, 123.0)
    np.testing.assert_allclose(np.hypot(*points), 2000)
    np.testing.assert_allclose(CIRCLE.signed_distance(0.5 * points).values, 1000)


@pytest.mark.parametrize("count", [2, 7, 8, 9, 60])
def test_spacing_rows_are_few_distinct_and_hold_the_closest_pair(count):
    for seed in range(20):
        points = scatter(count, seed)
        pairs = nearest_pairs(points, 3)
        assert len({frozenset(pair) for pair in pairs.T.tolist()}) == pairs.shape[1] <= 3 * count
        assert pair_distances(points, pairs).values.min() == pytest.approx(pdist(points.T).min())


def test_coincident_points_are_pushed_apart():
    gradient = pair_distances(np.zeros((2, 3)), nearest_pairs(np.zeros((2, 3)), 3)).gradient
    np.testing.assert_allclose(np.hypot(*gradient), 1)


@pytest.mark.parametrize("region", [Region(PARTS), CIRCLE], ids=["parts", "circle"])
def test_partials_match_differences(region):
    (x, y), grid = scatter(12), {"n_turbines": 20, "region": region, "min_spacing": 200}
    problems = [
        run_alone(BoundaryConstraint(n_devices=12, region=region), x=x, y=y),
        run_alone(SpacingConstraint(n_devices=12), x=x, y=y),
        run_alone(GridLayout(**grid), grid_shift=77.7),
        run_alone(BoundaryGridLayout(**grid), grid_shift=77.7),
    ]
    for problem in problems:
        assert_check_partials(problem.check_partials(out_stream=None, form="central", step=1e-4), 1e-6, 1e-6)


@pytest.mark.parametrize("kind", [GridLayout, BoundaryGridLayout])
def test_grids_leave_gaps_for_holes_and_between_parts(kind):
    layout = kind(n_turbines=40, region=Region(PARTS), min_spacing=200)
    for pattern in range(4):
        problem = run_alone(layout, **layout.start(pattern))
        assert shapely.distance(PARTS, shapely.points(problem["x"], problem["y"])).max() < 1e-6


def test_capacity_bound_admits_known_packings():
    triangle = shapely.Polygon([(0, 0), (400, 0), (200, 200 * 3**0.5)])
    assert Region(triangle).most_points(100) == 15
    assert 19 <= CIRCLE.most_points(1000) <= 22
