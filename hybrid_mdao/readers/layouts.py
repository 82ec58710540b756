"""Device positions, from a case's keys or a table."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.buildable_area import NEIGHBOURHOOD, BuildableArea
from hybrid_mdao.data.limits import MAX_TURBINES, require_at_most
from hybrid_mdao.readers.maps.feature import Feature
from hybrid_mdao.readers.maps.files import (
    checked_features,
    coordinates_of,
    in_local_frame,
    names_of,
    read_features,
)
from hybrid_mdao.readers.maps.point_tables import point_features
from hybrid_mdao.schema.layout import Placement
from hybrid_mdao.schema.selection import Selection

_NO_DEVICE = re.compile(r"sub.?station|\boss\b|\bmast\b|met.?mast|lidar|dwelling|\bhouse\b", re.IGNORECASE)


def read_positions(path: Path, site_area: BuildableArea, select: Selection | None = None) -> np.ndarray:
    """The devices of a table or a map in the local frame, shape (2, count)."""
    points = read_points(path, site_area, select)
    strangers = [point for point in points if any(map(_NO_DEVICE.match, point.attributes.values()))]
    if select is None and 0 < len(strangers) < len(points):
        warn(
            f"{path.name}: every point is taken as a device, also {names_of(strangers)}. "
            "Pick the devices with design.layout_select."
        )
    return coordinates_of(points).T.copy()


def read_points(
    path: Path, site_area: BuildableArea, select: Selection | None = None, buildings: bool = False
) -> list[Feature]:
    """The point features of a table or a map, in the local frame.

    `buildings` may also be drawn in outline.
    """
    label = str(path)
    features = read_features(
        path, select, partial(point_features, prefer_degrees=site_area.in_degrees, named=buildings)
    )
    if buildings and (drawn := [item for item in features if shapely.get_dimensions(item.geometry) == 2]):
        assume(f"{path.name}: each outline ({names_of(drawn)}) is taken as a point at its centre.")
        features = [_as_points(item) for item in features]
    points = [feature for feature in features if shapely.get_dimensions(feature.geometry) == 0]
    if not points:
        raise InputError(
            f"{label}: the file holds no points. Give each position as a point, or as a table's row."
        )
    if others := [feature for feature in features if shapely.get_dimensions(feature.geometry) > 0]:
        warn(f"{path.name}: lines and polygons ({names_of(others)}) are no positions and are left out.")
    given = coordinates_of(checked_features(points, label))
    require_at_most(len(given), MAX_TURBINES, "positions", label, "Split the farm.")
    if site_area.in_degrees and not (points[0].crs or points[0].in_degrees):
        # Bare x and y beside a boundary in degrees are local metres, unless they are plainly degrees too.
        if points[0].in_degrees is False or not (np.abs(given - site_area.origin) < 5).all():
            return points
        points = [replace(point, in_degrees=True) for point in points]
    return in_local_frame(checked_features(points, label), site_area, label)


def _as_points(feature: Feature) -> Feature:
    if shapely.get_dimensions(feature.geometry) < 2:
        return feature
    return replace(
        feature, geometry=shapely.multipoints(shapely.centroid(shapely.get_parts(feature.geometry)))
    )


def _positions(design: Placement, site_area: BuildableArea, reach: float, block: str) -> np.ndarray | None:
    """x and y in the local frame, if the design gives them."""
    if design.x:
        if design.layout:
            warn(f"{block}.x and {block}.y are used in place of {block}.layout. Remove one of the two.")
        points = np.array([design.x, design.y])
        points = np.array(site_area.from_user(*points)) if site_area.is_projected else points
    elif design.layout:
        points = read_positions(design.layout, site_area, design.layout_select)
    else:
        return None
    site_area.require_near(
        shapely.points(*points), f"A position in {f'{block}.x' if design.x else design.layout}", reach
    )
    return points


def counted_positions(
    design: Placement,
    count_key: str,
    site_area: BuildableArea,
    may_lack: bool = False,
    reach: float = NEIGHBOURHOOD,
    block: str = "design",
) -> tuple[int, np.ndarray | None]:
    """The number of devices, and their positions, shape (2, count), if the design gives them.

    Args:
        may_lack: Whether there may be fewer positions than devices.
        reach: How far from the site they may lie [m].
        block: The key under which the case has the `design`, for messages.
    """
    count, positions = getattr(design, count_key), _positions(design, site_area, reach, block)
    if positions is None:
        if count is None:
            raise InputError(f"Give {block}.{count_key}, or a layout.")
        return count, None
    count = count or len(positions[0])
    if count < len(positions[0]) or (count > len(positions[0]) and not may_lack):
        raise InputError(
            f"{block}.{count_key} is {count}, but the layout has {len(positions[0])} positions. "
            "Correct the number, or leave the layout out."
        )
    return count, positions
