"""The features of a map file of any format, selected and brought into a site's local frame."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.data.crs import WGS84, crs_of
from hybrid_mdao.data.limits import MAX_VERTICES, require_at_most
from hybrid_mdao.readers.foreign_formats import refuse_foreign_format
from hybrid_mdao.readers.maps.feature import Feature
from hybrid_mdao.readers.maps.geojson import read_geojson
from hybrid_mdao.readers.maps.gis_layers import (
    GEOPACKAGE_MARK,
    SHAPEFILE_MARK,
    read_layers,
    read_zipped_layers,
)
from hybrid_mdao.readers.maps.kml import read_kml
from hybrid_mdao.readers.maps.point_tables import polygon_features
from hybrid_mdao.readers.selection import listed, selected
from hybrid_mdao.readers.series.era5 import NETCDF_MARKS
from hybrid_mdao.readers.sheets import parse_sheet
from hybrid_mdao.readers.tables import Table, table_of
from hybrid_mdao.readers.text import ZIP_MARK, decode, read_bytes, zip_members
from hybrid_mdao.schema.selection import Selection

_LARGEST_COORDINATE = 1e8
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, SyntaxError, RuntimeError, OverflowError)


def read_features(
    path: Path,
    select: Selection | None = None,
    from_table: Callable[[Table], list[Feature]] = polygon_features,
) -> list[Feature]:
    """Features of any geometry, in the file's coordinates. `from_table` says what a table's rows are."""
    data = read_bytes(path)
    if read_map := _map_reader(data, path):
        features = read_map()
    else:
        table = table_of(parse_sheet(data, str(path)))
        features = from_table(table)
        table.report_unused(expected=select is not None)
    features = [feature for feature in features if not feature.geometry.is_empty]
    if not features:
        raise InputError(f"{path}: the file holds no polygon, line or point. Draw one and export it again.")
    if select is None:
        return features
    attributes = pd.DataFrame([feature.attributes for feature in features], dtype=object).fillna("")
    kept = selected(attributes, select, str(path))
    assume(f"{path.name}: select takes {kept.sum()} of its {len(kept)} features.")
    return [feature for feature, keep in zip(features, kept, strict=True) if keep]


def is_map_file(path: Path) -> bool:
    return _map_reader(read_bytes(path), path) is not None


def names_of(features: list[Feature]) -> str:
    return listed(feature.name or "no name" for feature in features)


def coordinates_of(features: list[Feature]) -> np.ndarray:
    return shapely.get_coordinates([feature.geometry for feature in features])


def checked_features(features: list[Feature], label: str) -> list[Feature]:
    """The features, if their coordinates can be places, with `in_degrees` set where a CRS settles it."""
    points = coordinates_of(features)
    require_at_most(len(points), MAX_VERTICES, "vertices", label, "Simplify the outline, or clip the map.")
    if not (np.abs(points) < _LARGEST_COORDINATE).all():
        raise InputError(f"{label}: a coordinate is missing or too large to be a place. Correct it.")
    try:
        features = [
            replace(feature, in_degrees=crs_of(feature.crs).is_geographic) if feature.crs else feature
            for feature in features
        ]
    except ValueError as error:
        raise InputError(f"{label}: {error}.") from None
    if (np.abs(coordinates_of([feature for feature in features if feature.in_degrees])) > (360, 90)).any():
        raise InputError(
            f"{label}: these are not degrees on Earth. Put longitude first, or set coordinates: metres."
        )
    return features


def in_local_frame(features: list[Feature], site: BuildableArea, label: str) -> list[Feature]:
    """Checked features in the site's metres. Those with no CRS are taken to be in the boundary's."""
    local = list(features)
    for crs, in_degrees in {(feature.crs, bool(feature.in_degrees)) for feature in features}:
        if (in_degrees and site.origin is None) or (site.in_degrees and not (crs or in_degrees)):
            raise InputError(
                f"{label}: its coordinates are not of the boundary's kind, as one is in degrees and the "
                "other in bare metres. Give both in the same, or name the system of the metres with the "
                "key crs."
            )
        if site.origin is None:
            if crs:
                assume(f"The boundary names no coordinate system, so it is taken to be in that of {label}.")
            continue
        system = crs or (WGS84 if in_degrees and site.is_projected else site.crs or WGS84)
        numbers = [
            n for n, item in enumerate(features) if (item.crs, bool(item.in_degrees)) == (crs, in_degrees)
        ]
        points = np.array(site.from_crs(system, *coordinates_of([features[n] for n in numbers]).T)).T
        if not np.isfinite(points).all():
            raise InputError(f"{label}: its coordinates lie outside {crs_of(system).name}. Check its crs.")
        moved = shapely.set_coordinates(np.array([features[n].geometry for n in numbers]), points)
        for number, geometry in zip(numbers, moved, strict=True):
            local[number] = Feature(geometry, features[number].attributes)
    return local


def _map_reader(data: bytes, path: Path) -> Callable[[], list[Feature]] | None:
    """The function that reads this file; None if it is no map."""
    refuse_foreign_format(data, str(path))
    if data.startswith((SHAPEFILE_MARK, GEOPACKAGE_MARK)):
        return partial(read_layers, path.absolute(), path)
    if data.startswith(NETCDF_MARKS):
        return None
    if not data.startswith(ZIP_MARK):
        text = decode(data, path).strip()
        return partial(_read_text_map, text, path) if text.startswith(("{", "<")) else None
    members = zip_members(data, path)
    if any(name.lower().endswith((".shp", ".gpkg")) for name in members):
        return partial(read_zipped_layers, members, path)
    if any(".gdb/" in name.lower() for name in members):
        raise InputError(f"{path}: this is an Esri geodatabase, which is not read. Export a GeoPackage.")
    texts = [decode(members[name](), path) for name in members if name.lower().endswith((".kml", ".geojson"))]
    return (
        (lambda: [item for text in texts for item in _read_text_map(text.strip(), path)]) if texts else None
    )


def _read_text_map(text: str, path: Path) -> list[Feature]:
    kind, read = ("GeoJSON", read_geojson) if text.startswith("{") else ("KML", read_kml)
    try:
        with np.errstate(invalid="ignore"):
            return read(text, path)
    except InputError:
        raise
    except (*_DAMAGE, shapely.errors.ShapelyError) as error:
        raise InputError(f"{path}: this is not valid {kind} ({error!r:.120}). Export it again.") from None
