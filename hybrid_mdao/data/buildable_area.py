"""The area that a plant may use, in local metres, and the way back to the user's coordinates."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import MultiPolygon

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.crs import WGS84, Points, crs_of, from_wgs84, to_wgs84

# Whatever lies farther outside the site [m] than this plus the site's own width is a mistake.
NEIGHBOURHOOD = 25e3

# A buffer's round parts are polygons of four times so many sides: few for a search, and many to judge by.
_SEARCH_SIDES, _EXACT_SIDES = 8, 256


def buffered(shapes: Any, distance: float, exact: bool = False) -> shapely.Geometry:
    """An area that holds everything within `distance` [m] of the shapes, and at most 1.1 % farther.

    An `exact` one never reaches farther, and falls short by no more than 0.001 %.
    """
    # GEOS may span a corner with segments that are half as long again as the usual ones.
    reach = distance if exact else distance / np.cos(1.5 * np.pi / (4 * _SEARCH_SIDES))
    sides = _EXACT_SIDES if exact else _SEARCH_SIDES
    return shapely.union_all(shapely.buffer(shapes, reach, quad_segs=sides))


def polygons_of(shape: shapely.Geometry) -> MultiPolygon:
    """Without the lines and points that cutting one area with another may leave."""
    return MultiPolygon([part for part in shapely.get_parts(shape) if part.area > 0])


@dataclass(frozen=True, eq=False)
class Zone:
    """An exclusion in the local frame: a `shape`, and a `buffer` [m] round it."""

    name: str
    shape: shapely.Geometry
    buffer: float
    applies_to: tuple[str, ...]

    def area(self, exact: bool = False) -> shapely.Geometry:
        return buffered(self.shape, self.buffer, exact) if self.buffer else self.shape

    @property
    def applies_to_all(self) -> bool:
        """To all that is built on the site; cables may differ."""
        return {"wind", "solar"} <= set(self.applies_to)


@dataclass(frozen=True, eq=False)
class BuildableArea:
    """The buildable area in the local frame: true metres east and north.

    Bare metres, with no coordinate system, are the local frame as they stand. Anything else is projected
    about the middle of the site (azimuthal equidistant), so that distances are true and north is north.

    Args:
        polygons: With exclusions cut out, and otherwise the vertices as listed.
        circle: The radius [m] if the area is a whole circle about (0, 0).
        origin: Longitude and latitude (WGS 84) of the projection's centre; None for bare metres.
        crs: The user's coordinate system, unless it is WGS 84 or bare metres.
        false_origin: The local x and y of `origin`. For a projected `crs` they are that point's coordinates
            in it, so that local positions are near the user's own.
        boundary: The site's outer limit, with nothing cut out.
        zones: Every exclusion, also those that `polygons` does not avoid.
    """

    polygons: MultiPolygon
    circle: float | None = None
    origin: tuple[float, float] | None = None
    crs: str | None = None
    false_origin: tuple[float, float] = (0.0, 0.0)
    boundary: MultiPolygon | None = None
    zones: tuple[Zone, ...] = ()

    def without(self, areas: list[shapely.Geometry], complaint: str) -> "BuildableArea":
        """With these areas cut out too. `complaint` is the error if nothing would be left."""
        cut = shapely.union_all(areas)
        if not cut.intersects(self.polygons):
            return self
        left = polygons_of(self.polygons.difference(cut))
        if left.is_empty:
            raise InputError(complaint)
        return replace(self, polygons=left, circle=None)

    def open_to(self, use: str, edge_setback: float = 0.0) -> "BuildableArea":
        """The part that wind or solar may use, at least `edge_setback` [m] inside the boundary."""
        partial = [zone.area() for zone in self.zones if use in zone.applies_to and not zone.applies_to_all]
        edge = [buffered((self.boundary or self.polygons).boundary, edge_setback)] if edge_setback else []
        return self.without(
            partial + edge, f"The exclusions and setbacks leave no area for {use}. Check them."
        )

    def as_stated(self, use: str, edge_setback: float = 0.0) -> "BuildableArea":
        """Like `open_to`, but with no margin on the buffers, for judging a given layout."""
        zones = [zone for zone in self.zones if use in zone.applies_to]
        if self.boundary is None or not (edge_setback or any(zone.buffer for zone in zones)):
            return self.open_to(use)
        edge = [buffered(self.boundary.boundary, edge_setback, exact=True)] if edge_setback else []
        cut = shapely.union_all([zone.area(exact=True) for zone in zones] + edge)
        return replace(self, polygons=polygons_of(self.boundary.difference(cut)), circle=None)

    @property
    def is_projected(self) -> bool:
        """Whether the user's coordinates are eastings and northings of a named system."""
        return self.crs is not None and crs_of(self.crs).is_projected

    @property
    def in_degrees(self) -> bool:
        return self.origin is not None and not self.is_projected

    @property
    def local_crs(self) -> str | None:
        """The local frame as a PROJ string; None for bare metres."""
        if self.origin is None:
            return None
        values = map(float, (*self.origin, *self.false_origin))
        return "+proj=aeqd +lon_0={!r} +lat_0={!r} +x_0={!r} +y_0={!r} +datum=WGS84 +units=m".format(*values)

    def to_user(self, x: ArrayLike, y: ArrayLike) -> Points:
        """Local positions in the coordinates of the user's boundary."""
        if self.origin is None:
            return np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        return from_wgs84(self.crs or WGS84, *self.to_wgs84(x, y))

    def from_user(self, east: ArrayLike, north: ArrayLike) -> Points:
        if self.origin is None:
            return np.asarray(east, dtype=float), np.asarray(north, dtype=float)
        return self.from_crs(self.crs or WGS84, east, north)

    def from_crs(self, crs: str, east: ArrayLike, north: ArrayLike) -> Points:
        return self._project(*to_wgs84(crs, east, north), inverse=False)

    def to_wgs84(self, x: ArrayLike, y: ArrayLike) -> Points:
        """Longitude and latitude. A site in bare metres needs `placed_at` first."""
        return self._project(x, y, inverse=True)

    def placed_at(self, longitude: float, latitude: float) -> "BuildableArea":
        """A site in bare metres with its point (0, 0) at this position. Any other is left as it is."""
        return self if self.origin is not None else replace(self, origin=(longitude, latitude))

    def distance_if_far(self, shapes: Any, reach: float = NEIGHBOURHOOD) -> np.ndarray:
        """For each local geometry, its distance [m] if it is too far away to belong to the site, else 0."""
        box = shapely.envelope(self.polygons)
        distance = np.nan_to_num(np.atleast_1d(shapely.distance(box, shapes)), nan=np.inf, posinf=np.inf)
        return np.where(distance > reach + box.length / 2, distance, 0.0)

    def require_near(self, shapes: Any, what: str, reach: float = NEIGHBOURHOOD) -> None:
        if (far := self.distance_if_far(shapes, reach)).any():
            raise InputError(
                f"{what} lies {far.max() / 1e3:,.0f} km from the site. Give it in the coordinates of the "
                f"boundary ({self._user_coordinates()}), with east or longitude first."
            )

    def local_point(self, position: tuple[float, float], what: str) -> np.ndarray:
        """A position that the user gives in the boundary's coordinates, such as a substation's."""
        point = np.ravel(self.from_user(*np.array(position)[:, None]))
        self.require_near(shapely.Point(point), what)
        return point

    def describe(self) -> dict[str, Any]:
        about = (
            ", projected about longitude {:.6f}, latitude {:.6f}".format(*self.origin) if self.origin else ""
        )
        return {
            "polygons": len(self.polygons.geoms),
            "holes": sum(len(polygon.interiors) for polygon in self.polygons.geoms),
            "area [km2]": self.polygons.area / 1e6,
            "coordinates": self._user_coordinates() + about,
        }

    def _user_coordinates(self) -> str:
        return crs_of(self.crs).name if self.crs else "degrees" if self.origin else "metres"

    def _project(self, x: ArrayLike, y: ArrayLike, inverse: bool) -> Points:
        if self.origin is None:
            raise InputError(
                "The site is in bare metres, with no place on Earth. Set crs beside the boundary."
            )
        from pyproj import Proj

        projection = Proj(proj="aeqd", lon_0=self.origin[0], lat_0=self.origin[1], ellps="WGS84")
        points = np.array([x, y], dtype=float).reshape(2, -1)
        shift = np.array(self.false_origin)[:, None]
        if inverse:
            east, north = (points - shift).tolist()
            moved = np.array(projection(east, north, inverse=True))
        else:
            moved = np.array(projection(*points.tolist())) + shift
        return moved[0].reshape(np.shape(x)), moved[1].reshape(np.shape(x))
