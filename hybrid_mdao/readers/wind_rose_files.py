"""Wind roses in tables: binned, or by sector with Weibull parameters or a mean speed."""

import re
from dataclasses import replace
from math import gamma
from pathlib import Path

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.limits import require_at_most
from hybrid_mdao.data.wind_rose import DIRECTION_STEP, MOST_TIME, WindRose, speed_edges
from hybrid_mdao.readers.speed_bins import bin_speeds, parse_bin
from hybrid_mdao.readers.table_rows import SUMMARY, holds_values
from hybrid_mdao.readers.tables import Table, read_table
from hybrid_mdao.readers.turbines import SPEED_COLUMNS

_CALM = r"calm|windstille"
_MOST_PERCENT = 102
_MOST_BINS = 400_000
_DIRECTION = ("direction", "wind_direction", "wd", "dir", "sector", "bearing")
_FREQUENCY = ("frequency", "freq", "probability", "freq_val", "sector_frequency", "weight", "f", "p")
_SCALE, _SHAPE = (
    ("weibull_a", "weibull_scale", "scale", "a", "c"),
    ("weibull_k", "weibull_shape", "shape", "k"),
)
_MEAN = ("mean_speed", "mean_wind_speed", "average_speed", "mean")
_COMPASS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw".split()  # noqa: SIM905


def read_wind_rose(
    path: Path, top_speed: float = 25.0, direction_step: float | None = None, speed_step: float | None = None
) -> WindRose:
    """A binned rose as given; or sector distributions, cut into bins up to `top_speed` [m/s]."""
    table, calm = _without_calm(read_table(path))
    rose = _rose(table, calm, top_speed, direction_step, speed_step)
    table.report_unused()
    return rose


def _rose(
    table: Table, calm: float, top_speed: float, direction_step: float | None, speed_step: float | None
) -> WindRose:
    path, directions = table.source, _directions(table)
    has_distributions = (table.find(*_SCALE) and table.find(*_SHAPE)) or table.find(*_MEAN)
    if not has_distributions or (_speed_columns(table) and not table.find(*_FREQUENCY)):
        if speed_step:
            raise InputError(f"{path} has its own speed bins. Remove site.speed_step.")
        rose = _binned(table, directions, calm)
        return rose.split(direction_step) if direction_step else rose
    _require_distinct(table, directions[:, None])
    if table.find(*_SCALE) and table.find(*_SHAPE):
        scale, shape = (
            _speeds(table, _SCALE),
            table.numbers(*_SHAPE, unit=None if table.unit(*_SHAPE) else ""),
        )
        table.require((shape > 0.3) & (shape < 20), table.column(*_SHAPE), "is not a Weibull shape")
    else:
        assume(f"{path}: speeds in each sector follow a Rayleigh distribution about its mean.")
        scale, shape = _speeds(table, _MEAN) / gamma(1.5), np.full(len(directions), 2.0)
    frequency, order = _shares(table, [table.column(*_FREQUENCY)], calm)[:, 0], np.argsort(directions)
    sectors = (column[order] for column in (directions, frequency, np.maximum(scale, 1e-3), shape))
    rose = WindRose.from_weibull(*sectors, edges=speed_edges(top_speed, speed_step))  # type: ignore[misc]
    fine = rose.split(direction_step or DIRECTION_STEP)
    if len(fine.directions) > len(directions) and not direction_step:
        assume(f"{path}: {len(directions)} sectors are spread over {len(fine.directions)} directions.")
    return fine


def _without_calm(table: Table) -> tuple[Table, float]:
    """The table without its row for calms, which has no direction, and the frequency in that row."""
    is_calm = table.cells[table.column(*_DIRECTION)].str.lower().str.match(_CALM)
    if not is_calm.any() or is_calm.all():
        return table, 0.0
    frequency = table.find(*_FREQUENCY)
    columns = [frequency] if frequency else _speed_columns(table)
    calm = sum(np.nansum(table.numbers_or_nan(column, _MOST_PERCENT)[is_calm]) for column in columns)
    assume(f"{table.name}: the calms, with a frequency of {calm:g}, yield nothing.")
    return replace(table, cells=table.cells[~is_calm]), float(calm)


def _speed_columns(table: Table) -> list[str]:
    """The columns that are headed by a speed or a range of speeds."""
    return [name for name in table.columns if parse_bin(name) or re.match(_CALM, name)]


