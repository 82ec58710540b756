"""Where a site's cables may run, and the network for any layout on it."""

from collections import OrderedDict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.buildable_area import polygons_of
from hybrid_mdao.data.cable_types import CableTypes
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.routing.feeders import solar_feeders
from hybrid_mdao.disciplines.layout.routing.network import Network, Terminals
from hybrid_mdao.disciplines.layout.routing.routers import Task, fast_network, thorough_networks
from hybrid_mdao.schema.cables import Cables

REACHED_WITHIN = 0.5
"""A turbine or substation this near [m] to the cables' area is in it."""
# Bends keep this far [m] from every edge, so that rounding cannot put a cable in an exclusion.
_CLEARANCE = 0.05
_MOST_REMEMBERED = 32


class Ratings(NamedTuple):
    """Of one turbine and of the PV [MW]."""

    rated_power: float
    solar_ac: float


class CablePlanner:
    """Routes layouts, and remembers the last networks. Points have the shape (2, count), in metres.

    Args:
        area: Where cables may run. Only the parts with a substation are kept, as the attribute `area`.
        laying_cost: Per metre, on top of the price of the `types`.
    """

    def __init__(
        self,
        area: shapely.Geometry,
        substations: np.ndarray,
        settings: Cables,
        types: CableTypes | None,
        laying_cost: float = 0.0,
    ) -> None:
        self.substations, self.settings, self.types = substations, settings, types
        self._laying_cost = laying_cost
        parts = shapely.get_parts(polygons_of(area.buffer(-4 * _CLEARANCE, join_style="mitre")))
        gaps = shapely.distance(parts[:, None], shapely.points(*substations))
        if (stranded := gaps.min(axis=0, initial=np.inf) > 2 * REACHED_WITHIN).any():
            raise InputError(
                f"Substation {stranded.argmax() + 1} lies in an exclusion that applies to cables. Move it, "
                "or leave cables out of that exclusion's applies_to."
            )
        self._inner = parts[np.unique(gaps.argmin(axis=0))]
        self._outer = shapely.buffer(self._inner, 3 * _CLEARANCE, join_style="mitre")
        self.area = polygons_of(
            shapely.union_all(shapely.buffer(self._outer, _CLEARANCE, join_style="mitre"))
        )
        self._fast, self._thorough = OrderedDict[object, Network](), dict[object, Network]()

    def capacity(self, rated_power: float) -> int:
        """The most turbines on a feeder."""
        if self.types is None:
            return self.settings.capacity or 1
        carried = int(self.types.rating.max() / rated_power + 1e-9)
        if not carried:
            raise InputError(
                f"No cable in cables.types carries one turbine of {rated_power:g} MW. Add a larger one."
            )
        return min(carried, self.settings.capacity or carried)

    def unreachable(self, points: np.ndarray) -> np.ndarray:
        """The indices of the points that no cable can reach."""
        return np.flatnonzero(~shapely.dwithin(self.area, shapely.points(*points), REACHED_WITHIN))

    def network(self, terminals: Terminals, ratings: Ratings) -> Network:
        """The fast router's, unless these terminals were routed thoroughly."""
        key = self._key(terminals, ratings)
        if key in self._thorough:
            return self._thorough[key]
        if key not in self._fast:
            self._fast[key] = self._routed(terminals, ratings, thoroughly=False)
            if len(self._fast) > _MOST_REMEMBERED:
                self._fast.popitem(last=False)
        return self._fast[key]

    def route_thoroughly(self, terminals: Terminals, ratings: Ratings) -> None:
        """From now on, `network` gives the cheapest that any router finds for these terminals."""
        if (key := self._key(terminals, ratings)) not in self._thorough:
            self._thorough[key] = self._routed(terminals, ratings, thoroughly=True)

    def _key(self, terminals: Terminals, ratings: Ratings) -> object:
        return *(part.tobytes() for part in terminals), self.capacity(ratings.rated_power)

    @cached_property
    def _regions(self) -> list[Region]:
        return [Region(part) for part in self._inner]

    def _routed(self, terminals: Terminals, ratings: Ratings, thoroughly: bool) -> Network:
        """The networks in all parts of the area, as one."""
        places, network = terminals.places, Network.empty()
        firsts = np.cumsum([terminals.turbines.shape[1], terminals.fields.shape[1]])
        gaps = shapely.distance(self._inner[:, None], shapely.points(*places))
        served = np.unique(gaps[:, firsts[1] :].argmin(axis=0))
        part_of = served[gaps[served].argmin(axis=0)]
        for part in np.unique(part_of[: firsts[1]]):
            members = np.flatnonzero(part_of == part)
            turbines, fields, substations = np.split(members, np.searchsorted(members, firsts))
            shares = terminals.field_shares[fields - firsts[0]]
            own = Terminals(places[:, turbines], places[:, fields], places[:, substations], shares)
            candidates = self._candidates(part, own, ratings, thoroughly)
            best = min(candidates, key=lambda candidate: self._rank(candidate, own.places, ratings))
            network = network.joined(best, members, places.shape[1])
        return network

    def _candidates(
        self, part: int, terminals: Terminals, ratings: Ratings, thoroughly: bool
    ) -> Iterator[Network]:
        # A search tries layouts that are off the site, which the routers refuse.
        turbines, fields, substations = map(self._regions[part].pulled_inside, terminals[:3])
        task = Task(self._outer[part], turbines, substations, self.capacity(ratings.rated_power))
        places, count = terminals.places, turbines.shape[1]
        nodes = np.arange(places.shape[1])
        for wind in thorough_networks(task, self.settings.time_limit) if thoroughly else [fast_network(task)]:
            network = Network.empty().joined(
                wind, np.r_[nodes[:count], nodes[count + fields.shape[1] :]], len(nodes)
            )
            if fields.size:
                cables = network.lines(places)
                solar = solar_feeders(task.area, fields, terminals.field_shares, substations, cables)
                network = network.joined(solar, nodes[count:], len(nodes))
            yield network

    def _rank(self, network: Network, places: np.ndarray, ratings: Ratings) -> tuple[int, float]:
        prices = network.sized(self.types, 1, *ratings).get("cable_cost", 1.0) + self._laying_cost
        return network.crossings(places), float((network.lengths(places) * prices).sum())
