"""The buildable area of a site, from its boundary and exclusions."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.buildable_area import NEIGHBOURHOOD, BuildableArea, Zone
from hybrid_mdao.data.crs import WGS84, crs_of, from_wgs84, is_wgs84, to_wgs84
from hybrid_mdao.readers.maps.feature import Feature
from hybrid_mdao.readers.maps.files import coordinates_of, in_local_frame, is_map_file, names_of
from hybrid_mdao.readers.maps.outlines import outline_features, outline_polygons
from hybrid_mdao.schema.boundary import BoundedSite, Exclusion

# At this distance [m] from its origin the projection stretches lengths by 0.1 %.
_PROJECTION_REACH = 500e3
_EXCLUSION_WORDS = re.compile(
    r"exclu|no.?go\b|no.?build|keep.?out|setback|constraint|restrict|ausschlus", re.I
)


def load_site_area(site: BoundedSite, uses: tuple[str, ...] = ()) -> BuildableArea:
    """The area that is clear of the exclusions that apply to both wind and solar.

    `uses` are those for which the study will ask `open_to`. Without any, other exclusions are refused.
    """
    for number, exclusion in enumerate(site.exclusions):
        if not (uses or {"wind", "solar"} <= set(exclusion.applies_to)):
            raise InputError(
                f"site.exclusions.{number}.applies_to: this study has one buildable area for everything. "
                "Remove the key, or use a wind_layout or codesign study."
            )
        if uses and not set(uses) & set(exclusion.applies_to):
            warn(
                f"site.exclusions.{number} has no effect: this study keeps only {' and '.join(uses)} out of "
                "exclusions."
            )
    label = str(site.boundary.file or "site.boundary")
    features = outline_features(site.boundary, label)
    frame = _frame(features, label)
    parts = outline_polygons(site.boundary, in_local_frame(features, frame, label), label)
    if frame.origin and np.abs(coordinates_of(parts) - frame.false_origin).max() >= _PROJECTION_REACH:
        raise InputError(
            f"{label}: the outline reaches over {_PROJECTION_REACH / 1e3:g} km from the middle of the site. "
            "Clip it and put longitude first, or set coordinates: metres if it is not in degrees."
        )
    if site.boundary.select is None:
        _refuse_exclusions_among(parts, label)
    _require_valid(parts, frame, label)
    whole = usable = _joined(parts, label)
    frame = replace(frame, polygons=MultiPolygon(list(shapely.get_parts(whole))))
    zones = [
        _exclusion(outline, frame, str(outline.file or f"site.exclusions.{number}"))
        for number, outline in enumerate(site.exclusions)
    ]
    frame = replace(frame, boundary=frame.polygons, zones=tuple(zones))
    if common := [zone.area() for zone in zones if zone.applies_to_all]:
        usable = whole.difference(shapely.union_all(common))
    if usable.is_empty:
        raise InputError(
            "The exclusions cover the whole boundary. Check site.exclusions; if a file holds the boundary "
            "too, pick the exclusions in it with select."
        )
    centred = frame.in_degrees or not any(site.boundary.center or ())
    circle = site.boundary.circle if centred and (usable is whole or usable.equals(whole)) else None
    return replace(frame, polygons=_as_listed(usable, [part.geometry for part in parts]), circle=circle)


def _frame(features: list[Feature], label: str) -> BuildableArea:
    """The local frame about the middle of the boundary, as an area that is still empty."""
    areas = [feature for feature in features if shapely.get_dimensions(feature.geometry) == 2] or features
    first = areas[0]
    if not (first.crs or first.in_degrees):
        return BuildableArea(MultiPolygon())
    crs = first.crs or WGS84
    longitude, latitude = to_wgs84(crs, *coordinates_of([item for item in areas if item.crs == first.crs]).T)
    if not np.isfinite([longitude, latitude]).all():
        raise InputError(f"{label}: its coordinates lie outside {crs_of(crs).name}. Check its crs.")
    # Measured from the first vertex, so that a site may straddle 180 degrees.
    east = longitude[0] + (longitude - longitude[0] + 180) % 360 - 180
    origin = float(east.min() + east.max()) / 2, float(latitude.min() + latitude.max()) / 2
    frame = BuildableArea(MultiPolygon(), origin=origin, crs=None if is_wgs84(crs) else crs)
    if not frame.is_projected:
        return frame
    x, y = from_wgs84(crs, *origin)
    return replace(frame, false_origin=(float(x), float(y)))


def _refuse_exclusions_among(parts: list[Feature], label: str) -> None:
    marked = [any(map(_EXCLUSION_WORDS.search, part.attributes.values())) for part in parts]
    if any(marked) and not all(marked):
        invalid = [part for part in parts if not part.geometry.is_valid]
        raise InputError(
            f"{label}: it seems to hold both a boundary and exclusions: {names_of(parts)}. Pick each with "
            f"select beside the file, as in select: '{parts[marked.index(False)].name or 'a name'}'; a * "
            "stands "
            "for any letters." + (f" These cross themselves: {names_of(invalid)}." if invalid else "")
        )


def _require_valid(parts: list[Feature], frame: BuildableArea, label: str) -> None:
    invalid = [part for part in parts if not part.geometry.is_valid]
    if not invalid:
        return
    which = f" of {names_of(invalid)}" if invalid[0].name else ""
    if len(np.unique(coordinates_of(invalid[:1]), axis=0)) < 3:
        raise InputError(
            f"{label}: the polygon{which} has fewer than three different vertices. Add the others."
        )
    reason, _, place = shapely.is_valid_reason(invalid[0].geometry).rstrip("]").partition("[")
    east, north = frame.to_user(*map(float, place.split()[:2]))
    raise InputError(
        f"{label}: the outline{which} crosses or touches itself near ({east:.8g}, {north:.8g}) "
        f"({reason.lower()}). List the vertices in order round the edge, and tell several polygons "
        "apart with a 'polygon' column."
    )


def _joined(parts: list[Feature], label: str) -> shapely.Geometry:
    polygons = [part.geometry for part in parts]
    if (separate := MultiPolygon(polygons)).is_valid:
        return separate
    tree = shapely.STRtree(polygons)
    if (nested := tree.query(polygons, "contains_properly")).size:
        raise InputError(
            f"{label}: one polygon lies inside another ({names_of([parts[n] for n in nested[:, 0]])}). Move "
            "it to site.exclusions, or pick the boundary with select beside the file."
        )
    joined = shapely.union_all(polygons)
    if joined.area < 0.999 * shapely.area(polygons).sum():
        warn(
            f"{label}: polygons that overlap ({names_of(parts)}) are joined. If some are no part of the "
            "site, pick the others with select."
        )
    else:
        assume(f"{label}: polygons that touch are joined.")
    return joined


def _exclusion(outline: Exclusion, site: BuildableArea, label: str) -> Zone:
    features = outline_features(outline, label)
    parts = in_local_frame(features, site, label)
    if outline.circle or not outline.buffer:
        parts = outline_polygons(outline, parts, label, around_circle=True)
    # A map of a whole region may hold far features beside those at the site.
    reach = NEIGHBOURHOOD + outline.buffer
    distances = site.distance_if_far([part.geometry for part in parts], reach)
    site.require_near(parts[int(distances.argmin())].geometry, f"{label}: this exclusion", reach)
    parts = [part for part, distance in zip(parts, distances, strict=True) if not distance]
    # Drawn outlines often have tiny loops. In a typed list, a crossing means that vertices are out of order.
    if outline.file is None or not is_map_file(outline.file):
        _require_valid(parts, site, label)
    # The projection can open or close a loop of no width, so both forms are judged.
    if invalid := [item for item in features + parts if not item.geometry.is_valid]:
        warn(f"{label}: {names_of(invalid)} cross themselves. All that their outlines enclose is excluded.")
    repair = partial(shapely.make_valid, method="structure", keep_collapsed=False)
    zone = shapely.union_all([repair(part.geometry) if part in invalid else part.geometry for part in parts])
    if not shapely.dwithin(zone, site.polygons, outline.buffer):
        warn(f"{label}: this exclusion lies wholly outside the boundary. Check its coordinates.")
    names = {part.name for part in parts}
    name = names.pop() if len(names) == 1 else ""
    return Zone(
        name or (outline.file.stem if outline.file else "Exclusion"),
        zone,
        outline.buffer,
        tuple(outline.applies_to),
    )


def _as_listed(site_area: shapely.Geometry, listed: list[Polygon]) -> MultiPolygon:
    """Cutting and joining reorder vertices. Start each part at its first listed one, in the listed sense."""
    rank: dict[tuple[float, ...], tuple[int, int]] = {}
    for number, polygon in enumerate(listed):
        for position, vertex in enumerate(polygon.exterior.coords):
            rank.setdefault(vertex, (number, position))
    anticlockwise = [polygon.exterior.is_ccw for polygon in listed]
    ranked = []
    for part in shapely.get_parts(site_area):
        vertices = list(part.exterior.coords)[:-1]
        first = min(vertices, key=lambda vertex: rank.get(vertex, (len(listed), 0)))
        place = rank.get(first, (len(listed) - 1, len(rank)))
        if part.exterior.is_ccw != anticlockwise[place[0]]:
            vertices.reverse()
        start = vertices.index(first)
        ranked.append((place, Polygon(vertices[start:] + vertices[:start], list(part.interiors))))
    return MultiPolygon([part for _, part in sorted(ranked, key=lambda item: item[0])])