def _binned(table: Table, directions: np.ndarray, calm: float) -> WindRose:
    across = _speed_columns(table)
    if across and not table.find(*_FREQUENCY):
        for name in table.columns:
            known = name in (*across, table.column(*_DIRECTION), table.find(*_MEAN)) or SUMMARY.fullmatch(
                name
            )
            if not known and holds_values(table.cells[name].tolist()):
                raise InputError(
                    f"{table.source}: the column '{name}' is not headed by a wind speed. Head it like 7.5, "
                    "5-10 or >25, or remove it."
                )
        _require_distinct(table, directions[:, None])
        frequency = _shares(table, across, calm, blank_is_zero=True).ravel()
        centres = bin_speeds(["0" if re.match(_CALM, name) else name for name in across], table.source)
        directions, speeds = np.repeat(directions, len(across)), np.tile(centres, len(directions))
    else:
        speeds, frequency = _row_speeds(table), _shares(table, [table.column(*_FREQUENCY)], calm)[:, 0]
        _require_distinct(table, np.column_stack([directions, speeds]))
    (rows, row), (columns, column) = (np.unique(axis, return_inverse=True) for axis in (directions, speeds))
    require_at_most(
        len(rows) * len(columns), _MOST_BINS, "bins", table.source, "Round directions and speeds."
    )
    binned = np.zeros((len(rows), len(columns)))
    np.add.at(binned, (row, column), frequency)
    return WindRose(rows, columns, binned)


def _row_speeds(table: Table) -> np.ndarray:
    column = table.column(*SPEED_COLUMNS)
    cells = table.cells[column].tolist()
    if not any(found and found.low != found.high for found in map(parse_bin, set(cells))):
        return _speeds(table, SPEED_COLUMNS)
    table.require(np.array([bool(parse_bin(cell)) for cell in cells]), column, "is not a range of speeds")
    table.used.add(column)
    return bin_speeds(cells, table.source, table.unit(column))


def _directions(table: Table) -> np.ndarray:
    column = table.column(*_DIRECTION)
    table.used.add(column)
    names = [re.sub("[°º]", "", cell.lower()).strip() for cell in table.cells[column]]
    if 2 * sum(name in _COMPASS for name in names) > len(names):
        table.require(np.isin(names, _COMPASS), column, "is not a point of the compass")
        return 22.5 * np.array([_COMPASS.index(name) for name in names])
    sectors = list(map(parse_bin, names))
    if all(sector and sector.low != sector.high and sector.high < np.inf for sector in sectors):
        first, last = np.array([sector[:2] for sector in sectors if sector]).T
        return (first + (last - first) % 360 / 2) % 360
    directions = replace(table, cells=table.cells.assign(**{column: names})).numbers(column, unit="deg")
    table.require(np.abs(directions) <= 360, column, "is not a direction in degrees")
    if len(set(directions)) > 3 and np.ptp(directions) < 40 and (column == "sector" or directions.max() < 7):
        raise InputError(
            f"{table.source}: '{column}' holds sector numbers or radians. Give degrees from north."
        )
    return directions % 360


def _speeds(table: Table, names: tuple[str, ...]) -> np.ndarray:
    speeds = table.numbers(*names, unit="m/s")
    table.require((speeds >= 0) & (speeds <= 100), table.column(*names), "is not a wind speed")
    return speeds


def _require_distinct(table: Table, bins: np.ndarray) -> None:
    first = np.isin(np.arange(len(bins)), np.unique(bins, axis=0, return_index=True)[1])
    table.require(first, table.column(*_DIRECTION), "repeats an earlier bin (360 is the same as 0)")


def _shares(table: Table, columns: list[str], calm: float, blank_is_zero: bool = False) -> np.ndarray:
    """`calm` is a frequency in the columns' unit that belongs to no row."""
    given = np.column_stack([table.numbers_or_nan(column, _MOST_PERCENT) for column in columns])
    blank = table.cells[columns].isin(["", "-"]).to_numpy() & blank_is_zero
    given[blank] = 0.0
    for column, values in zip(columns, given.T, strict=True):
        table.require(np.isfinite(values), column, "is not a number")
        table.require(values >= 0, column, "is negative")
    if blank.any():
        warn(f"{table.name}: {blank.sum()} empty cells are taken as a frequency of zero.")
    total = given.sum() + calm
    in_percent = table.unit(columns[0]) in ("%", "percent") or table.cells[columns[0]].str.endswith("%").any()
    if not in_percent and 20 <= total <= 102:
        assume(f"{table.source}: the frequencies add up to {total:.4g}, so they are in percent.")
        in_percent = True
    shares = given / 100 if in_percent else given
    covered = total / 100 if in_percent else total
    if not (shares.any() and covered <= MOST_TIME):
        raise InputError(
            f"{table.source}: the frequencies add up to {total:.6g}. Give each bin's share of all time, "
            "so that they add up to 1, or to 100 in percent."
        )
    if covered < 0.98:
        tell = warn if covered < 0.7 else assume
        tell(f"{table.source}: the frequencies cover {covered:.1%} of the time; the rest yields nothing.")
    return shares
