"""Networks within one connected area, by OptiWindNet. Points have the shape (2, count), in metres."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import networkx
import numpy as np
import shapely
from scipy.spatial import KDTree

from hybrid_mdao.common.notes import logger
from hybrid_mdao.disciplines.layout.routing.feeders import single_feeders
from hybrid_mdao.disciplines.layout.routing.network import Network

_GENETIC_SECONDS, _GENETIC_RETRIES, _GAP = 2.0, 3, 0.002
# Up to so many turbines, the routers' times are cut in proportion.
_SMALL_FARM = 50
# The genetic search lays strings with no branches. If it wins by this share, branches have little to add.
_CLEAR_WIN = 0.02
# [m]. The area reaches farther than the nudge beyond every point.
_NUDGE, _COINCIDENT = 0.1, 0.01
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


class Task(NamedTuple):
    """`capacity` is the most turbines on a feeder."""

    area: shapely.Polygon
    turbines: np.ndarray
    substations: np.ndarray
    capacity: int

    @property
    def places(self) -> np.ndarray:
        return np.c_[self.turbines, self.substations]


def fast_network(task: Task) -> Network:
    """That of the Esau-Williams heuristic; or if that fails, a feeder for each turbine."""
    from optiwindnet.api import EWRouter

    if task.capacity > 1 and task.turbines.shape[1] > 1:
        for router in (EWRouter, partial(EWRouter, method="esau_williams")):
            if found := _solved(task, router):
                return found[0]
    return single_feeders(task.area, task.turbines, task.substations)


def thorough_networks(task: Task, seconds: float) -> list[Network]:
    """Those of the heuristic, of a hybrid genetic search, and of an integer program of so many seconds."""
    from optiwindnet.api import EWRouter, HGSRouter, MILPRouter

    size = min(task.turbines.shape[1] / _SMALL_FARM, 1.0) ** 2
    fast = _solved(task, EWRouter)
    genetic = _solved(task, lambda: HGSRouter(_GENETIC_SECONDS * size, max_retries=_GENETIC_RETRIES, seed=1))
    found = [solution for solution in (fast, genetic) if solution]
    lengths = [network.lengths(task.places).sum() for network, _ in found]
    if size < 1 or len(found) < 2 or lengths[1] > (1 - _CLEAR_WIN) * lengths[0]:
        start = found[int(np.argmin(lengths))][1] if found else None
        if exact := _solved(task, lambda: MILPRouter("ortools.highs", seconds * size, _GAP), start):
            found.append(exact)
    return [network for network, _ in found] + ([] if fast else [fast_network(task)])


def _solved(task: Task, router: Callable[[], Any], start: Any = None) -> tuple[Network, Any] | None:
    """The network, and OptiWindNet's own object to start from; None if it finds none that keeps the rules."""
    apart = _apart(task.places)
    if KDTree(apart.T).query_pairs(_COINCIDENT):  # Its triangulation would crash the process, or never end.
        return None
    try:
        with _quietly():
            farm = start or _farm(task, *np.split(apart, [task.turbines.shape[1]], axis=1))
            farm.optimize(router=router())
        network = _network_of(farm.G, task)
    except Exception as error:  # It fails in many ways on layouts that are tiny, in line or crowded.
        logger.debug("A cable router failed: %r", error)
        return None
    area = task.area.buffer(0.01, join_style="mitre")
    shapely.prepare(area)
    keeps_rules = (
        network.turbines.max() <= task.capacity
        and shapely.covers(area, network.lines(task.places)).all()
        and not network.crossings(task.places)
    )
    return (network, farm) if keeps_rules else None


def _apart(places: np.ndarray) -> np.ndarray:
    """With points that nearly coincide set on a small circle, as a search's trials may need."""
    near = np.unique(KDTree(places.T).query_pairs(_NUDGE, output_type="ndarray"))
    angles, moved = _GOLDEN_ANGLE * np.arange(len(near)), places.copy()
    moved[:, near] += _NUDGE * np.array([np.cos(angles), np.sin(angles)])
    return moved


def _farm(task: Task, turbines: np.ndarray, substations: np.ndarray) -> Any:
    from optiwindnet.api import WindFarmNetwork

    origin = _origin(task)
    border, *obstacles = (
        shapely.get_coordinates(ring)[:-1] - origin for ring in shapely.get_rings(task.area)
    )
    return WindFarmNetwork(
        cables=task.capacity,
        turbinesC=turbines.T - origin,
        substationsC=substations.T - origin,
        borderC=border,
        obstacleC_=obstacles,
    )


def _origin(task: Task) -> np.ndarray:
    """Eastings and northings are too large for the router's tolerances."""
    return np.round(task.area.bounds[:2], -4)


def _network_of(graph: networkx.Graph, task: Task) -> Network:
    """OptiWindNet numbers the turbines first, the bends after them, and the substations back from -1."""
    count, n_roots = task.turbines.shape[1], task.substations.shape[1]
    edges = np.array(graph.edges).T
    loads = np.array([load for *_, load in graph.edges(data="load")], dtype=int)
    vertices = edges if graph.graph.get("fnT") is None else graph.graph["fnT"][edges]
    ends = np.where((vertices < 0) | (vertices >= count), vertices + n_roots, vertices)
    ends[vertices < 0] += count
    bends = (graph.graph["VertexC"][count:-n_roots] + _origin(task)).T
    return Network(ends, loads, np.zeros(len(loads)), bends)


@contextmanager
def _quietly() -> Iterator[None]:
    """Its warnings are about trial layouts and its own options, and every network is checked here."""
    theirs = logging.getLogger("optiwindnet")
    level = theirs.level
    theirs.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        theirs.setLevel(level)
