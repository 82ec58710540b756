"""Latitudes and longitudes in a table: signed, with a hemisphere, or in degrees, minutes and seconds."""

import re

import numpy as np

from hybrid_mdao.readers.tables import Table

LATITUDE = ("latitude", "lat", "latitude_n", "lat_n", "latitude_north", "latitude_south", "lat_dd")
LONGITUDE = ("longitude", "lon", "long", "lng", "longitude_e", "lon_e", "longitude_east", "longitude_west")
# In the headers "lat (d m s)" and "lat (N-S)", the s does not mean south.
_NO_HEMISPHERE = re.compile(r"d\W*m\W*s|\b[ne]\W+[sw]\W*$")
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([nsew])? ?([-+\u2212])?({_NUMBER}(?:e[-+]\d\d?)?)(?: ?[°º:d] ?| )?"
    rf"(?:(?<![\d.,])({_NUMBER})(?: ?['\u2032\u2019:m] ?| )?)?"
    rf"(?:(?<![\d.,])({_NUMBER}) ?(?:[\"\u2033\u201d]|['\u2032\u2019]{{2}})?)? ?([nsew])?"
)


def parse_angle(text: str, hemispheres: str) -> float:
    """Degrees, or NaN. `hemispheres` is "ns" or "ew"; the second is negative."""
    match = _ANGLE.fullmatch(" ".join(text.lower().split()))
    if not match:
        return np.nan
    before, sign, *parts, after = match.groups("")
    degrees, minutes, seconds = (float(part.replace(",", ".") or 0) for part in parts)
    letter, is_negative = before + after, sign not in ("", "+")
    if letter not in ("", *hemispheres) or max(minutes, seconds) >= 60 or (parts[1] and degrees % 1):
        return np.nan
    if is_negative and letter == hemispheres[0]:
        return np.nan
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if is_negative or letter == hemispheres[1] else 1)


def latitudes(table: Table) -> np.ndarray:
    return _degrees(table, table.column(*LATITUDE), "ns", r"s|south")


def longitudes(table: Table) -> np.ndarray:
    return _degrees(table, table.column(*LONGITUDE), "ew", r"w|west")


def _degrees(table: Table, column: str, hemispheres: str, negative_words: str) -> np.ndarray:
    """NaN where a cell is empty. The hemisphere may stand in the cell, the header or a column of its own."""
    cells = table.cells[column].tolist()
    sides = next(
        (name for name in table.columns if set(table.cells[name].str.lower()) <= set(hemispheres)), None
    )
    header_is_negative = re.search(rf"(?<![a-z/])(deg(rees?)?)?({negative_words})\W*$", column)
    if sides:
        cells = [f"{cell} {side}" for cell, side in zip(cells, table.cells[sides], strict=True)]
    elif header_is_negative and not _NO_HEMISPHERE.search(column):
        cells = [
            cell if re.search(r"^[^\W\d]|[^\W\d]$|^$", cell) else f"{cell} {hemispheres[1]}" for cell in cells
        ]
    values = np.array([parse_angle(cell, hemispheres) for cell in cells])
    table.require(np.isfinite(values) | (np.array(cells) == ""), column, "is not an angle in degrees")
    table.used.update(filter(None, (column, sides)))
    return values
