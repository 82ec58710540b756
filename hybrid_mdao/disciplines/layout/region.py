"""Distances to the edge of the buildable area. Points are arrays of shape (2, count), in metres."""

from typing import NamedTuple

import numpy as np
import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.buildable_area import BuildableArea

_PAIRS_WITHOUT_A_TREE = 60_000
_AT_THE_VERTEX = 1e-6
# Added to the constraint for a corner where there is none [m].
_SLACK = 100.0


class Distances(NamedTuple):
    """Distances [m], and each one's gradient, shape (2, count), with respect to its own point."""

    values: np.ndarray
    gradient: np.ndarray


class Region:
    """Any set of polygons with holes, in either winding order; a whole circle is exact.

    Attributes:
        shape: The polygons, with the site to the left of every edge.
        as_listed: The same, with the vertices in the order given.
        bounds: Lowest and highest coordinates, shape (2, 2), with one row for x and one for y.
    """

    def __init__(self, ground: BuildableArea | shapely.Geometry) -> None:
        self.circle = ground.circle if isinstance(ground, BuildableArea) else None
        self.as_listed = ground.polygons if isinstance(ground, BuildableArea) else ground
        if not (
            isinstance(self.as_listed, shapely.Polygon | shapely.MultiPolygon) and self.as_listed.is_valid
        ):
            raise InputError("A Region needs a valid shapely Polygon or MultiPolygon, in metres. Give one.")
        self.shape = shapely.orient_polygons(shapely.remove_repeated_points(self.as_listed))
        self.bounds = np.reshape(self.shape.bounds, (2, 2)).T
        rings = [
            shapely.get_coordinates(ring) @ (1, 1j)
            for ring in shapely.get_rings(shapely.get_parts(self.shape))
        ]
        # Complex numbers stand for plane vectors: a * conj(b) holds their dot and cross products.
        self._start, steps = (
            np.concatenate([ring[:-1] for ring in rings]),
            np.concatenate([np.diff(ring) for ring in rings]),
        )
        self._length, self._along = np.abs(steps), steps / np.abs(steps)
        edges = np.split(np.arange(len(steps)), np.cumsum([len(ring) - 1 for ring in rings])[:-1])
        self._before, self._after = (np.concatenate([np.roll(ring, by) for ring in edges]) for by in (1, -1))
        ends = np.stack([self._start, self._start + steps], axis=1)
        self._tree = shapely.STRtree(shapely.linestrings(ends.real, ends.imag))

    @property
    def center(self) -> np.ndarray:
        """Of the bounding box, shape (2, 1)."""
        return self.bounds.mean(axis=1, keepdims=True)

    def contains(self, points: np.ndarray) -> np.ndarray:
        if self.circle:
            return np.hypot(*points) <= self.circle
        shapely.prepare(self.shape)
        return shapely.intersects_xy(self.shape, *points)

    def signed_distance(self, points: np.ndarray) -> Distances:
        """To the nearest edge, positive inside."""
        z = points[0] + 1j * points[1]
        if self.circle:
            radius = np.abs(z)
            return Distances(self.circle - radius, -points / np.maximum(radius, _AT_THE_VERTEX))
        distance, inward, _, _ = self._to_nearest_edge(z)
        return Distances(distance, np.stack([inward.real, inward.imag]))

    def constraint_rows(self, points: np.ndarray) -> Distances:
        """Two blocks of values, or one on a circle, all at least zero exactly when the points are inside.

        One is the signed distance. That has a ridge running into each convex corner, where turbines like to
        stand and an optimizer would zigzag, so the other is the distance to the corner's second side.
        """
        if self.circle:
            return self.signed_distance(points)
        z = points[0] + 1j * points[1]
        distance, inward, edge, other = self._to_nearest_edge(z)
        turn = (self._along[other] * self._along[edge].conj()).imag * np.where(
            other == self._after[edge], 1, -1
        )
        to_side = ((z - self._start[other]) * self._along[other].conj()).imag
        corner = (turn > 0) & (to_side >= distance - _AT_THE_VERTEX)
        values = np.stack([distance, np.where(corner, to_side, distance + _SLACK)])
        normals = np.stack([inward, np.where(corner, 1j * self._along[other], inward)])
        # Each side of a corner keeps its row when the other becomes the nearer.
        values, normals = (np.where(edge % 2, rows[::-1], rows).ravel() for rows in (values, normals))
        return Distances(values, np.stack([normals.real, normals.imag]))

    def pulled_inside(self, points: np.ndarray) -> np.ndarray:
        """Points outside are moved to the nearest place on the edge."""
        distance, gradient = self.signed_distance(points)
        return points - np.minimum(distance, 0) * gradient

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Points spread uniformly over the site."""
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(self.shape))
        areas, corners = shapely.area(triangles), shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        chosen = corners[rng.choice(len(areas), count, p=areas / areas.sum())]
        return np.einsum("pc,pcx->xp", rng.dirichlet(np.ones(3), count), chosen)

    def most_points(self, spacing: float) -> int:
        """No more points than this fit `spacing` [m] apart: Oler's bound, or the area of their discs."""
        shape = shapely.Point(0, 0).buffer(1.0001 * self.circle, 128) if self.circle else self.shape
        hulls = shapely.convex_hull(shapely.get_parts(shape))
        by_hull = shapely.area(hulls) / (0.75**0.5 * spacing**2) + shapely.length(hulls) / (2 * spacing) + 1
        by_area = 1.01 * shape.buffer(spacing / 2).area / (np.pi * spacing**2 / 4)
        return int(min(np.floor(by_hull + 1e-9).sum(), by_area))

    def require_room(self, count: int, spacing: float, count_key: str, spacing_key: str) -> None:
        """Refuse more devices than any search could place."""
        if count > (most := self.most_points(spacing)):
            raise InputError(
                f"{count} {count_key.removeprefix('n_')} cannot fit. The site is too small: it holds at most "
                f"{most} at {spacing:g} m apart. Lower {count_key} or {spacing_key}, or check that the "
                "boundary is in metres."
            )

    def _to_nearest_edge(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Signed distance, its gradient, the edge, and the edge that adjoins its nearer end."""
        if len(z) * len(self._start) <= _PAIRS_WITHOUT_A_TREE or not np.isfinite(z).all():
            local = (z[:, None] - self._start) * self._along.conj()
            edge = ((local.real - local.real.clip(0, self._length)) ** 2 + local.imag**2).argmin(axis=1)
        else:
            edge = self._tree.nearest(shapely.points(z.real, z.imag))
        along, length = self._along[edge], self._length[edge]
        local = (z - self._start[edge]) * along.conj()
        other = np.where(local.real < length / 2, self._before[edge], self._after[edge])
        away = (local - local.real.clip(0, length)) * along
        gap = np.abs(away)
        past_end = ((local.real < 0) | (local.real > length)) & (gap > _AT_THE_VERTEX)
        side = np.where((away * (along + self._along[other]).conj()).imag >= 0, 1.0, -1.0)
        inward = np.where(past_end, side * away / np.maximum(gap, _AT_THE_VERTEX), 1j * along)
        # Beyond a vertex both its edges are equally near, and rounding must not choose between them.
        edge, other = np.where(past_end & (local.real > length), [other, edge], [edge, other])
        return np.where(past_end, side * gap, local.imag), inward, edge, other
