"""Tables of coordinates: a point in each row, or the vertices of one or more polygons."""

import re
from collections.abc import Iterator
from itertools import groupby

import numpy as np
import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.limits import MAX_VERTICES, require_at_most
from hybrid_mdao.data.units import split_unit
from hybrid_mdao.readers.angles import LATITUDE, LONGITUDE, latitudes, longitudes
from hybrid_mdao.readers.maps.feature import Feature
from hybrid_mdao.readers.tables import Table

EAST, NORTH = ("x", "easting", "east", "utm_x", "utm_e"), ("y", "northing", "north", "utm_y", "utm_n")
TYPE_COLUMNS = ("type", "turbine_type")
_PART = ("polygon", "polygon_id", "part", "ring", "region", "parcel", "area", "zone", "name", "id")
_NO_LABEL = re.compile(r"z|elev\w*|alt\w*|height|depth|remarks?|comments?|notes?")
_VERTEX_NUMBER = re.compile(r"(vertex|point|corner|node|order|seq\w*|n[or]?|number|id|name|index)(_\w+)?|")
# A run writes these beside its positions.
_RESULT_COLUMNS = ("aep", "wake_loss", "device_power", "mean_wind_speed")
_LEAST_SHARE = 0.4
_UTM_ZONE = re.compile(r"\d\d? ?[c-x]")
Rows = list[int]


def point_features(table: Table, prefer_degrees: bool, named: bool = False) -> list[Feature]:
    """With `named`, the caller shows the points' names."""
    points, in_degrees = _points(table, prefer_degrees)
    attributes = table.cells.drop(columns=list(table.used)).to_dict("index").values()
    names = table.cells.iloc[:, 0]
    if names.name not in table.used and names.str.contains(r"\d").all() and names.duplicated().any():
        warn(f"{table.name}: '{names[names.duplicated()].iloc[0]}' is listed twice, and every row is used.")
    table.used.update(
        _RESULT_COLUMNS, filter(None, [table.find(*TYPE_COLUMNS), table.find("name") if named else None])
    )
    return [
        Feature(point, row, in_degrees=in_degrees)
        for point, row in zip(shapely.points(points), attributes, strict=True)
    ]


def line_features(table: Table) -> list[Feature]:
    """Lines are told apart by the labels in the column `line` or `name`, or by empty lines."""
    points, in_degrees = _points(table, prefer_degrees=False)
    column, gaps = table.find("line", "name"), dict(_restarts(table, points))["empty lines"]
    labels = _filled_down(table.cells[column].tolist()) if column else [""] * len(points)
    table.used.update(filter(None, [column]))
    parts = [piece for rows in _grouped(list(range(len(points))), labels) for piece in _cut(rows, gaps)]
    if min(map(len, parts)) < 2:
        raise InputError(
            f"{table.source}: a line has only one vertex. Give all its rows one name, and no gap."
        )
    return [
        Feature(
            shapely.LineString(points[rows]),
            {"name": table.cells[column].iloc[rows[0]]} if column else {},
            in_degrees=in_degrees,
        )
        for rows in parts
    ]


def polygon_features(table: Table) -> list[Feature]:
    """Polygons are told apart by labels, by restarting vertex numbers, by closing, or by empty lines."""
    require_at_most(len(table.cells), MAX_VERTICES, "vertices", table.source, "Simplify the outline.")
    points, in_degrees = _points(table, prefer_degrees=False)
    parts = _by_label(table, points)
    for cause, restarts in _restarts(table, points):
        pieces = [piece for rows in parts for piece in _cut(rows, restarts)]
        if len(pieces) > len(parts) and min(map(len, pieces)) >= 3:
            parts = pieces
            if cause == "empty lines":
                _report_guess(table, points, parts, cause)
            else:
                assume(f"{table.name}: it holds {len(parts)} polygons, told apart by {cause}.")
        elif cause == "empty lines" and len(pieces) > len(parts):
            if any(restarts[rows[3:-2]].any() for rows in parts):
                raise InputError(
                    f"{table.source}: it is not clear which of its empty lines separate polygons. Remove the "
                    "others, or add a 'polygon' column."
                )
            assume(f"{table.name}: its empty lines separate no polygons, as too few vertices would be left.")
    features = []
    for rows in parts:
        attributes = {
            name: cells[0]
            for name in table.columns
            if len(set(filter(None, cells := table.cells[name].iloc[rows].tolist()))) == 1
        }
        if len(np.unique(points[rows], axis=0)) < 3:
            name = Feature(shapely.Point(), attributes).name if len(parts) > 1 else ""
            raise InputError(
                f"{table.source}: the polygon {name and repr(name) + ' '}from line "
                f"{table.cells.index[rows[0]]} "
                "has fewer than three different vertices. Add the others."
            )
        features.append(Feature(shapely.Polygon(points[rows]), attributes, in_degrees=in_degrees))
    return features


