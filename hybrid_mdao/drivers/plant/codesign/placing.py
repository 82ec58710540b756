"""First places for the PV block and the turbines, from energy alone."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import shapely

from hybrid_mdao.disciplines.layout.block import BLOCK, block_polygon
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.drivers.plant.layout_search.local_search import from_patterns, hops
from hybrid_mdao.drivers.plant.layout_search.objective import (
    EnergyObjective,
    Layout,
    OutOfWorkError,
    Symmetry,
)

_BLOCK_TRIALS = 300
_TIGHTENING_RUNS, _TIGHT = 25, 50.0
# Seconds beyond the deadline in which a layout may still be brought within its rules.
_GRACE = 1.0


def random_block(region: Region, values: Mapping[str, float], rng: np.random.Generator) -> dict[str, float]:
    """A place and shape that is on the site, or else as nearly as could be found."""
    east, north = region.sample(_BLOCK_TRIALS, rng)
    trials = dict(zip(BLOCK, (east, north, np.exp(rng.uniform(-1, 1, _BLOCK_TRIALS))), strict=True))
    outside = shapely.area(shapely.difference(block_polygon({**values, **trials}), region.shape))
    return {name: float(column[outside.argmin()]) for name, column in trials.items()}


def laid_out(
    objective: EnergyObjective, points: np.ndarray | None, runs: int, rng: np.random.Generator
) -> Layout:
    """The best layout for energy in about so many runs: from boundary-grid layouts, unless given a start."""
    plain = Symmetry(1, objective.count)
    best = Layout(objective.places(objective.count, rng) if points is None else points, -np.inf)
    with suppress(OutOfWorkError):
        for layout in (
            from_patterns(objective, plain, runs, rng)
            if points is None
            else hops(objective, points, plain, rng)
        ):
            best = max(best, layout, key=lambda layout: layout.score)
            if objective.cost > runs:
                break
    objective.deadline += _GRACE
    with suppress(OutOfWorkError):
        best = Layout(objective.relax(best.points, plain, _TIGHTENING_RUNS, _TIGHT).points, best.score)
    return Layout(objective.region.pulled_inside(best.points), best.score)
