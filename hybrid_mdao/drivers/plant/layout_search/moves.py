"""Ways to make a new layout, or a neighbour of a good one."""

import numpy as np
from scipy.spatial.distance import cdist

from hybrid_mdao.disciplines.layout.boundary_grid import random_boundary_grid
from hybrid_mdao.disciplines.layout.spacing import spaced_subset
from hybrid_mdao.drivers.plant.layout_search.objective import EnergyObjective, Symmetry

_PLACES = 96
# Turbines that are lifted wait this many diameters away, so that array shapes do not change.
_FAR_AWAY = 1e6
# In steps of a lattice, how loosely its outermost nodes and its gaps are chosen by their distance.
_EDGE_BLUR, _GAP_BLURS = 0.3, (0.5, 3.0)
# A lattice reaches up to this share of a step past the edge, which puts its outer turbines on the edge.
_MOST_OVERFILL = 0.75


def random_pattern(objective: EnergyObjective, rng: np.random.Generator) -> np.ndarray:
    """A boundary-grid layout whose boundary share and lattice are all random."""
    points = random_boundary_grid(objective.region, objective.rings, objective.count, objective.spacing, rng)
    return np.hstack([points, objective.places(objective.count - points.shape[1], rng)])


def random_scatter(objective: EnergyObjective, symmetry: Symmetry, rng: np.random.Generator) -> np.ndarray:
    places = rng.permutation(objective.places(8 * symmetry.free + 8, rng), axis=1)
    return symmetry.whole(spaced_subset(places, symmetry.free, objective.spacing))


def random_lattice(objective: EnergyObjective, symmetry: Symmetry, rng: np.random.Generator) -> np.ndarray:
    """For a round site: a lattice that fills it, with a few gaps near the middle, where wakes cost most.

    A quarter turn needs a square lattice, about one of its points or cells. A half turn allows any.
    """
    assert objective.region.circle
    reach = int(np.sqrt(objective.count)) + 2
    along, across = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    if symmetry.order == 4:
        shift = rng.integers(2) / 2
        nodes = along + shift + 1j * (across + shift)
        sector = nodes[(nodes.real > 0) & (nodes.imag >= 0)]
    else:
        along, across = np.array([along, across]) + rng.integers(2, size=(2, 1)) / 2
        nodes = along + across * (rng.uniform(-0.5, 0.5) + 1j * np.exp(rng.uniform(-0.2, 0.6)))
        sector = nodes[(across > 0) | ((across == 0) & (along > 0))]

    def from_the_middle(nodes: np.ndarray, blur: float) -> np.ndarray:
        return nodes[np.argsort(np.abs(nodes) + blur * rng.random(len(nodes)))]

    gaps = rng.integers(symmetry.free // 4 + 1)
    sector = from_the_middle(sector, _EDGE_BLUR)[: symmetry.free + gaps]
    sector = from_the_middle(sector, rng.choice(_GAP_BLURS))[gaps:]
    extent = np.abs(sector).max()
    radius = objective.region.circle * rng.uniform(1, 1 + _MOST_OVERFILL / extent)
    sector *= radius / extent * np.exp(2j * np.pi * rng.random())
    return symmetry.whole(objective.region.pulled_inside(np.array([sector.real, sector.imag])))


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
