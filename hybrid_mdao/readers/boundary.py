"""The buildable area of a site, from its boundary and exclusions."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.data.limits import MAX_VERTICES, require_at_most
from hybrid_mdao.readers.boundary_files import Rings, Shapes, read_shapes
from hybrid_mdao.schema.boundary import BoundedSite, Outline

_CIRCLE_VERTICES = 360
# At this distance [m] from its origin the projection stretches lengths by 0.1 %.
_PROJECTION_REACH = 500e3
_LARGEST_COORDINATE = 1e8


def load_ground(site: BoundedSite) -> BuildableArea:
    label = str(site.boundary.file or "site.boundary")
    shapes = _shapes(site.boundary, label)
    frame = BuildableArea(
        MultiPolygon(), origin=_middle(shapes) if shapes.in_degrees else None, crs=shapes.crs
    )
    listed = _polygons(site.boundary, shapes, frame, label)
    whole = usable = _joined(listed, label)
    zones = []
    for number, outline in enumerate(site.exclusions):
        name = str(outline.file or f"site.exclusions.{number}")
        # A circle's polygon lies inside it for a boundary, and outside it for an exclusion.
        if outline.circle:
            outline = outline.model_copy(update={"circle": outline.circle / np.cos(np.pi / _CIRCLE_VERTICES)})
        zone = shapely.union_all(_polygons(outline, _shapes(outline, name), frame, name))
        if not zone.intersects(whole):
            warn(f"{name}: this exclusion lies wholly outside the boundary. Check its coordinates.")
        zones.append(zone)
    if zones:
        usable = whole.difference(shapely.union_all(zones))
    if usable.is_empty:
        raise InputError("The exclusions cover the whole boundary. Check site.exclusions.")
    centred = shapes.in_degrees or not any(site.boundary.center or ())
    circle = site.boundary.circle if centred and (usable is whole or usable.equals(whole)) else None
    return replace(frame, polygons=_as_listed(usable, listed), circle=circle)


def _shapes(outline: Outline, label: str) -> Shapes:
    """The outline's vertices, with their unit settled. A circle is its centre."""
    if outline.file:
        shapes = read_shapes(outline.file)
    else:
        rings = outline.polygons or [outline.polygon or [outline.center or (0.0, 0.0)]]
        shapes = Shapes([[np.array(ring)] for ring in rings], None)
    rings_read = [ring for polygon in shapes.polygons for ring in polygon]
    if not all(shapes.polygons) or any(ring.ndim != 2 or ring.shape[1] != 2 for ring in rings_read):
        raise InputError(f"{label}: a polygon is empty, or a vertex lacks a coordinate. Export it again.")
    points = np.concatenate(rings_read)
    require_at_most(len(points), MAX_VERTICES, "vertices", label, "Simplify the outline.")
    if not (np.abs(points) < _LARGEST_COORDINATE).all():
        raise InputError(f"{label}: a coordinate is missing or too large to be a place. Correct it.")
    in_degrees = shapes.in_degrees if outline.coordinates is None else outline.coordinates == "degrees"
    fits_degrees = (np.abs(points) <= (360, 90)).all()
    if in_degrees is None and fits_degrees and not outline.circle and np.ptp(points, axis=0).max() < 1:
        raise InputError(
            f"{label}: the outline is less than 1 across, so it may be in degrees. Set coordinates beside it "
            "to degrees (longitude, then latitude) or to metres."
        )
    if in_degrees and not fits_degrees:
        raise InputError(
            f"{label}: these are not degrees on Earth. Put longitude first, or set coordinates: metres."
        )
    return replace(shapes, in_degrees=bool(in_degrees))


def _middle(shapes: Shapes) -> tuple[float, float]:
    points = np.concatenate([rings[0] for rings in shapes.polygons])
    # Measured from the first vertex, so that a site may straddle 180 degrees.
    east = points[0, 0] + (points[:, 0] - points[0, 0] + 180) % 360 - 180
    return float(east.min() + east.max()) / 2, float(points[:, 1].min() + points[:, 1].max()) / 2


def _polygons(outline: Outline, shapes: Shapes, frame: BuildableArea, label: str) -> list[Polygon]:
    if shapes.in_degrees != (frame.origin is not None) or (
        shapes.crs and frame.crs not in (None, shapes.crs)
    ):
        raise InputError(
            f"{label}: its coordinates are not of the boundary's kind. Give both in degrees, or both in the "
            "same metres; the key coordinates says which an outline is in."
        )
    polygons = [[np.column_stack(frame.from_user(*ring.T)) for ring in rings] for rings in shapes.polygons]
    if outline.circle:
        bearing = np.linspace(0, 2 * np.pi, _CIRCLE_VERTICES, endpoint=False)
        return [
            Polygon(polygons[0][0] + outline.circle * np.column_stack([np.sin(bearing), np.cos(bearing)]))
        ]
    if frame.origin and not all(np.abs(rings[0]).max() < _PROJECTION_REACH for rings in polygons):
        raise InputError(
            f"{label}: the outline reaches over {_PROJECTION_REACH / 1e3:g} km from the middle of the site. "
            "Clip it and put longitude first, or set coordinates: metres if it is not in degrees."
        )
    return [_valid(rings, frame, label) for rings in polygons]


def _valid(rings: Rings, frame: BuildableArea, label: str) -> Polygon:
    if any(len(np.unique(ring, axis=0)) < 3 for ring in rings):
        raise InputError(f"{label}: a polygon has fewer than three different vertices. Add the others.")
    polygon = Polygon(rings[0], rings[1:])
    if not polygon.is_valid:
        reason, _, place = shapely.is_valid_reason(polygon).rstrip("]").partition("[")
        east, north = frame.to_user(*map(float, place.split()[:2]))
        raise InputError(
            f"{label}: the outline crosses or touches itself near ({east:.8g}, {north:.8g}) "
            f"({reason.lower()}). List the vertices in order round the edge, and tell several polygons "
            "apart with a 'polygon' column."
        )
    return shapely.remove_repeated_points(polygon)


def _joined(polygons: list[Polygon], label: str) -> shapely.Geometry:
    if (separate := MultiPolygon(polygons)).is_valid:
        return separate
    if shapely.STRtree(polygons).query(polygons, "contains_properly").size:
        raise InputError(
            f"{label}: one polygon lies inside another. Move it to site.exclusions or remove it."
        )
    assume(f"{label}: polygons that touch or overlap are joined.")
    return shapely.union_all(polygons)


def _as_listed(ground: shapely.Geometry, listed: list[Polygon]) -> MultiPolygon:
    """Cutting and joining reorder vertices. Start each part at its first listed one, in the listed sense."""
    rank: dict[tuple[float, ...], tuple[int, int]] = {}
    for number, polygon in enumerate(listed):
        for position, vertex in enumerate(polygon.exterior.coords):
            rank.setdefault(vertex, (number, position))
    anticlockwise = [polygon.exterior.is_ccw for polygon in listed]
    ranked = []
    for part in shapely.get_parts(ground):
        vertices = list(part.exterior.coords)[:-1]
        first = min(vertices, key=lambda vertex: rank.get(vertex, (len(listed), 0)))
        place = rank.get(first, (len(listed) - 1, len(rank)))
        if part.exterior.is_ccw != anticlockwise[place[0]]:
            vertices.reverse()
        start = vertices.index(first)
        ranked.append((place, Polygon(vertices[start:] + vertices[:start], list(part.interiors))))
    return MultiPolygon([part for _, part in sorted(ranked, key=lambda item: item[0])])
