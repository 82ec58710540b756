"""WAsP resource grids (.wrg) and resource files (.rsf)."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.resource_grid import ResourceGrid
from hybrid_mdao.readers.text import read_text

GRID_SUFFIXES = (".wrg", ".rsf")
# Where the fields after the name begin: x, y, elevation, height, A, k, power density, number of sectors.
_COLUMNS = (10, 20, 30, 38, 43, 48, 54, 69, 72)
_SECTOR_WIDTHS = (4, 4, 5)
_SECTOR_UNITS = (1000, 10, 100)
_NO_VALUE = -999
# Coordinates are rounded, so a node may be so far from its place in the grid, in cells.
_OFF_THE_GRID = 0.05
_MOST_CELLS = 4_000_000


def read_resource_grid(path: Path) -> ResourceGrid:
    lines = [
        (number, line.rstrip()) for number, line in enumerate(read_text(path).split("\n"), 1) if line.strip()
    ]
    header = _numbers(lines[0][1].split()) if lines and len(lines[0][1].split()) == 5 else None
    rows = [_fields(line, f"{path}, line {number}") for number, line in lines[header is not None :]]
    if len({len(row) for row in rows}) > 1:
        raise InputError(f"{path}: its nodes differ in their number of sectors. Export the grid again.")
    nodes = _with_data(np.array(rows), path) if rows else np.zeros(0)
    if not len(nodes):
        raise InputError(f"{path}: no node has a wind climate. Give a WAsP .wrg or .rsf file with data.")
    points, heights = nodes[:, :2].T.copy(), np.unique(nodes[:, 3])
    if len(heights) > 1:
        listed = ", ".join(f"{height:g}" for height in heights[:6])
        raise InputError(f"{path} has wind at several heights ({listed} m). Export one of them.")
    if len(np.unique(points, axis=1).T) < len(nodes):
        raise InputError(f"{path} has two nodes at one place. Remove one of them.")
    frequency, scale, shape = (nodes[:, 8 + place :: 3] / unit for place, unit in enumerate(_SECTOR_UNITS))
    shape = np.where((scale == 0) | (frequency == 0), np.where(shape > 0, shape, 2.0), shape)
    total = frequency.sum(axis=1, keepdims=True)
    if np.abs(total - 1).max() > 0.05 or scale.max() > 60 or shape.min() < 0.3 or heights[0] <= 0:
        raise InputError(
            f"{path}: its values are not a wind climate. Each sector needs its frequency in per mille, "
            "10 times A and 100 times k, and the height must be above 0."
        )
    stated = header[4] if header is not None and header[4] > 0 else None
    cell_size = _cell_size(points, stated)
    if stated and cell_size is None:
        raise InputError(
            f"{path}: its nodes are not on a grid of {stated:g} m, as line 1 says. Export it again."
        )
    return ResourceGrid(
        str(path), points, nodes[:, 2], heights[0], frequency / total, scale, shape, cell_size
    )


def _fields(line: str, where: str) -> np.ndarray:
    """The numbers of a node. Full fields run together, so fixed columns are tried first."""
    count = line[_COLUMNS[-2] : _COLUMNS[-1]].strip()
    if count.isdigit():
        ends = [*_COLUMNS, *(_COLUMNS[-1] + np.cumsum(_SECTOR_WIDTHS * int(count)))]
        if len(line) in (ends[-1], _COLUMNS[-1]):  # A node with no data may have blanks for its sectors.
            values = _numbers([line[start:end] for start, end in pairwise(ends)])
            if values is not None:
                return values
    words = line.split()
    for name_words in range(min(len(words) - 8, 4)):
        values = _numbers(words[name_words:])
        if values is not None and len(values) == 8 + 3 * values[7]:
            return values
    raise InputError(f"{where}: this is not a node of a WAsP resource grid. Is the file cut short?")


def _numbers(fields: list[str]) -> np.ndarray | None:
    try:
        return np.array([float(field) if field.strip() else np.nan for field in fields])
    except ValueError:
        return None


def _with_data(nodes: np.ndarray, path: Path) -> np.ndarray:
    sectors = nodes[:, 8:]
    has_data = np.isfinite(nodes[:, [0, 1, 3]]).all(axis=1) & (sectors >= 0).all(axis=1)
    has_data &= (sectors[:, ::3] * sectors[:, 1::3]).sum(axis=1) > 0
    if has_data.any() and not has_data.all():
        warn(
            f"{path}: {(~has_data).sum()} of {len(nodes)} nodes have no data, so no turbine may stand by "
            "them."
        )
    nodes[nodes[:, 2] <= _NO_VALUE, 2] = np.nan
    return nodes[has_data]


def _cell_size(points: np.ndarray, stated: float | None) -> float | None:
    gaps = [np.diff(np.unique(axis)) for axis in points]
    if not all(map(len, gaps)):
        return None
    size = stated or float(np.concatenate(gaps).min())
    cells = (points - points.min(axis=1, keepdims=True)) / size
    n_cells = np.prod(cells.max(axis=1) + 1)
    # A few points with round coordinates lie on some fine grid, but do not fill it.
    fills = n_cells <= (_MOST_CELLS if stated else 2 * points.shape[1])
    return size if fills and np.abs(cells - cells.round()).max() < _OFF_THE_GRID else None
