"""Outlines in tables, GeoJSON and KML, as their files give them."""

import io
import json
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from defusedxml import ElementTree

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.readers.series.era5 import NETCDF_MARKS
from hybrid_mdao.readers.sheets import ZIP_MARK, parse_sheet
from hybrid_mdao.readers.tables import Table, table_of
from hybrid_mdao.readers.text import decode, read_bytes, require_readable_size

Rings = list[np.ndarray]
"""A polygon's outline and then its holes, each with one row per vertex."""

_LONGITUDE, _LATITUDE = ("longitude", "lon", "long", "lng"), ("latitude", "lat")
_EAST, _NORTH = ("x", "easting", "east"), ("y", "northing", "north")
_PART = ("polygon", "polygon_id", "part", "region", "parcel", "zone", "name", "id")


@dataclass(frozen=True, eq=False)
class Shapes:
    polygons: list[Rings]
    in_degrees: bool | None
    """Whether vertices are longitude and latitude, not metres; None where the source does not say."""
    crs: str | None = None
    """The projection that a GeoJSON file names."""


def read_shapes(path: Path) -> Shapes:
    data = read_bytes(path)
    text = _map_text(data, path)
    if text is None:
        return _table_shapes(table_of(parse_sheet(data, str(path))))
    kind, parse = ("GeoJSON", _geojson_shapes) if text.startswith("{") else ("KML", _kml_shapes)
    try:
        shapes = parse(text, path)
    except InputError:
        raise
    except (
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        SyntaxError,
        RuntimeError,
        OverflowError,
    ) as e:
        raise InputError(f"{path}: this is not valid {kind} ({e!r:.120}). Export it again.") from None
    if not shapes.polygons:
        raise InputError(
            f"{path}: the file holds no polygon. Draw the area as a polygon and export it again."
        )
    return shapes


def is_map_file(path: Path) -> bool:
    return _map_text(read_bytes(path), path) is not None


def table_points(table: Table, prefer_degrees: bool = True) -> tuple[np.ndarray, bool | None]:
    """A table's points, and whether they are longitude and latitude (None if it does not say)."""
    if table.columns == ["column 1", "column 2"]:
        return np.column_stack([table.numbers(name) for name in table.columns]), None
    if table.find(*_LONGITUDE) and (prefer_degrees or table.find(*_EAST) is None):
        return np.column_stack([table.numbers(*_LONGITUDE), table.numbers(*_LATITUDE)]), True
    stated = table.unit(*_EAST)
    unit = "deg" if stated in ("deg", "degrees", "°") else "m"
    points = np.column_stack([table.numbers(*_EAST, unit=unit), table.numbers(*_NORTH, unit=unit)])
    return points, None if stated is None else unit == "deg"


def _map_text(data: bytes, path: Path) -> str | None:
    """The text of a GeoJSON, KML or KMZ file; None for anything else."""
    if data.startswith(NETCDF_MARKS):
        return None
    if data.startswith(ZIP_MARK):
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
            parts = [part for part in archive.filelist if part.filename.lower().endswith(".kml")]
            if not parts:
                return None
            require_readable_size(parts[0].file_size, path)
            data = archive.read(parts[0])
        except InputError:
            raise
        except Exception as error:  # Each packing method has its own errors.
            raise InputError(f"{path}: the archive is damaged ({error}). Export it again.") from None
    text = decode(data, path).strip()
    return text if text.startswith(("{", "<")) else None


def _table_shapes(table: Table) -> Shapes:
    points, in_degrees = table_points(table, prefer_degrees=False)
    parts: dict[str, list[int]] = {"": list(range(len(points)))}
    # A column that differs in nearly every row names vertices, not polygons.
    labels = [column for column in map(table.find, _PART) if column]
    labels = [name for name in labels if name == "polygon" or 2 * table.cells[name].nunique() <= len(points)]
    if labels:
        parts, label = {}, ""
        for row, cell in enumerate(table.cells[labels[0]]):
            label = cell.lower() or label
            parts.setdefault(label, []).append(row)
    return Shapes([[points[rows]] for rows in parts.values()], in_degrees)


def _geojson_shapes(text: str, path: Path) -> Shapes:
    document = json.loads(text)
    polygons = [
        [np.array([point[:2] for point in ring], dtype=float) for ring in rings]
        for rings in _geojson_polygons(document, path)
    ]
    if document.get("crs"):
        from pyproj import CRS

        name = document["crs"]["properties"]["name"]
        code = re.search(r"EPSG:[\d.]*:?(?<=:)(\d+)$", name, re.IGNORECASE)
        crs = CRS.from_epsg(code[1]) if code else CRS("OGC:CRS84") if name.endswith("CRS84") else None
        if crs and crs.is_geographic:
            return Shapes(polygons, True)
        if crs is None or crs.axis_info[0].unit_name != "metre" or "Pseudo-Mercator" in crs.name:
            raise InputError(
                f"{path}: {name:.60} does not measure true metres. Export the file in EPSG:4326 or in UTM."
            )
        return Shapes(polygons, False, name)
    if any((np.abs(ring) > 360).any() for rings in polygons for ring in rings):
        assume(f"{path.name}: the coordinates are too large for degrees, so they are metres.")
        return Shapes(polygons, False)
    return Shapes(polygons, True)


def _geojson_polygons(item: dict[str, Any], path: Path) -> Iterator[Any]:
    kind = item["type"].lower()
    if kind in ("featurecollection", "geometrycollection", "feature"):
        for child in item.get("features") or item.get("geometries") or [item.get("geometry")]:
            yield from _geojson_polygons(child, path) if child else ()
    elif kind == "polygon":
        yield item["coordinates"]
    elif kind == "multipolygon":
        yield from item["coordinates"]
    elif kind == "linestring" and item["coordinates"][0] == item["coordinates"][-1]:
        yield [item["coordinates"]]
    else:
        _warn_of_no_area(path)


def _kml_shapes(text: str, path: Path) -> Shapes:
    root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text), forbid_dtd=True)

    def ring(element: Any) -> np.ndarray:
        points = re.sub(r"\s+", " ", element.text).replace(", ", ",").replace(" ,", ",").split()
        return np.array([point.split(",")[:2] for point in points], dtype=float)

    polygons = [
        [
            ring(polygon.find("{*}outerBoundaryIs//{*}coordinates")),
            *map(ring, polygon.findall("{*}innerBoundaryIs//{*}coordinates")),
        ]
        for polygon in root.findall(".//{*}Polygon")
    ]
    lines = [ring(line) for line in root.findall(".//{*}LineString/{*}coordinates")]
    closed = [[line] for line in lines if (line[0] == line[-1]).all()]
    if len(closed) < len(lines) or root.find(".//{*}Point") is not None:
        _warn_of_no_area(path)
    return Shapes(polygons + closed, True)


def _warn_of_no_area(path: Path) -> None:
    warn(f"{path.name}: points and open lines have no area and are left out. Buffer them into polygons.")
