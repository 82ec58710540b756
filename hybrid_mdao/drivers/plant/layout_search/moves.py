"""Ways to make a new layout, or a neighbour of a good one."""

import numpy as np
from scipy.spatial.distance import cdist

from hybrid_mdao.disciplines.layout.boundary_grid import random_boundary_grid
from hybrid_mdao.disciplines.layout.spacing import spaced_subset
from hybrid_mdao.drivers.plant.layout_search.objective import EnergyObjective, Symmetry

_PLACES = 96
# Turbines that are lifted wait this many diameters away, so that array shapes do not change.
_FAR_AWAY = 1e6


def random_pattern(objective: EnergyObjective, rng: np.random.Generator) -> np.ndarray:
    """A boundary-grid layout whose boundary share and lattice are all random."""
    points = random_boundary_grid(objective.region, objective.rings, objective.count, objective.spacing, rng)
    return np.hstack([points, objective.places(objective.count - points.shape[1], rng)])


def random_scatter(objective: EnergyObjective, symmetry: Symmetry, rng: np.random.Generator) -> np.ndarray:
    places = rng.permutation(objective.places(8 * symmetry.free + 8, rng), axis=1)
    return symmetry.whole(spaced_subset(places, symmetry.free, objective.spacing))


def relocated(
    objective: EnergyObjective, points: np.ndarray, symmetry: Symmetry, lifted: int, rng: np.random.Generator
) -> np.ndarray:
    """With a few turbines, the weak ones more often, moved to the best of many random places."""
    rank = np.argsort(np.argsort(objective.yields(points)[: symmetry.free]))
    chance = np.exp(-2.0 * rank / symmetry.free)
    moved = rng.choice(symmetry.free, min(lifted, symmetry.free), replace=False, p=chance / chance.sum())
    sector = points[:, : symmetry.free].copy()
    sector[:, moved] = _FAR_AWAY * objective.diameter * (1 + rng.random((2, len(moved))))
    for index in moved:
        others, places = symmetry.whole(sector), objective.places(_PLACES, rng)
        # Its old place counts as taken, or most moves would end where they began.
        room = cdist(places.T, np.hstack([others, symmetry.whole(points[:, [index]])]).T).min(axis=1)
        crowded = room < min(0.8 * objective.spacing, np.median(room))
        sector[:, index] = places[:, np.where(crowded, -np.inf, objective.gains(others, places)).argmax()]
    return symmetry.whole(sector)
