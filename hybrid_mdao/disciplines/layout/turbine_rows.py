"""Turbines along the edge of the land that PV leaves free, and the widest grid of the others within it.

Points are arrays of shape (2, count), in metres. All steps keep the spacing, or place fewer turbines.
"""

import numpy as np
import shapely

from hybrid_mdao.common.compiled import compiled
from hybrid_mdao.disciplines.layout.perimeter import Ring
from hybrid_mdao.disciplines.layout.scanlines import pieces_inside

# Shares of a step by which a turbine may move on, where a corner brings it too near to another.
_SLIDES = (np.arange(24) / 24) ** 2
_FOUND_WITHIN = 0.1
_NARROWING = 0.93


def clockwise_rings(shape: shapely.Geometry, rank: dict[complex, int]) -> list[Ring]:
    """Each part's outer ring, in order of and starting from its vertex of lowest rank, or its westernmost."""
    rings = []
    for part in shapely.get_parts(shapely.orient_polygons(shape, exterior_cw=True)):
        vertices = shapely.get_coordinates(part.exterior)[:-1]
        keys = [(rank.get(z, len(rank)), z.real, z.imag) for z in (vertices @ (1, 1j)).tolist()]
        start = keys.index(min(keys))
        rings.append((keys[start], Ring(np.concatenate([vertices[start:], vertices[:start]]))))
    return [ring for _, ring in sorted(rings, key=lambda item: item[0])]


def along_rings(rings: list[Ring], step: float, phase: float, spacing: float, count: int) -> np.ndarray:
    """At most `count` points, one in each whole `step` [m] of a ring, at the share `phase` of it."""
    slots = [(phase + np.arange(int(ring.length / step))[:, None] + _SLIDES) * step for ring in rings]
    choices = np.hstack([ring.walk(arcs.ravel())[0] for ring, arcs in zip(rings, slots, strict=True)])
    return _first_clear(np.ascontiguousarray(choices.T), len(_SLIDES), spacing, count).T


def widest_grid(
    edges: np.ndarray,
    origin: np.ndarray,
    reach: float,
    angle: float,
    aspect: float,
    phase: float,
    others: np.ndarray,
    spacing: float,
    count: int,
) -> np.ndarray:
    """At most `count` points inside the edges and clear of `others`, found by bisection on their spacing.

    Args:
        origin: A point [m] on one row. Rows start `reach` [m] before it, which must clear the site.
        angle: Of the rows, clockwise from east [deg].
        aspect: The distance between rows over that along them.
        phase: The shift from one row to the next, as a share of the distance along them.
    """
    turn = _across_and_along(angle)
    local, taken = ((points - origin) @ turn for points in (edges, others.T))
    return (origin + _bisected(local, taken, reach, aspect, phase, spacing, count) @ turn).T


def widest_full_rows(
    edges: np.ndarray,
    origin: np.ndarray,
    reach: float,
    angle: float,
    phase: float,
    others: np.ndarray,
    spacing: float,
    count: int,
) -> np.ndarray:
    """Like `widest_grid`, but with each row packed at the least spacing, and rows as far apart as can be.

    Here `phase` is the distance from `origin` to a row, as a share of that between rows.
    """
    turn = _across_and_along(angle)
    local, taken = ((points - origin) @ turn for points in (edges, others.T))
    return (origin + _narrowed(local, taken, reach, phase, spacing, count) @ turn).T


def _across_and_along(angle: float) -> np.ndarray:
    """A reflection, and so its own inverse."""
    sin, cos = np.sin(np.radians(angle)), np.cos(np.radians(angle))
    return np.array([[sin, cos], [cos, -sin]])


@compiled()
def _is_clear(x: float, y: float, points: np.ndarray, count: int, spacing: float) -> bool:
    near = 0
    for n in range(count):
        near += (points[n, 0] - x) ** 2 + (points[n, 1] - y) ** 2 < spacing**2
    return near == 0


@compiled()
def _first_clear(choices: np.ndarray, per_slot: int, spacing: float, count: int) -> np.ndarray:
    points, found = np.empty((count, 2)), 0
    for slot in range(len(choices) // per_slot):
        for n in range(slot * per_slot, (slot + 1) * per_slot):
            if found < count and _is_clear(choices[n, 0], choices[n, 1], points, found, spacing):
                points[found, 0], points[found, 1] = choices[n, 0], choices[n, 1]
                found += 1
                break
    return points[:found]


@compiled()
def _bisected(
    edges: np.ndarray,
    taken: np.ndarray,
    reach: float,
    aspect: float,
    phase: float,
    spacing: float,
    count: int,
) -> np.ndarray:
    """The count does not fall steadily as the grid widens, so the answer is the best of all trials."""
    low = spacing * max(1.0, 1 / aspect)
    high = max(reach, low)
    best, most, widest = np.empty((count, 2)), 0, 0.0
    trial = np.empty((count, 2))
    while True:
        gap, found = (low + high) / 2, 0
        rows, ends = pieces_inside(edges, gap * aspect, 0.0)
        rows_before = int(np.ceil(reach / (gap * aspect))) + 1
        for n in range(len(rows)):
            x, first = rows[n] * gap * aspect, phase * (rows[n] + rows_before) % 1 * gap - reach
            y = first + (np.floor((ends[n, 0] - first) / gap) + 1) * gap
            while y < ends[n, 1] and found < count:
                if _is_clear(x, y, taken, len(taken), spacing):
                    trial[found, 0], trial[found, 1] = x, y
                    found += 1
                y += gap
        if found > most or (found == most and gap > widest):
            best, trial, most, widest = trial, best, found, gap
        if high - low < _FOUND_WITHIN:
            return best[:most]
        low, high = (gap, high) if found == count else (low, gap)


@compiled()
def _narrowed(
    edges: np.ndarray, taken: np.ndarray, reach: float, phase: float, spacing: float, count: int
) -> np.ndarray:
    """Narrow the gap step by step until all fit, since bisection could pass over the widest; then bisect."""
    best, trial, most = np.empty((count, 2)), np.empty((count, 2)), 0
    gap = high = max(reach, spacing)
    low = 0.0
    while True:
        rows, ends = pieces_inside(edges, gap, phase)
        found, y = 0, -np.inf
        for n in range(len(rows)):
            x, y = (rows[n] + phase) * gap, max(ends[n, 0], y) if n and rows[n] == rows[n - 1] else ends[n, 0]
            while y <= ends[n, 1] and found < count:
                if _is_clear(x, y, taken, len(taken), spacing):
                    trial[found, 0], trial[found, 1] = x, y
                    found, y = found + 1, y + spacing
                else:
                    y += spacing / 8
        if found > most or found == count:
            best, trial, most = trial, best, found
        low, high = (gap, high) if found == count else (low, gap)
        if high - max(low, spacing) < _FOUND_WITHIN:
            return best[:most]
        gap = (low + high) / 2 if low else max(_NARROWING * gap, spacing)
