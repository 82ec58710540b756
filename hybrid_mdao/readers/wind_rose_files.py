"""Wind roses in tables: binned, or by sector with Weibull parameters or a mean speed."""

from math import gamma
from pathlib import Path

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.limits import require_at_most
from hybrid_mdao.data.wind_rose import DIRECTION_STEP, MOST_TIME, WindRose, speed_edges
from hybrid_mdao.readers.tables import Table, read_table
from hybrid_mdao.readers.turbines import SPEED_COLUMNS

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
    table = read_table(path)
    directions = _directions(table)
    if not (table.find(*_SCALE) and table.find(*_SHAPE)) and not table.find(*_MEAN):
        if speed_step:
            raise InputError(f"{path} has its own speed bins. Remove site.speed_step.")
        rose = _binned(table, directions)
        return rose.split(direction_step) if direction_step else rose
    _require_distinct(table, directions[:, None])
    if table.find(*_SCALE) and table.find(*_SHAPE):
        scale, shape = _speeds(table, _SCALE), table.numbers(*_SHAPE)
        table.require((shape > 0.3) & (shape < 20), table.column(*_SHAPE), "is not a Weibull shape")
    else:
        assume(f"{path}: speeds in each sector follow a Rayleigh distribution about its mean.")
        scale, shape = _speeds(table, _MEAN) / gamma(1.5), np.full(len(directions), 2.0)
    frequency, order = _shares(table, [table.column(*_FREQUENCY)])[:, 0], np.argsort(directions)
    sectors = (column[order] for column in (directions, frequency, np.maximum(scale, 1e-3), shape))
    rose = WindRose.from_weibull(*sectors, edges=speed_edges(top_speed, speed_step))  # type: ignore[misc]
    fine = rose.split(direction_step or DIRECTION_STEP)
    if len(fine.directions) > len(directions) and not direction_step:
        assume(f"{path}: {len(directions)} sectors are spread over {len(fine.directions)} directions.")
    return fine


def _binned(table: Table, directions: np.ndarray) -> WindRose:
    across = {name: speed for name in table.columns if (speed := _speed_in(name)) is not None}
    if across and not table.find(*_FREQUENCY):
        _require_distinct(table, directions[:, None])
        frequency = _shares(table, list(across)).ravel()
        directions, speeds = (
            np.repeat(directions, len(across)),
            np.tile(list(across.values()), len(directions)),
        )
    else:
        speeds, frequency = _speeds(table, SPEED_COLUMNS), _shares(table, [table.column(*_FREQUENCY)])[:, 0]
        _require_distinct(table, np.column_stack([directions, speeds]))
    (rows, row), (columns, column) = (np.unique(axis, return_inverse=True) for axis in (directions, speeds))
    require_at_most(
        len(rows) * len(columns), _MOST_BINS, "bins", table.source, "Round directions and speeds."
    )
    binned = np.zeros((len(rows), len(columns)))
    np.add.at(binned, (row, column), frequency)
    return WindRose(rows, columns, binned)


def _speed_in(name: str) -> float | None:
    try:
        return float(name.removesuffix("m/s").replace(",", "."))
    except ValueError:
        return None


def _directions(table: Table) -> np.ndarray:
    column = table.column(*_DIRECTION)
    names = [cell.lower() for cell in table.cells[column]]
    if set(names) <= set(_COMPASS):
        return 22.5 * np.array([_COMPASS.index(name) for name in names])
    directions = table.numbers(column, unit="deg")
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


def _shares(table: Table, columns: list[str]) -> np.ndarray:
    given = np.column_stack([table.numbers(column) for column in columns])
    for column, values in zip(columns, given.T, strict=True):
        table.require(values >= 0, column, "is negative")
    total, in_percent = given.sum(), table.unit(columns[0]) in ("%", "percent")
    if not in_percent and 20 <= total <= 102:
        assume(f"{table.source}: the frequencies add up to {total:.4g}, so they are in percent.")
        in_percent = True
    shares = given / 100 if in_percent else given
    if not 0 < shares.sum() <= MOST_TIME:
        raise InputError(
            f"{table.source}: the frequencies add up to {total:.6g}. Give each bin's share of all time, "
            "so that they add up to 1, or to 100 in percent."
        )
    if shares.sum() < 0.98:
        tell = warn if shares.sum() < 0.7 else assume
        tell(
            f"{table.source}: the frequencies cover {shares.sum():.1%} of the time; the rest yields nothing."
        )
    return shares