def _points(table: Table, prefer_degrees: bool) -> tuple[np.ndarray, bool | None]:
    """A table's points, and whether they are longitude and latitude (None if it does not say)."""
    if table.columns == ["column 1", "column 2"]:
        return np.column_stack([table.numbers(name) for name in table.columns]), None
    if table.find(*LONGITUDE) and (prefer_degrees or table.find(*EAST) is None):
        points = np.column_stack([longitudes(table), latitudes(table)])
        for names, values in zip((LONGITUDE, LATITUDE), points.T, strict=True):
            table.require(np.isfinite(values), table.column(*names), "is not an angle")
        table.used.update(filter(None, [table.find(*EAST), table.find(*NORTH)]))
        return points, True
    stated = table.unit(*EAST)
    unit = "deg" if stated in ("deg", "degrees", "°") else "m"
    points = np.column_stack([table.numbers(*EAST, unit=unit), table.numbers(*NORTH, unit=unit)])
    table.used.update(filter(None, [table.find(*LONGITUDE), table.find(*LATITUDE)]))
    if zone := table.find("utm_zone", "zone"):
        zones = {cell.lower() for cell in table.cells[zone] if cell}
        numbers = {re.sub(r"\D", "", name) for name in zones}
        if len(numbers) > 1 and all(map(_UTM_ZONE.fullmatch, zones)) and points[:, 0].min() > 1e5:
            raise InputError(
                f"{table.source}: its rows are in several UTM zones. Give all in one, or in degrees."
            )
    return points, None if stated is None else unit == "deg"


def _by_label(table: Table, points: np.ndarray) -> list[Rows]:
    parts, size = [list(range(len(table.cells)))], len(table.cells)
    usual = [column for column in map(table.find, _PART) if column]
    others = [name for name in table.columns if not _NO_LABEL.fullmatch(split_unit(name)[0])]
    for column in dict.fromkeys(name for name in usual + others if name not in table.used):
        labels = _filled_down(table.cells[column].tolist())
        pieces = [piece for rows in parts for piece in _grouped(rows, labels)]
        # A column that differs in nearly every row names vertices, not polygons.
        decides = column == "polygon" or (column in usual and len(parts) == 1 and 2 * len(pieces) <= size)
        in_blocks = min(map(len, pieces)) >= 3 and len(pieces) == len(list(groupby(labels)))
        if len(pieces) > len(parts) and (decides or in_blocks):
            parts = pieces
            table.used.add(column)
            if column not in usual:
                _report_guess(table, points, parts, f"the column '{column}'")
    return parts


def _report_guess(table: Table, points: np.ndarray, parts: list[Rows], sign: str) -> None:
    """For a sign that may mean nothing. If one polygon would be sound and far larger, the user must say."""
    whole = shapely.Polygon(points)
    if (
        whole.is_valid
        and sum(shapely.Polygon(points[rows]).area for rows in parts) < _LEAST_SHARE * whole.area
    ):
        raise InputError(
            f"{table.source}: by {sign} it holds {len(parts)} polygons, but all its vertices together make a "
            f"much larger one. For one polygon, remove {sign}; for several, number them in a 'polygon' "
            "column."
        )
    warn(f"{table.name}: it holds {len(parts)} polygons, told apart by {sign}.")


def _filled_down(cells: list[str]) -> list[str]:
    labels = [""]
    for cell in cells:
        labels.append(cell.lower() or labels[-1])
    return labels[1:]


def _grouped(rows: Rows, labels: list[str]) -> list[Rows]:
    groups: dict[str, Rows] = {}
    for row in rows:
        groups.setdefault(labels[row], []).append(row)
    return list(groups.values())


def _restarts(table: Table, points: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """Each sign that a new polygon starts, and the rows at which it does."""
    closes, first = np.zeros(len(points), dtype=bool), 0
    vertices = points.tolist()
    for row, vertex in enumerate(vertices):
        if row >= first + 3 and vertex == vertices[first]:
            closes[row], first = True, row + 1
    for column in table.columns:
        if column not in table.used and _VERTEX_NUMBER.fullmatch(split_unit(column)[0]):
            numbers = table.cells[column].str.extract(r"(\d{1,9})$")[0].astype(float).to_numpy()
            steps = np.diff(numbers, prepend=numbers[0] - 1)
            if ((steps == 1) | (numbers == numbers[0])).all():
                yield f"the vertex numbers in '{column}'", (steps < 0) & ~closes
    yield "the return to their first vertex", np.r_[False, closes[:-1]]
    # Some programs write an empty line after every row.
    gaps = np.diff(table.cells.index, prepend=table.cells.index[0])
    yield "empty lines", table.cells.index.isin(table.block_starts) & (gaps > min(gaps[1:], default=1))


def _cut(rows: Rows, restarts: np.ndarray) -> list[Rows]:
    return [piece.tolist() for piece in np.split(rows, np.flatnonzero(restarts[rows][1:]) + 1)]
