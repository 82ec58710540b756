"""KML, as Google Earth writes it."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from defusedxml import ElementTree

from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.crs import WGS84
from hybrid_mdao.readers.maps.feature import Feature, as_text

_UNREAD = ("NetworkLink", "GroundOverlay", "Track", "Model")


def read_kml(text: str, path: Path) -> list[Feature]:
    """A placemark's attributes are its `name`, its `folder` and its extended data."""
    root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text), forbid_dtd=True)
    return list(_features(root, {}, path))


def _features(element: Any, attributes: dict[str, str], path: Path) -> Iterator[Feature]:
    tag = element.tag.rpartition("}")[2]
    if tag in _UNREAD:
        warn(f"{path.name}: its {tag} is not read. Only points, lines and polygons in the file itself are.")
    elif (geometry := _geometry(tag, element)) is not None:
        yield Feature(geometry, attributes, WGS84)
    else:
        if tag == "Folder":
            attributes = {"folder": as_text(element.findtext("{*}name"))}
        elif tag == "Placemark":
            attributes = {
                "name": as_text(element.findtext("{*}name")),
                **attributes,
                **_extended_data(element),
            }
        for child in element:
            yield from _features(child, attributes, path)


def _extended_data(placemark: Any) -> dict[str, str]:
    data = {item.get("name", ""): item.findtext("{*}value") for item in placemark.findall(".//{*}Data")}
    data |= {item.get("name", ""): item.text for item in placemark.findall(".//{*}SimpleData")}
    return {name: as_text(value) for name, value in data.items()}


def _geometry(tag: str, element: Any) -> shapely.Geometry | None:
    if tag == "Polygon":
        holes = map(_points, element.findall("{*}innerBoundaryIs//{*}coordinates"))
        return shapely.Polygon(_points(element.find("{*}outerBoundaryIs//{*}coordinates")), list(holes))
    kinds = {"LinearRing": shapely.Polygon, "LineString": shapely.LineString, "Point": shapely.Point}
    return kinds[tag](_points(element.find("{*}coordinates"))) if tag in kinds else None


def _points(element: Any) -> np.ndarray:
    points = re.sub(r"\s*,\s*", ",", element.text).split()
    return np.array([point.split(",")[:2] for point in points], dtype=float)
