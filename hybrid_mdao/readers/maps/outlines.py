"""A case's outline, whether a file, a circle or listed vertices, as features and then as polygons."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely
from shapely import LineString, Polygon

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.crs import crs_of
from hybrid_mdao.readers.maps.feature import Feature
from hybrid_mdao.readers.maps.files import (
    checked_features,
    coordinates_of,
    is_map_file,
    names_of,
    read_features,
)
from hybrid_mdao.readers.maps.point_tables import line_features, point_features, polygon_features
from hybrid_mdao.readers.tables import Table
from hybrid_mdao.schema.boundary import Exclusion, Outline

_CIRCLE_VERTICES = 360
# A line drawn by hand round an area ends within this share of its length from its start.
_CLOSING_GAP = 0.01
_TABLE_READERS: dict[str, Callable[[Table], list[Feature]]] = {
    "polygons": polygon_features,
    "lines": line_features,
    "points": partial(point_features, prefer_degrees=False, named=True),
}


def outline_features(outline: Outline, label: str) -> list[Feature]:
    """Features of any geometry, with their coordinate system settled. A circle is its centre."""
    if outline.file:
        features = read_features(outline.file, outline.select, _table_reader(outline, outline.file))
    elif outline.circle:
        features = [Feature(shapely.Point(outline.center or (0.0, 0.0)))]
    elif isinstance(outline, Exclusion) and (outline.line or outline.points):
        features = [Feature(LineString(outline.line) if outline.line else shapely.MultiPoint(outline.points))]
    else:
        features = [Feature(Polygon(ring)) for ring in outline.polygons or [outline.polygon or []]]
    features = checked_features([_as_the_user_says(item, outline, label) for item in features], label)
    unsaid = coordinates_of([feature for feature in features if feature.in_degrees is None])
    fits_degrees = unsaid.size and (np.abs(unsaid) <= (360, 90)).all()
    if fits_degrees and not outline.circle and 0 < np.ptp(unsaid, axis=0).max() < 1:
        raise InputError(
            f"{label}: the outline is less than 1 across, so it may be in degrees. Set coordinates beside it "
            "to degrees (longitude, then latitude) or to metres."
        )
    return features


def _table_reader(outline: Outline, file: Path) -> Callable[[Table], list[Feature]]:
    shape, has_buffer = (outline.table_of, outline.buffer) if isinstance(outline, Exclusion) else (None, 0)
    if shape and is_map_file(file):
        raise InputError(f"{file}: a map names its own shapes, so table_of has no effect. Remove it.")
    if has_buffer and not (shape or is_map_file(file)):
        warn(
            f"{file.name} is read as polygons, and all land within them is excluded. Set table_of beside it "
            "to "
            "polygons, lines or points."
        )
    return _TABLE_READERS[shape or "polygons"]


def outline_polygons(
    outline: Outline, features: list[Feature], label: str, around_circle: bool = False
) -> list[Feature]:
    """One feature for each polygon, from features in the local frame. They may cross themselves.

    A circle's polygon lies inside it, or outside it with `around_circle`.
    """
    if outline.circle:
        radius = outline.circle / (np.cos(np.pi / _CIRCLE_VERTICES) if around_circle else 1)
        bearing = np.linspace(0, 2 * np.pi, _CIRCLE_VERTICES, endpoint=False)
        return [Feature(Polygon(coordinates_of(features) + radius * np.c_[np.sin(bearing), np.cos(bearing)]))]
    polygons, others = [], []
    for feature in features:
        for part in shapely.get_parts(shapely.get_parts(feature.geometry)):
            area = _enclosed(part, label) if isinstance(part, LineString) else part
            if isinstance(area, Polygon) and not area.is_empty:
                polygons.append(
                    replace(feature, geometry=shapely.remove_repeated_points(area) if area.is_valid else area)
                )
            else:
                others.append(feature)
    if not polygons:
        raise InputError(
            f"{label}: the file holds no polygon. Draw the area as a polygon and export it again. An "
            "exclusion may be lines or points, if it has a buffer."
        )
    if others:
        warn(
            f"{label}: points and open lines ({names_of(others)}) have no area and are left out. "
            "Buffer them into polygons, or give the exclusion a buffer."
        )
    return polygons


def _enclosed(line: LineString, label: str) -> Polygon | None:
    points = shapely.get_coordinates(line)
    if len(points) < 4 or (gap := np.hypot(*(points[-1] - points[0]))) > _CLOSING_GAP * line.length:
        return None
    if gap:
        warn(f"{label}: a line that ends {gap:.3g} m from its start is closed, and taken as a polygon.")
    return Polygon(points)


def _as_the_user_says(feature: Feature, outline: Outline, label: str) -> Feature:
    try:
        stated = crs_of(feature.crs) if feature.crs else None
    except ValueError:  # The keys may replace it; if they do not, it is refused later.
        stated = None
    if outline.crs:
        if feature.in_degrees and crs_of(outline.crs).is_projected:
            raise InputError(
                f"{label}: it gives longitude and latitude, but crs is a projection. Remove crs."
            )
        if stated and not stated.equals(crs_of(outline.crs), ignore_axis_order=True):
            warn(f"{label}: crs {outline.crs:.60} is used, although the file says {stated.name}.")
        return replace(feature, crs=outline.crs)
    if outline.coordinates is None:
        return feature
    in_degrees = outline.coordinates == "degrees"
    agrees = stated and stated.is_geographic == in_degrees
    return replace(feature, crs=feature.crs if agrees else None, in_degrees=in_degrees)
