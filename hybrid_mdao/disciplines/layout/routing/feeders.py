"""Feeders that take the shortest way round obstacles. Points have the shape (2, count), in metres."""

import heapq
from collections import Counter
from itertools import pairwise

import numpy as np
import shapely

from hybrid_mdao.disciplines.layout.routing.network import Network

# A feeder keeps this far [m] from other cables, except in the yard of a substation, where all of them meet.
_CLEAR_OF_CABLES, _YARD = 0.25, 20.0
_ROUNDING = 1e-3


def solar_feeders(
    area: shapely.Polygon, fields: np.ndarray, shares: np.ndarray, substations: np.ndarray, cables: np.ndarray
) -> Network:
    """From each field to a substation, without crossing the lines `cables` unless they close the field in.

    The places of the network are the fields and then the substations. Feeders that meet share a trench.
    """
    strips = shapely.buffer(cables, _CLEAR_OF_CABLES, cap_style="square")
    yards = shapely.buffer(shapely.points(*np.c_[substations, fields]), _YARD, quad_segs=1)
    free = area.difference(shapely.union_all(strips).difference(shapely.union_all(yards)))
    places, network = np.c_[fields, substations], Network.empty()
    roots, waiting = np.arange(fields.shape[1], places.shape[1]), list(range(fields.shape[1]))
    for allowed in (free, area):
        finder, carried = _WayFinder(allowed, places, roots), Counter[tuple[int, int]]()
        for field in list(waiting):
            if way := finder.way_from(field):
                waiting.remove(field)
                carried.update(dict.fromkeys(pairwise(way), shares[field]))
        ends, solar = np.array(list(carried), int).reshape(-1, 2).T, np.array(list(carried.values()))
        found = Network(ends, np.zeros(len(solar), int), solar, finder.bends)
        network = network.joined(found, np.arange(places.shape[1]), places.shape[1])
        if not waiting:
            break
    return network


def single_feeders(area: shapely.Polygon, turbines: np.ndarray, substations: np.ndarray) -> Network:
    """A feeder for each turbine. They may run side by side, but never cross."""
    places, count = np.c_[turbines, substations], turbines.shape[1]
    finder = _WayFinder(area, places, np.arange(count, places.shape[1]))
    pieces = [piece for turbine in range(count) for piece in pairwise(finder.way_from(turbine))]
    ends = np.array(pieces, int).reshape(-1, 2).T
    return Network(ends, np.ones(len(pieces), int), np.zeros(len(pieces)), finder.bends)


class _WayFinder:
    """A* among the corners that reach into the area. The nodes are the `places` and then those `bends`."""

    def __init__(self, area: shapely.Geometry, places: np.ndarray, roots: np.ndarray) -> None:
        self.bends, self._roots = _inward_corners(area), set(roots)
        self._nodes = np.c_[places, self.bends].T
        self._stops = np.r_[roots, places.shape[1] : len(self._nodes)]
        self._to_root = np.linalg.norm(self._nodes[:, None] - self._nodes[roots], axis=2).min(axis=1)
        self._area = area.buffer(_ROUNDING, join_style="mitre")
        shapely.prepare(self._area)

    def way_from(self, start: int) -> list[int]:
        """The nodes on the shortest way to a root; none if there is no way."""
        queue, done = [(0.0, 0.0, [start])], np.zeros(len(self._nodes), bool)
        while queue:
            _, length, way = heapq.heappop(queue)
            here = way[-1]
            if here in self._roots:
                return way
            if done[here]:
                continue
            done[here] = True
            for stop, step in zip(*self._in_sight(here, self._stops[~done[self._stops]]), strict=True):
                heapq.heappush(queue, (length + step + self._to_root[stop], length + step, [*way, int(stop)]))
        return []

    def _in_sight(self, node: int, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Those of the stops that a straight line reaches, and their distances."""
        ends = np.stack(np.broadcast_arrays(self._nodes[node], self._nodes[stops]), axis=1)
        lines = shapely.linestrings(ends)
        seen = shapely.covers(self._area, lines)
        return stops[seen], shapely.length(lines[seen])


def _inward_corners(area: shapely.Geometry) -> np.ndarray:
    """A shortest way bends only at these."""
    corners = [np.zeros(0, complex)]
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area))):
        points = shapely.get_coordinates(ring)[:-1] @ (1, 1j)
        turn = ((np.roll(points, -1) - points) * (points - np.roll(points, 1)).conj()).imag
        corners.append(points[turn < 0])
    joined = np.concatenate(corners)
    return np.array([joined.real, joined.imag])
