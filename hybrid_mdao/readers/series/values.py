"""A column's values in each step: short gaps filled, and anything else that is wrong refused."""

import re
from pathlib import Path

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.time_axis import HOUR
from hybrid_mdao.readers.series.clock import LONGEST_GAP, Clock, GapError, shown
from hybrid_mdao.readers.tables import Table

_BLANKS = {"", "-", "--", "nan", "na", "n/a", "n/e", "#n/a", "null", "none"}
_CODES = (99, 99.9, 999, 999.9, 9999, 9999.9, 9900, 99999, 999999, 32768)
_CODE_TEXT = rf"-?({'|'.join(str(code).replace('.', '[.,]') for code in _CODES)})[.,]?0*"
_MOST_FILLED = 0.05


def step_values(table: Table, column: str, clock: Clock, largest: float | None = None) -> np.ndarray:
    """The column in the clock's steps, with NaN for what is blank.

    `largest` is its highest plausible size.
    """
    values = table.numbers_or_nan(column, largest)
    readable = np.isfinite(values)
    cells = table.cells[column].to_numpy()
    readable[~readable] = [cell.lower() in _BLANKS for cell in cells[~readable]]
    table.require(readable, column, "is not a number")
    return np.where(clock.rows < 0, np.nan, values[clock.rows])


def is_code(values: np.ndarray) -> np.ndarray:
    """Where a value looks like one that stands for missing data."""
    return np.isin(np.abs(values), _CODES)


def refuse_values(table: Table, column: str, clock: Clock, wrong: np.ndarray, allowed: str) -> None:
    if not wrong.any():
        return
    steps = np.flatnonzero(wrong)
    row, stamps = clock.rows[steps[0]], clock.axis.stamps
    more = f" So are {len(steps) - 1:,} more, up to {shown(stamps[steps[-1]])}." if len(steps) > 1 else ""
    cause, remedy = (
        f"impossible ({allowed})",
        f"Correct it, or give the unit as in columns: {{'{column}': name (unit)}}.",
    )
    is_missing = bool(re.fullmatch(_CODE_TEXT, table.cells[column].iloc[row]))
    if is_missing:
        cause, remedy = (
            "a missing-value code",
            "Give the value, or empty the cell to have a short gap filled.",
        )
    raise (GapError if is_missing else InputError)(
        f"{table.source}, line {table.cells.index[row]}: {table.cells[column].iloc[row]} in column "
        f"'{column}' at {shown(stamps[steps[0]])} is {cause}.{more} {remedy}"
    )


def filled(values: np.ndarray, table: Table, column: str, clock: Clock, angle: bool = False) -> np.ndarray:
    """Gaps closed by straight lines; for an angle [deg], the short way round.

    The clock may keep them open.
    """
    missing, stamps = np.isnan(values), clock.axis.stamps
    if not missing.any() or clock.keeps_gaps:
        return values
    starts, ends = np.flatnonzero(np.diff(np.r_[0, missing, 0])).reshape(-1, 2).T
    longest = int(np.argmax(ends - starts))
    span = f"from {shown(stamps[starts[longest]])} to {shown(stamps[ends[longest] - 1])}"
    remedy = f"Fill them from another source, or leave the column out with columns: {{'{column}': ignore}}."
    if (ends - starts)[longest] * clock.axis.step > LONGEST_GAP / HOUR or missing.all():
        raise GapError(
            f"{table.source}: '{column}' has no values {span}, and only gaps of up to "
            f"{LONGEST_GAP / HOUR:g} h are filled. {remedy}"
        )
    if missing.mean() > _MOST_FILLED and missing.sum() * clock.axis.step > 24:
        raise GapError(
            f"{table.source}: '{column}' lacks {missing.mean():.0%} of its values, as {span}, and at most "
            f"{_MOST_FILLED:.0%} are filled. {remedy}"
        )
    what = "missing rows" if (missing == (clock.rows < 0)).all() else f"gaps in '{column}'"
    warn(
        f"{Path(table.source).name}: {what} are filled by interpolation, {missing.sum():,} of "
        f"{len(values):,} steps; the longest gap is {span}."
    )
    known = np.unwrap(values[~missing], period=360) if angle else values[~missing]
    between = np.interp(np.arange(len(values)), np.flatnonzero(~missing), known)
    return np.where(missing, between % 360 if angle else between, values)


def summary(values: np.ndarray, unit: str, coverage: float) -> str:
    """A column's range, mean and coverage, for `hybrid-mdao check`."""
    known = values[np.isfinite(values)]
    if not known.size:
        return "no values"
    return f"{known.min():.6g} to {known.max():.6g} {unit}, mean {known.mean():.6g}, coverage {coverage:.1%}"
