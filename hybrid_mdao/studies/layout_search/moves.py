"""Ways to make a new layout, or a neighbour of a good one."""

import numpy as np
from scipy.spatial.distance import cdist

from hybrid_mdao.disciplines.layout.perimeter import spread_on
from hybrid_mdao.disciplines.layout.spacing import spaced_subset
from hybrid_mdao.studies.layout_search.landscape import Landscape, Symmetry

_PLACES = 96
# Turbines that are lifted wait this many diameters away, so that array shapes do not change.
_FAR_AWAY = 1e6


def random_pattern(land: Landscape, rng: np.random.Generator) -> np.ndarray:
    """A boundary-grid layout whose boundary share and lattice are all random."""
    region, count = land.region, land.count
    perimeter, area = sum(ring.length for ring in land.rings), region.shape.area
    usual = min(perimeter / np.sqrt(area / count), 0.8 * count)
    on_edge = int(min(usual * rng.uniform(0.7, 1.45), perimeter / land.spacing, count))
    outer, inside = spread_on(land.rings, on_edge, rng.uniform(0, perimeter))[0], count - on_edge
    aspect, angle = np.exp(rng.uniform(0, 1.4)), rng.uniform(0, np.pi)
    pitch = np.sqrt(area / max(inside, 1) / aspect * rng.uniform(0.45, 0.95))
    cos, sin = np.cos(angle), np.sin(angle)
    basis = pitch * np.array([[cos, -sin], [sin, cos]]) @ [[1, rng.uniform(-0.5, 0.5)], [0, aspect]]
    reach = min(np.hypot(*np.ptp(region.bounds, axis=1)) / (2 * pitch), 200) + 1
    steps = np.mgrid[-int(1.2 * reach) : 1.2 * reach, -int(reach / aspect) - 1 : reach / aspect + 1].reshape(
        2, -1
    )
    lattice = region.center + basis @ (steps + rng.random((2, 1)))
    lattice = lattice[:, region.contains(lattice)]
    deepest = np.argsort(-region.signed_distance(lattice).values)[:inside]
    return np.hstack([outer, lattice[:, deepest], land.places(inside - len(deepest), rng)])


def random_scatter(land: Landscape, symmetry: Symmetry, rng: np.random.Generator) -> np.ndarray:
    places = rng.permutation(land.places(8 * symmetry.free + 8, rng), axis=1)
    return symmetry.whole(spaced_subset(places, symmetry.free, land.spacing))


def relocated(
    land: Landscape, points: np.ndarray, symmetry: Symmetry, lifted: int, rng: np.random.Generator
) -> np.ndarray:
    """With a few turbines, the weak ones more often, moved to the best of many random places."""
    rank = np.argsort(np.argsort(land.yields(points)[: symmetry.free]))
    chance = np.exp(-2.0 * rank / symmetry.free)
    moved = rng.choice(symmetry.free, min(lifted, symmetry.free), replace=False, p=chance / chance.sum())
    sector = points[:, : symmetry.free].copy()
    sector[:, moved] = _FAR_AWAY * land.diameter * (1 + rng.random((2, len(moved))))
    for index in moved:
        others, places = symmetry.whole(sector), land.places(_PLACES, rng)
        # Its old place counts as taken, or most moves would end where they began.
        room = cdist(places.T, np.hstack([others, symmetry.whole(points[:, [index]])]).T).min(axis=1)
        crowded = room < min(0.8 * land.spacing, np.median(room))
        sector[:, index] = places[:, np.where(crowded, -np.inf, land.gains(others, places)).argmax()]
    return symmetry.whole(sector)
