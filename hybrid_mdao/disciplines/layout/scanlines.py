"""Cutting polygons with many parallel lines, which shapely does too slowly for a search."""

import numpy as np
import shapely

from hybrid_mdao.common.compiled import compiled


def edges_of(shape: shapely.Geometry) -> np.ndarray:
    """Of all rings of any polygons, by edge, end and axis."""
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]


@compiled()
def pieces_inside(edges: np.ndarray, pitch: float, phase: float) -> tuple[np.ndarray, np.ndarray]:
    """Where the lines x = (k + phase) * pitch run inside: each piece's k and its ends in y, in order."""
    reached = np.empty((len(edges), 2), np.int64)
    first, last = 2**62, -(2**62)
    for n in range(len(edges)):
        one, other = (
            int(np.ceil(edges[n, 0, 0] / pitch - phase)),
            int(np.ceil(edges[n, 1, 0] / pitch - phase)),
        )
        reached[n, 0], reached[n, 1] = min(one, other), max(one, other)
        first, last = min(first, reached[n, 0]), max(last, reached[n, 1])
    starts = np.zeros(last - first + 1, np.int64)
    for n in range(len(edges)):
        for k in range(reached[n, 0], reached[n, 1]):
            starts[k - first + 1] += 1
    for line in range(last - first):
        starts[line + 1] += starts[line]
    filled = np.zeros(last - first, np.int64)
    lines, ends = np.empty(starts[-1] // 2, np.int64), np.empty(starts[-1])
    for n in range(len(edges)):
        slope = (edges[n, 1, 1] - edges[n, 0, 1]) / (edges[n, 1, 0] - edges[n, 0, 0])
        for k in range(reached[n, 0], reached[n, 1]):
            y, line = edges[n, 0, 1] + slope * ((k + phase) * pitch - edges[n, 0, 0]), k - first
            place = starts[line] + filled[line]
            lines[place // 2] = k
            filled[line] += 1
            while place > starts[line] and ends[place - 1] > y:
                ends[place] = ends[place - 1]
                place -= 1
            ends[place] = y
    return lines, ends.reshape(-1, 2)
