"""Shapefiles and GeoPackages, through pyogrio (the extra `gis`)."""

import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path, PurePosixPath

import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.readers.maps.feature import Feature, as_text

SHAPEFILE_MARK, GEOPACKAGE_MARK = b"\x00\x00\x27\x0a", b"SQLite format 3"
_SUFFIXES = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".gpkg")


def read_layers(file: Path, source: Path) -> list[Feature]:
    """The features of every layer, each with the attribute `layer`. `source` is the file in messages."""
    try:
        import pyogrio
    except ImportError:
        raise InputError(
            f"{source}: shapefiles and GeoPackages need an extra. Run: pip install 'hybrid-mdao[gis]'"
        ) from None
    features = []
    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL remarks on heights and on ring order.
            layers = [name for name, geometry_type in pyogrio.list_layers(file) if geometry_type]
            contents = [pyogrio.raw.read(file, layer=layer, force_2d=True) for layer in layers]
        for layer, (about, _, geometries, columns) in zip(layers, contents, strict=True):
            crs = about["crs"] if about["crs"] and "Undefined" not in about["crs"][:40] else None
            if crs is None:
                warn(f"{source.name}: '{layer}' names no coordinate system. Add its .prj file, or set crs.")
            for geometry, *values in zip(shapely.from_wkb(geometries, "fix"), *columns, strict=True):
                attributes = dict(zip(about["fields"], map(as_text, values), strict=True))
                if geometry is None:
                    warn(f"{source.name}: features that have no geometry are left out.")
                else:
                    features.append(Feature(geometry, {"layer": str(layer)} | attributes, crs))
    except Exception as error:  # A damaged file can fail anywhere in the library.
        raise InputError(
            f"{source}: this map cannot be read ({error!s:.120}). Export it again, and keep a shapefile's "
            ".shx, .dbf and .prj beside it."
        ) from None
    return features


def read_zipped_layers(members: dict[str, Callable[[], bytes]], source: Path) -> list[Feature]:
    folders: dict[PurePosixPath, int] = {}
    files = []
    with tempfile.TemporaryDirectory() as unpacked:
        for name, unpack in members.items():
            member = PurePosixPath(name.replace("\\", "/"))
            if member.suffix.lower() in _SUFFIXES:
                # The archive's own folder names are not trusted as paths.
                folder = Path(unpacked, str(folders.setdefault(member.parent, len(folders))))
                folder.mkdir(exist_ok=True)
                file = folder / (member.stem.replace(":", "_") + member.suffix.lower())
                file.write_bytes(data := unpack())
                if file.suffix in (".shp", ".gpkg") and data.startswith((SHAPEFILE_MARK, GEOPACKAGE_MARK)):
                    files.append(file)
        return [feature for file in files for feature in read_layers(file, source)]
