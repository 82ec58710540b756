"""Coordinate reference systems (CRS), by the names that files and users give them."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hybrid_mdao.common.notes import warn

WGS84 = "EPSG:4326"
Points = tuple[np.ndarray, np.ndarray]


@lru_cache(maxsize=64)
def crs_of(name: str) -> Any:
    """The horizontal part of the pyproj CRS. Raises ValueError if the name is unknown."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        crs = CRS.from_user_input(name).to_2d()
    except CRSError:
        raise ValueError(f"'{name:.60}' is no known coordinate system; name one like EPSG:32632") from None
    if not (crs.is_geographic or crs.is_projected):
        raise ValueError(f"'{crs.name}' is not a map of the Earth; name a system like EPSG:32632")
    return crs


def is_wgs84(name: str) -> bool:
    return name == WGS84 or crs_of(name).equals(WGS84, ignore_axis_order=True)


def to_wgs84(name: str, east: ArrayLike, north: ArrayLike) -> Points:
    """Longitude and latitude [deg] of points in a CRS; infinite where it does not reach."""
    return _moved(name, east, north, "FORWARD")


def from_wgs84(name: str, longitude: ArrayLike, latitude: ArrayLike) -> Points:
    east, north = _moved(name, longitude, latitude, "INVERSE")
    # A change of datum and its inverse differ by millimetres, enough to put a stored turbine off the site.
    east_again, north_again = _moved(name, *to_wgs84(name, east, north), "INVERSE")
    return east + (east - east_again), north + (north - north_again)


def _moved(name: str, x: ArrayLike, y: ArrayLike, direction: str) -> Points:
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if not is_wgs84(name):
        transformer, knows_datum = _transformer(name)
        if not knows_datum:
            warn(
                f"The datum of {crs_of(name).name} has no known shift to WGS 84, so positions in any other "
                "system may be some hundred metres off. Give all files in the same system."
            )
        moved = transformer.transform(x.ravel().tolist(), y.ravel().tolist(), direction=direction)
        x, y = (np.reshape(values, x.shape) for values in moved)
    return x, y


@lru_cache(maxsize=64)
def _transformer(name: str) -> tuple[Any, bool]:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    def make(allow_ballpark: bool) -> Any:
        return Transformer.from_crs(crs_of(name), WGS84, always_xy=True, allow_ballpark=allow_ballpark)

    try:
        make(allow_ballpark=False)
    except ProjError:
        return make(allow_ballpark=True), False
    return make(allow_ballpark=True), True
