"""First places for the PV block and the turbines, from energy alone."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from hybrid_mdao.disciplines.layout.block import block_sides
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.climate import coarsened
from hybrid_mdao.disciplines.wind.farm_energy import Climate
from hybrid_mdao.disciplines.wind.farm_table import turbine_of
from hybrid_mdao.disciplines.wind.generic_turbine import CUT_OUT, generic_turbine
from hybrid_mdao.disciplines.wind.hub_wind import air_column, hub_wind, wind_profile
from hybrid_mdao.disciplines.wind.wakes.catalog import turbulence_for
from hybrid_mdao.groups.codesign import DIRECTION_HEIGHT
from hybrid_mdao.inputs.wind_rose import WindRose, speed_edges
from hybrid_mdao.studies.layout_search.chain import from_patterns, hops
from hybrid_mdao.studies.layout_search.landscape import Landscape, Layout, OutOfWorkError, Symmetry

BLOCK = ("block_x", "block_y", "block_aspect")
_BLOCK_TRIALS = 300
_COARSE_BINS = 72, 3
_TIGHTENING_RUNS, _TIGHT = 25, 50.0


def block_polygon(values: Mapping[str, Any]) -> Any:
    """One rectangle, or an array of them."""
    sizes = (values[name] for name in ("solar_ac", "dc_ac_ratio", "solar_land_use", "block_aspect"))
    (width, height), east, north = block_sides(*sizes), values["block_x"], values["block_y"]
    return shapely.box(east - width / 2, north - height / 2, east + width / 2, north + height / 2)


def wind_ground(region: Region, block: shapely.Polygon, setback: float | None) -> Region:
    """The ground that the block leaves to turbines; all of it, if that would be none."""
    # A little more than the setback, because the buffer's rounded corners are chords.
    left = (
        region.shape
        if setback is None
        else region.shape.difference(block.buffer(1.01 * setback, quad_segs=6))
    )
    return Region(left) if left.area > 0 and setback is not None else region


def random_block(region: Region, values: Mapping[str, float], rng: np.random.Generator) -> dict[str, float]:
    """A place and shape that is on the ground, or else as nearly as could be found."""
    east, north = region.sample(_BLOCK_TRIALS, rng)
    trials = dict(zip(BLOCK, (east, north, np.exp(rng.uniform(-1, 1, _BLOCK_TRIALS))), strict=True))
    outside = shapely.area(shapely.difference(block_polygon({**values, **trials}), region.shape))
    return {name: float(column[outside.argmin()]) for name, column in trials.items()}


def landscape_for(study: Any, values: Mapping[str, float]) -> Landscape:
    """The energy of a design's turbines round its block, on coarse bins."""
    case, weather = study.case, study.weather
    made = generic_turbine(
        *(np.float64(values[name]) for name in ("tip_clearance", "specific_power", "rated_power"))
    )
    curves = values["rated_power"] * made["power_curve"], made["thrust_curve"]
    turbine, wake = turbine_of(made["rotor_diameter"], made["hub_height"], *curves), study.wake
    wind = hub_wind(made["hub_height"], wind_profile(weather, case.wind), air_column(weather, case.wind))
    series = weather.direction_near(DIRECTION_HEIGHT), np.asarray(wind["equivalent_wind_speed"])
    rose = coarsened(
        WindRose.from_series(*series, 360 / _COARSE_BINS[0], speed_edges(CUT_OUT, None)),
        turbine,
        *_COARSE_BINS,
    )
    ground = wind_ground(Region(study.ground), block_polygon(values), study.setback)
    climate = Climate.of(turbine, rose, turbulence_for(case.wind, wake))
    return Landscape(
        wake, climate, ground, round(values["n_turbines"]), study.min_spacing, study.points.shape[1]
    )


def laid_out(land: Landscape, points: np.ndarray | None, runs: int, rng: np.random.Generator) -> Layout:
    """The best layout for energy in about so many runs: from boundary-grid layouts, unless given a start."""
    plain = Symmetry(1, land.count)
    best = Layout(land.places(land.count, rng) if points is None else points, -np.inf)
    with suppress(OutOfWorkError):
        for layout in (
            from_patterns(land, plain, runs, rng) if points is None else hops(land, points, plain, rng)
        ):
            best = max(best, layout, key=lambda layout: layout.score)
            if land.cost > runs:
                break
    land.deadline = np.inf
    with suppress(OutOfWorkError):
        best = Layout(land.relax(best.points, plain, _TIGHTENING_RUNS, _TIGHT).points, best.score)
    return Layout(land.region.pulled_inside(best.points), best.score)
