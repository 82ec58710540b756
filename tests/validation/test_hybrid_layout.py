"""The hybrid layout beside SAM's wind energy and the geometry of the paper's own program."""

import numpy as np
import pytest
import shapely

import hybrid_mdao as hm
from hybrid_mdao.disciplines.layout.hybrid import Planner, shape_penalty
from hybrid_mdao.disciplines.layout.scanlines import edges_of
from hybrid_mdao.disciplines.layout.turbine_rows import widest_grid
from hybrid_mdao.schema.hybrid_layout import PARAMETERS
from hybrid_mdao.schema.solar import Module
from tests.validation.test_hybrid_solar import PLACES, reference


def files(shared, place):
    kinds = ("windtoolkit_2012_60min_80m.srw", "psmv3_60_2012.csv")
    return [shared / f"data/hybrid/{PLACES[place]}_{kind}" for kind in kinds]


def case(shared, **settings):
    return hm.load_case(shared / "cases/hybrid-layout.yaml", settings)


@pytest.mark.parametrize("place", PLACES)
def test_wind_energy_matches_sam_on_every_reference_layout(shared, place):
    problem = hm.build_problem(case(shared, **{"site.weather": files(shared, place)}))
    problem.setup()
    for name, layout in reference(shared, "wind_pysam")["cases"].items():
        if place in layout:
            given = {"x": layout["x_m"], "y": layout["y_m"], "turbine_placed": [1] * len(layout["x_m"])}
            found = {}
            problem.model.plant.wind.compute(
                {key: np.pad(v, (0, 50 - len(v))) for key, v in given.items()}, found
            )
            assert found["wind_aep"] == pytest.approx(layout[place]["net_mwh"], rel=5e-4), name


def test_the_case_gives_what_its_header_says_and_sams_utilization(shared):
    result = hm.evaluate(case(shared, **{"market.grid_limit": 40}), save=False)
    assert result.metrics["wind_aep"] == pytest.approx(110_430, rel=5e-4)
    assert result.metrics["solar_aep"] == pytest.approx(98_400, rel=0.03)
    theirs = reference(shared, "interconnect")["high/irregular"]["utilization_by_limit_mw"]
    assert result.metrics["grid_utilization"] == pytest.approx(theirs["40"], abs=0.01)
    power = result.tables["operation"][["wind_power", "solar_power"]].sum(axis=1)
    for limit, utilization in theirs.items():
        assert power.clip(upper=int(limit)).mean() / int(limit) == pytest.approx(utilization, abs=0.01)


def test_files_of_two_places_or_years_are_named(shared, tmp_path):
    wind, sun = files(shared, "high")
    with pytest.raises(hm.InputError, match=r"km from the site\. Use files of one place"):
        hm.evaluate(case(shared, **{"site.weather": [wind, files(shared, "low")[1]]}), save=False)
    (tmp_path / "other.srw").write_text(wind.read_text().replace(",2012,", ",2010,", 1))
    result = hm.evaluate(case(shared, **{"site.weather": [tmp_path / "other.srw", sun]}), save=False)
    assert any("different years" in warning for warning in result.warnings)


def known(shared, name):
    file = shared / f"data/hybrid/boundary_{'circle' if 'circular' in name else 'irregular'}.csv"
    return shapely.Polygon(np.loadtxt(file, delimiter=",", skiprows=1)), reference(shared, "layouts")[
        "cases"
    ][name]


@pytest.mark.parametrize("name", ["circular/baseline", "circular/probe_a", "circular/probe_c"])
def test_block_and_boundary_turbines_match_the_papers_program(shared, name):
    """Its rows are w / sqrt(gcr) apart, so that root is given as the ratio."""
    site_area, theirs = known(shared, name)
    values = dict(zip(PARAMETERS, theirs["parameters"].values(), strict=True))
    plan = Planner(site_area, 50, 50.0, 200.0, 200.0, Module()).plan(values | {"gcr": values["gcr"] ** 0.5})
    np.testing.assert_allclose(plan.block.bounds, theirs["solar"]["bounds_m"], atol=0.2)
    np.testing.assert_allclose(plan.zone - [0, 0, 0, 200], theirs["solar"]["buffer_bounds_m"], atol=0.2)
    outer = slice(theirs["boundary_turbines"])
    np.testing.assert_allclose(plan.points[:, outer], [theirs["x_m"][outer], theirs["y_m"][outer]], atol=1e-3)


@pytest.mark.parametrize("name", ["circular/baseline", "irregular/baseline"])
def test_the_inner_grid_matches_the_papers_program(shared, name):
    site_area, theirs = known(shared, name)
    points, count = np.array([theirs["x_m"], theirs["y_m"]]), theirs["boundary_turbines"]
    free = site_area - shapely.box(*theirs["solar"]["buffer_bounds_m"])
    west, south, east, north = (free - shapely.MultiPoint(points[:, :count].T).buffer(200, 16)).bounds
    frame = edges_of(free), np.array(free.centroid.coords[0]), np.hypot(east - west, north - south)
    ours = widest_grid(*frame, 90.0, 1.0, 0.5, points[:, :count], 200.0, 50 - count)
    np.testing.assert_allclose(ours, points[:, count:], atol=2e-3)


@pytest.mark.parametrize("name", ["circular/probe_b", "irregular/probe_b", "circular/probe_d_out_of_bounds"])
def test_the_shape_penalty_matches_the_papers_program(shared, name):
    site_area, theirs = known(shared, name)
    zone, width = np.array(theirs["solar"]["buffer_bounds_m"]), theirs["solar"]["unclipped_width_m"]
    middle, height = (zone[0] + zone[2]) / 2, width * np.exp(theirs["parameters"]["solar_aspect_power"])
    block = np.array([middle - width / 2, zone[3] - height, middle + width / 2, zone[3]])
    assert shape_penalty(site_area, block, zone, 200.0) == pytest.approx(theirs["shape_penalty"], rel=1e-5)
