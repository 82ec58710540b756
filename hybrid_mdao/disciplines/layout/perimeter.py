"""Walking round the outer edges of the site."""

import numpy as np
import shapely

from hybrid_mdao.disciplines.layout.region import Region


class Ring:
    """A closed path through `vertices` [m], shape (count, 2), in order; or a circle about (0, 0)."""

    def __init__(self, vertices: np.ndarray, circle: float | None = None) -> None:
        closed = np.vstack([vertices, vertices[:1]])
        steps = np.diff(closed, axis=0)
        lengths = np.hypot(*steps.T)
        kept = lengths > 0
        self._starts, self._tangents = closed[:-1][kept].T, steps[kept].T / lengths[kept]
        self._arcs, self._circle = np.r_[0, np.cumsum(lengths[kept])], circle
        self.length = 2 * np.pi * circle if circle else float(self._arcs[-1])

    def walk(self, arcs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Points at these distances [m] from the start, and their derivatives; each of shape (2, count)."""
        if self._circle:
            cos, sin = np.cos(arcs / self._circle), np.sin(arcs / self._circle)
            return self._circle * np.stack([cos, sin]), np.stack([-sin, cos])
        arcs = arcs % self.length
        edge = np.searchsorted(self._arcs[1:-1], arcs, side="right")
        return self._starts[:, edge] + (arcs - self._arcs[edge]) * self._tangents[:, edge], self._tangents[
            :, edge
        ]


def outer_rings(region: Region) -> list[Ring]:
    """One for each polygon, anticlockwise from its first vertex. They skirt exclusions that cut the edge."""
    return [
        Ring(shapely.get_coordinates(part.exterior), region.circle)
        for part in shapely.get_parts(region.shape)
    ]


def spread_on(rings: list[Ring], count: int, offset: float) -> tuple[np.ndarray, np.ndarray]:
    """`count` points, shared by length and evenly spaced on each ring from `offset` [m], with tangents."""
    lengths = np.array([ring.length for ring in rings])
    counts = np.diff(np.round(count * np.r_[0, np.cumsum(lengths)] / lengths.sum())).astype(int)
    walks = [
        ring.walk(offset + np.arange(n) * ring.length / max(n, 1))
        for ring, n in zip(rings, counts, strict=True)
    ]
    return np.hstack([points for points, _ in walks]), np.hstack([tangents for _, tangents in walks])
