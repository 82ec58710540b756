"""Formats that are recognized but not read, each with what to give instead."""

import re

from hybrid_mdao.common.errors import InputError

_TABLE = "Save it as CSV or xlsx."
_MAP = "Export the shapes from a GIS as GeoJSON, a GeoPackage or a shapefile."
_LOGGER = "Export its ten-minute values as text with the maker's program."
_MAP_ONLY = "It can give a boundary, exclusions or a layout; here, give a table as CSV or xlsx."
# A pattern for the file's first bytes, the format's name, and the remedy.
_BY_CONTENT = [
    (rb"\xd0\xcf\x11\xe0", "an old Excel workbook (xls), or one with a password", _TABLE),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd.oasis", "an OpenDocument file (ods)", _TABLE),
    (rb"PAR1.*\x00", "a Parquet file", "Save it as CSV; or, in Python, give the DataFrame."),
    (rb"ARROW1", "an Arrow or Feather file", "Save it as CSV; or, in Python, give the DataFrame."),
    (rb"\x80[\x02-\x05]", "a Python pickle", "Save it as CSV; or, in Python, give the DataFrame."),
    (rb"\x93NUMPY", "a NumPy array", "Save it as CSV with a header row."),
    (rb"MATLAB \d", "a MATLAB file", "Save it as CSV with a header row."),
    (rb"GRIB.{3}[\x01\x02]", "a GRIB file", "Download ERA5 as NetCDF instead."),
    (rb"%PDF-", "a PDF document", "Copy its table into a spreadsheet, and save that as CSV or xlsx."),
    (rb"II[*+]\x00|MM\x00[*+]", "a TIFF or GeoTIFF image", "Give shapes as GeoJSON, and values as CSV."),
    (rb"AC10\d\d", "an AutoCAD drawing (DWG)", _MAP),
    (rb"\s*(999\s+[^\n]*\s+)?0\s+SECTION\s|AutoCAD Binary DXF", "an AutoCAD drawing (DXF)", _MAP),
    (rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ", "an archive other than zip or gzip", "Unpack it."),
    (
        rb"(\xef\xbb\xbf)?\s*<(?i:!doctype html|html|table)",
        "a web page (HTML)",
        f"Open it in Excel. {_TABLE}",
    ),
    (rb".{0,100}<Publication_MarketDocument", "ENTSO-E's XML", "Download the prices as CSV instead."),
    (rb".{0,100}<OASISReport", "CAISO's XML", "Download the prices as CSV instead."),
    (rb".{0,100}<gpx\s", "a GPS track (GPX)", _MAP),
    (rb".{0,400}opengis.net/gml", "a GML map", _MAP),
    (rb'\s*{\s*"type"\s*:\s*"Topology"', "a TopoJSON map", _MAP),
    (rb'\s*{\s*"inputs"\s*:\s*{\s*"location"', "PVGIS's JSON", "Download it as CSV or EPW instead."),
    (rb'\s*{\s*"latitude".{0,99}"generationtime_ms"', "Open-Meteo's JSON", "Download it as CSV instead."),
    (rb'\s*{.{0,400}"properties"\s*:\s*{\s*"parameter"', "NASA POWER's JSON", "Download it as CSV instead."),
    (rb'"?TOB[123]"?,', "a Campbell logger's binary table (TOB)", "Convert it to TOA5 with CardConvert."),
]
_NO_TABLES = [
    (rb"\x89HDF|CDF[\x01\x02]", "a NetCDF or HDF5 file", "Only ERA5 weather is read from those. Give CSV."),
    (rb"SQLite format 3", "a GeoPackage or another SQLite database", _MAP_ONLY),
    (rb".{0,300}(POLYGON|LINESTRING|POINT)( Z)? ?\(+-?\d", "a table of shapes in WKT", _MAP),
    (rb"\x00\x00\x27\x0a", "a shapefile", _MAP_ONLY),
    (rb'(\xef\xbb\xbf)?\s*(\[\s*)?{\s*"', "JSON", "Give a table as CSV or xlsx."),
    (rb"(\xef\xbb\xbf)?\s*<(\?xml|kml)", "XML", "Give a table as CSV or xlsx."),
]
# These have no mark in their content that is documented.
_BY_SUFFIX = {
    (".rld", ".rwd"): ("an NRG logger's raw file", _LOGGER),
    (".zph",): ("a ZX lidar's raw file", _LOGGER),
    (".windog",): ("a Windographer workbook", "Export the data set from Windographer as text."),
    (".dbf", ".shx", ".prj"): ("a part of a shapefile", "Give the .shp file beside it."),
    (".xlsb", ".numbers"): ("a binary workbook", _TABLE),
    (".qgz", ".qgs", ".aprx", ".mxd"): ("a GIS project", _MAP),
}


def refuse_foreign_format(data: bytes, source: str, table_needed: bool = False) -> None:
    known = _BY_CONTENT + (_NO_TABLES if table_needed else [])
    found = [(name, remedy) for mark, name, remedy in known if re.match(mark, data[:1000], re.DOTALL)]
    found += [entry for suffixes, entry in _BY_SUFFIX.items() if source.lower().endswith(suffixes)]
    if found:
        name, remedy = found[0]
        raise InputError(f"{source}: this is {name}, which is not read here. {remedy}")
