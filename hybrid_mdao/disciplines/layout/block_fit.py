"""The smallest rectangle of a given centre and shape whose part on the site holds the PV modules."""

from dataclasses import dataclass

import numpy as np

from hybrid_mdao.common.compiled import compiled
from hybrid_mdao.disciplines.layout.scanlines import pieces_inside

_SHORTEST_PIECE = 10
"""A piece of row must have room for so many modules."""
_FOUND_WITHIN = 0.01


@dataclass(frozen=True, eq=False)
class SolarBlock:
    """Lengths in m.

    Args:
        bounds: West, south, east and north side of the rectangle, before it is cut to the site.
        pieces: Centre x, centre y, width and height of the land of each piece of row; shape (4, pieces).
    """

    bounds: np.ndarray
    modules: int
    pieces: np.ndarray
    rows_north_south: bool

    def strips(self, count: int) -> np.ndarray:
        """So many rectangles of equal area that stand for all pieces; exact for a block that is not cut."""
        land = np.cumsum(self.pieces[2] * self.pieces[3])
        strips = self.pieces[:, np.searchsorted(land, (np.arange(count) + 0.5) / count * land[-1])]
        strips[2 if self.rows_north_south else 3] *= land[-1] / count / (strips[2] * strips[3])
        return strips


def fit_solar_block(
    edges: np.ndarray,
    centre: np.ndarray,
    aspect: float,
    modules: int,
    pitch: float,
    module_length: float,
    rows_north_south: bool = True,
) -> SolarBlock | None:
    """If the site cannot hold them all, the block holds as many as it can. None if that is none.

    Args:
        edges: Of the site, from `edges_of`.
        aspect: Height over width.
        pitch, module_length: Between rows, one of which passes through the centre; and along a row [m].
    """
    axes = slice(None, None, 1 if rows_north_south else -1)
    local, shape = np.ascontiguousarray((edges - centre)[..., axes]), np.array([1.0, aspect])[axes]
    lines, ends = pieces_inside(local, pitch, 0.0)
    covering = (np.abs(local) / shape).max() + pitch
    half, counts = _smallest(lines * pitch, ends, *shape, covering, modules, module_length)
    if not counts.any():
        return None
    # Lines that are cut in several pieces take turns, so that a sample of the pieces is spread evenly.
    used = np.flatnonzero(counts)
    used = used[np.argsort(np.arange(len(used)) - np.searchsorted(lines[used], lines[used]), kind="stable")]
    lengths = counts[used] * module_length
    middles = np.stack([lines[used] * pitch, np.maximum(ends[used, 0], -half * shape[1]) + lengths / 2])
    sizes = np.stack([np.full(len(used), pitch), lengths])
    reach = half * np.array([1.0, aspect])
    return SolarBlock(
        np.concatenate([centre - reach, centre + reach]),
        int(counts.sum()),
        np.concatenate([centre[:, None] + middles[axes], sizes[axes]]),
        rows_north_south,
    )


@compiled()
def _smallest(
    rows: np.ndarray, ends: np.ndarray, across: float, along: float, high: float, modules: int, length: float
) -> tuple[float, np.ndarray]:
    """By bisection: the factor on the half sides `across` and `along` the rows, and each piece's modules."""
    counts, low = np.zeros(len(rows), np.int64), 0.0
    modules = _fill(rows, ends, high * across, high * along, modules, length, counts)
    while high - low > _FOUND_WITHIN:
        middle = (low + high) / 2
        if _fill(rows, ends, middle * across, middle * along, modules, length, counts) == modules:
            high = middle
        else:
            low = middle
    _fill(rows, ends, high * across, high * along, modules, length, counts)
    return high, counts


@compiled()
def _fill(
    rows: np.ndarray,
    ends: np.ndarray,
    across: float,
    along: float,
    modules: int,
    length: float,
    counts: np.ndarray,
) -> int:
    placed = 0
    for n in range(len(rows)):
        counts[n] = 0
        if abs(rows[n]) <= across:
            room = int((min(ends[n, 1], along) - max(ends[n, 0], -along)) / length)
            if room >= _SHORTEST_PIECE:
                counts[n] = min(room, modules - placed)
                placed += counts[n]
    return placed
