"""GeoJSON (RFC 7946), with the `crs` member of its 2008 edition."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.crs import WGS84
from hybrid_mdao.readers.maps.feature import Feature, as_text


def read_geojson(text: str, path: Path) -> list[Feature]:
    document = json.loads(text)
    if "type" not in document and ("features" in document or "rings" in document):
        raise InputError(f"{path}: this is Esri JSON, which is not read. Export it as GeoJSON.")
    found = list(_geometries(document, {}, path))
    crs = None
    if member := document.get("crs"):
        crs = member["properties"].get("name") or f"EPSG:{member['properties']['code']}"
    elif (np.abs(shapely.get_coordinates([geometry for geometry, _ in found])) > 360).any():
        assume(f"{path.name}: the coordinates are too large for degrees, so they are metres.")
    else:
        crs = WGS84
    return [Feature(geometry, attributes, crs, in_degrees=False) for geometry, attributes in found]


def _geometries(
    item: dict[str, Any], attributes: dict[str, str], path: Path
) -> Iterator[tuple[shapely.Geometry, dict[str, str]]]:
    kind = item["type"].lower()
    if kind == "feature":
        given = ({"id": item["id"]} if "id" in item else {}) | (item.get("properties") or {})
        if item.get("geometry"):
            yield from _geometries(item["geometry"], {key: as_text(given[key]) for key in given}, path)
        else:
            warn(f"{path.name}: features that have no geometry are left out.")
    elif kind in ("featurecollection", "geometrycollection"):
        for child in item["features" if kind == "featurecollection" else "geometries"]:
            yield from _geometries(child, attributes, path)
    else:
        yield shape({"type": kind, "coordinates": _without_heights(item["coordinates"])}), attributes


def _without_heights(coordinates: list[Any]) -> list[Any]:
    if coordinates and not isinstance(coordinates[0], list):
        return [float(coordinates[0]), float(coordinates[1])]
    return [_without_heights(part) for part in coordinates]
