"""The area that a plant may use, in local metres, and the way back to the user's coordinates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from shapely import MultiPolygon


@dataclass(frozen=True, eq=False)
class BuildableArea:
    """Usable ground in metres east and north. Coordinates given in metres are kept as they are.

    Args:
        polygons: With exclusions cut out, and otherwise the vertices as listed.
        circle: The radius [m] if the ground is a whole circle about (0, 0).
        origin: Longitude and latitude of (0, 0), if the user's coordinates are degrees.
        crs: The projection that the user's file names, if any.
    """

    polygons: MultiPolygon
    circle: float | None = None
    origin: tuple[float, float] | None = None
    crs: str | None = None

    def to_user(self, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Longitude and latitude if the boundary was given in those, else the same metres."""
        return self._project(x, y, inverse=True)

    def from_user(self, east: ArrayLike, north: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        return self._project(east, north, inverse=False)

    def describe(self) -> dict[str, Any]:
        return {
            "polygons": len(self.polygons.geoms),
            "holes": sum(len(polygon.interiors) for polygon in self.polygons.geoms),
            "area [km2]": self.polygons.area / 1e6,
            "coordinates": "metres"
            if self.origin is None
            else "degrees, projected about longitude {:.6f}, latitude {:.6f}".format(*self.origin),
        }

    def _project(self, x: ArrayLike, y: ArrayLike, inverse: bool) -> tuple[np.ndarray, np.ndarray]:
        if self.origin is not None:
            from pyproj import Proj

            projection = Proj(proj="aeqd", lon_0=self.origin[0], lat_0=self.origin[1], ellps="WGS84")
            x, y = projection(np.asarray(x, dtype=float), np.asarray(y, dtype=float), inverse=inverse)
        return np.asarray(x, dtype=float), np.asarray(y, dtype=float)
