"""Everything on a result's map in WGS 84: as GeoJSON for a GIS, and as KML for Google Earth."""

import json
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import pandas as pd
import shapely

from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.results.result import plain

Feature = tuple[dict[str, Any], shapely.Geometry]
_POINT_TABLES = {"layout": "turbine", "substation": "substation", "dwellings": "dwelling"}
_MAP_TOLERANCE, _LONGEST_EDGE = 0.02, 200.0  # [m]
# KML writes a colour as opacity, blue, green and red.
_KML_COLOURS = {"boundary": "ffffffff", "exclusion": "ff005ed5", "solar": "ff009fe6", "cable": "ff00ffff"}


def plant_map_files(
    site_area: BuildableArea,
    position: tuple[float, float] | None,
    tables: dict[str, pd.DataFrame],
    title: str,
) -> dict[str, str]:
    """By file name; none for a site that a GIS would misplace. The tables are in the local frame."""
    if position is None:
        return {}
    if site_area.origin is None:
        if site_area.distance_if_far(shapely.Point(0, 0)).any():
            assume("The boundary is far from (0, 0) and names no crs, so no plant.geojson is written.")
            return {}
        assume("In plant.geojson, the point (0, 0) lies at site.latitude and site.longitude.")
    placed = site_area.placed_at(*position)
    features = [
        (plain(properties), _in_degrees(shape, placed)) for properties, shape in _features(site_area, tables)
    ]
    listed = [
        {"type": "Feature", "properties": about, "geometry": shape.__geo_interface__}
        for about, shape in features
    ]
    geojson = json.dumps({"type": "FeatureCollection", "features": listed}) + "\n"
    return {"plant.geojson": geojson, "plant.kml": _kml(title, features)}


def _in_degrees(shape: shapely.Geometry, site_area: BuildableArea) -> shapely.Geometry:
    # A long straight edge is curved in degrees, so a tower on it would seem to stand beside it.
    divided = shapely.segmentize(shape, _LONGEST_EDGE) if shape.area else shape
    return shapely.orient_polygons(shapely.transform(divided, site_area.to_wgs84, interleaved=False))


def _features(site_area: BuildableArea, tables: dict[str, pd.DataFrame]) -> Iterator[Feature]:
    yield {"kind": "boundary"}, site_area.boundary or site_area.polygons
    for zone in site_area.zones:
        about = {"name": zone.name, "buffer": zone.buffer, "applies_to": ", ".join(zone.applies_to)}
        yield {"kind": "exclusion", **about}, zone.area(exact=True).simplify(_MAP_TOLERANCE)
    if len(block := tables.get("solar_block", pd.DataFrame())):
        rings = block.groupby(block.get("ring", 0 * block.index))
        outlines = shapely.multilinestrings([shapely.LinearRing(ring[["x", "y"]]) for _, ring in rings])
        for field in shapely.get_parts(shapely.build_area(outlines)):
            yield {"kind": "solar"}, field
    for cable in tables.get("cables", pd.DataFrame()).to_dict("records"):
        ends = [(cable.pop("x"), cable.pop("y")), (cable.pop("x_end"), cable.pop("y_end"))]
        yield {"kind": "cable", **cable}, shapely.LineString(ends)
    for name, kind in _POINT_TABLES.items():
        for number, row in enumerate(tables.get(name, pd.DataFrame()).to_dict("records"), start=1):
            point = shapely.Point(row.pop("x"), row.pop("y"))
            about = {key: value for key, value in row.items() if key not in ("longitude", "latitude")}
            yield {"kind": kind, "name": f"{kind.title()} {number}", **about}, point


def _kml(title: str, features: list[Feature]) -> str:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    SubElement(document, "name").text = title
    for about, shape in features:
        mark = SubElement(document, "Placemark")
        SubElement(mark, "name").text = about.get("name", about["kind"])
        if colour := _KML_COLOURS.get(about["kind"]):
            style = SubElement(mark, "Style")
            SubElement(SubElement(style, "LineStyle"), "color").text = colour
            opacity = "00" if about["kind"] == "boundary" else "66"
            SubElement(SubElement(style, "PolyStyle"), "color").text = opacity + colour[2:]
        data = SubElement(mark, "ExtendedData")
        for key, value in about.items():
            SubElement(SubElement(data, "Data", name=key), "value").text = str(value)
        parts = SubElement(mark, "MultiGeometry")
        for part in shapely.get_parts(shape):
            element = SubElement(parts, part.geom_type)
            if isinstance(part, shapely.Polygon):
                for side, ring in [("outer", part.exterior), *(("inner", hole) for hole in part.interiors)]:
                    _add_coordinates(SubElement(SubElement(element, f"{side}BoundaryIs"), "LinearRing"), ring)
            else:
                _add_coordinates(element, part)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode") + "\n"


def _add_coordinates(element: Element, shape: shapely.Geometry) -> None:
    points = shapely.get_coordinates(shape)
    SubElement(element, "coordinates").text = " ".join(f"{east:.8f},{north:.8f}" for east, north in points)
