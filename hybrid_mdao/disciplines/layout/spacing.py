"""Distances between devices. Points are arrays of shape (2, count), in metres."""

from functools import lru_cache

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from hybrid_mdao.disciplines.layout.region import Distances

_COINCIDENT = 1e-9


def least_spacing(points: np.ndarray) -> float:
    """Infinite for fewer than two points."""
    return float(KDTree(points.T).query(points.T, k=2)[0][:, 1].min(initial=np.inf))


def nearest_pairs(points: np.ndarray, per_point: int) -> np.ndarray:
    """Indices, shape (2, pairs), of each point with its nearest partners. The closest pair is always there.

    A point's partners are the half of the others that follow it in cyclic order, so that no pair is listed
    twice: a repeated constraint would make an optimizer's equations singular.
    """
    count = points.shape[1]
    if count <= 2 * per_point + 1:
        return np.array(np.triu_indices(count, 1))
    own = np.arange(count)
    squared = cdist(points.T, points.T, "sqeuclidean").take(_following(count))
    if count % 2 == 0:
        squared[count // 2 :, -1] = np.inf
    nearest = np.empty((count, per_point), dtype=int)
    for rank in range(per_point):
        step = squared.argmin(axis=1)
        nearest[:, rank], squared[own, step] = (own + 1 + step) % count, np.inf
    return np.array([np.repeat(own, per_point), nearest.ravel()])


@lru_cache(4)
def _following(count: int) -> np.ndarray:
    """For each point, the places of its partners in the flattened table of all pairs."""
    own = np.arange(count)[:, None]
    return own * count + (own + np.arange(1, count // 2 + 1)) % count


def pair_distances(points: np.ndarray, pairs: np.ndarray) -> Distances:
    """The gradient is with respect to each pair's first point; for the second it is the opposite."""
    apart = points[:, pairs[0]] - points[:, pairs[1]]
    distance = np.hypot(*apart)
    direction = apart / np.maximum(distance, _COINCIDENT)
    if (coincident := distance <= _COINCIDENT).any():
        # These may part in any direction. Each pair takes its own, so that a pile can open.
        angle = pairs[0] + 2.4 * pairs[1]
        direction = np.where(coincident, [np.cos(angle), np.sin(angle)], direction)
    return Distances(distance, direction)


def spaced_subset(candidates: np.ndarray, count: int, spacing: float) -> np.ndarray:
    """The first `count` candidates that are `spacing` from all taken before; others make up any shortfall."""
    free = np.ones(candidates.shape[1], dtype=bool)
    taken: list[int] = []
    while len(taken) < count and free.any():
        taken.append(int(free.argmax()))
        free &= np.hypot(*(candidates - candidates[:, taken[-1:]])) >= spacing
    others = np.setdiff1d(np.arange(len(free)), taken)[: count - len(taken)]
    return candidates[:, np.r_[taken, others].astype(int)]


def spacing_shortfall(points: np.ndarray, spacing: float) -> tuple[float, np.ndarray]:
    """The sum over all pairs of the squared distance [m2] by which they are too close, and its gradient."""
    # cdist, because a call of pdist costs more than a small farm's wakes.
    first, second = np.nonzero(cdist(points.T, points.T, "sqeuclidean") < spacing**2)
    gradient, pairs = np.zeros_like(points), np.array([first, second])[:, first < second]
    if not pairs.size:
        return 0.0, gradient
    distance, apart = pair_distances(points, pairs)
    short = distance - spacing
    np.add.at(gradient.T, pairs[0], 2 * (short * apart).T)
    np.add.at(gradient.T, pairs[1], -2 * (short * apart).T)
    return short @ short, gradient
