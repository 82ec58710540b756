"""From the times written in a table to equal steps on a known clock."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.limits import MAX_ROWS, MAX_YEARS, require_at_most
from hybrid_mdao.data.time_axis import DAY, HOUR, TimeAxis
from hybrid_mdao.data.zones import fixed_zone, zone_of
from hybrid_mdao.readers.series.stamps import Stamps
from hybrid_mdao.readers.tables import Table

LONGEST_GAP = 6 * HOUR
TYPICAL_YEAR = 2001
_SHORTEST_STEP, _LONGEST_STEP = pd.Timedelta(minutes=5), 3 * HOUR


@dataclass(frozen=True, eq=False)
class Clock:
    """Equal steps in the file's standard time, and the table row that belongs to each (-1 for none)."""

    axis: TimeAxis
    rows: np.ndarray
    zone: str
    typical: bool


def read_clock(table: Table, stamps: Stamps, given_zone: str | None, file_zone: str | None) -> Clock:
    """`given_zone` is the user's and `file_zone` the header's."""
    rows, wall = np.arange(len(stamps.wall)), stamps.wall
    if len(rows) < 2:
        raise InputError(f"{table.source}: there is only one row. Give a whole year.")
    if np.median(np.diff(wall.asi8)) < 0:
        rows, wall = rows[::-1], wall[::-1]
    typical = _is_typical(wall)
    if typical:
        assume(
            f"{Path(table.source).name}: a typical year, with months of several years; dated {TYPICAL_YEAR}."
        )
        rows, wall = _in_one_year(rows, wall)
    zone = _choose_zone(table, stamps, given_zone, file_zone)
    if stamps.offsets is None:
        instants = _localized(table, stamps, wall, rows, zone)
    else:
        instants = (wall - pd.to_timedelta(stamps.offsets[rows], unit="h")).tz_localize("UTC")
        if given_zone and (instants.tz_convert(zone_of(given_zone)).tz_localize(None) != wall).any():
            raise InputError(f"{table.source}: its times state a zone other than {zone}. Remove time_zone.")
    rows, wall, instants = rows[instants.notna()], wall[instants.notna()], instants.dropna()
    standard = (wall - instants.tz_convert(None)).min() / HOUR
    order = np.argsort(instants.asi8, kind="stable")
    rows, instants = rows[order], instants[order].tz_convert(fixed_zone(standard)).as_unit("ns")
    _refuse_repeats(table, instants, rows)
    step = _step(table, instants, None if stamps.minutes is None else stamps.minutes[rows])
    if stamps.minutes is not None:
        instants, rows = _split_long_periods(instants, rows, stamps.minutes[rows], step)
    grid = _grid(table, instants, rows, step)
    found = instants.get_indexer(grid)
    return Clock(TimeAxis(grid, step / HOUR), np.where(found < 0, -1, rows[found]), zone, typical)


def shown(stamp: pd.Timestamp) -> str:
    return f"{stamp:%Y-%m-%d %H:%M}"


def _is_typical(wall: pd.DatetimeIndex) -> bool:
    """Whether the year changes from one month to the next, and no date comes twice."""
    jumps = np.flatnonzero(np.abs(wall[1:] - wall[:-1]) > 300 * DAY)
    if not jumps.size or not wall[jumps + 1].day.isin([1, 28, 29, 30, 31]).all():
        return False
    return not (((wall.month * 32 + wall.day) * 24 + wall.hour) * 60 + wall.minute).has_duplicates


def _in_one_year(rows: np.ndarray, wall: pd.DatetimeIndex) -> tuple[np.ndarray, pd.DatetimeIndex]:
    leap_day = (wall.month == 2) & (wall.day == 29)
    if leap_day.sum() > 1:
        rows, wall = rows[~leap_day], wall[~leap_day]
    days = wall.day_of_year - 1 - (wall.is_leap_year & (wall.month > 2))
    start = pd.Timestamp(year=TYPICAL_YEAR, month=1, day=1)
    return rows, start + pd.to_timedelta(days, unit="D") + (wall - wall.normalize())


def _choose_zone(table: Table, stamps: Stamps, given: str | None, stated: str | None) -> str:
    if stamps.offsets is not None:
        return given or "as each row states"
    stated = stamps.zone or stated
    if given and stated and given != stated:
        warn(f"{Path(table.source).name}: time_zone {given} is used, although the file says {stated}.")
    if zone := given or stated:
        return zone
    raise InputError(
        f"{table.source}: its times have no zone. Set time_zone beside the file: UTC, an offset like +05:30, "
        "or a name like Europe/Berlin if the times follow daylight saving."
    )


def _localized(
    table: Table, stamps: Stamps, wall: pd.DatetimeIndex, rows: np.ndarray, zone: str
) -> pd.DatetimeIndex:
    """Of a time that comes twice in autumn, the first is summer time."""
    instants = wall.tz_localize(zone_of(zone), ambiguous=~wall.duplicated(), nonexistent="NaT")
    # Market operators list the hour that spring skips, with no value.
    for row in rows[instants.isna()]:
        values = table.cells.iloc[row].drop(list(stamps.columns))
        if values.str.match(r"-?\d").any() or instants.isna().all():
            raise InputError(
                f"{table.source}, line {table.cells.index[row]}: {shown(stamps.wall[row])} does not exist in "
                f"{zone}, as the clocks go forward. If the file keeps standard time all year, set time_zone "
                "to an offset like +01:00."
            )
    return instants


def _refuse_repeats(table: Table, instants: pd.DatetimeIndex, rows: np.ndarray) -> None:
    if instants.has_duplicates:
        second = int(np.argmax(instants.duplicated()))
        lines = table.cells.index[rows[second - 1 : second + 1]]
        raise InputError(
            f"{table.source}: {shown(instants[second])} comes twice, on lines {lines[0]} and {lines[1]}. "
            "Remove one; or, if the file follows daylight saving, set time_zone to a name like Europe/Berlin."
        )


def _step(table: Table, instants: pd.DatetimeIndex, minutes: np.ndarray | None) -> pd.Timedelta:
    if len(instants) < 2:
        raise InputError(f"{table.source}: there is only one time. Give a whole year.")
    lengths = pd.Series(instants[1:] - instants[:-1])
    step = lengths.mode().iloc[0] if minutes is None else lengths.min()
    if not _SHORTEST_STEP <= step <= _LONGEST_STEP or DAY % step:
        raise InputError(
            f"{table.source}: the rows are {60 * step / HOUR:g} minutes apart. Give steps that divide a day, "
            "from 5 minutes to 1 hour (3 hours for land_mix)."
        )
    require_at_most((instants[-1] - instants[0]).days / 366, MAX_YEARS, "years", table.source, "Give fewer.")
    require_at_most((instants[-1] - instants[0]) / step, MAX_ROWS, "steps", table.source, "Give fewer years.")
    return step


def _split_long_periods(
    instants: pd.DatetimeIndex, rows: np.ndarray, minutes: np.ndarray, step: pd.Timedelta
) -> tuple[pd.DatetimeIndex, np.ndarray]:
    """Markets have moved from hours to quarter hours within a year."""
    to_next = np.r_[(instants[1:] - instants[:-1]) / step, np.inf]
    stated = np.nan_to_num(minutes) / (60 * step / HOUR)
    counts = np.clip(np.minimum(stated, to_next), 1, max(HOUR // step, 1)).astype(int)
    within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return instants.repeat(counts) + within * step.to_timedelta64(), rows.repeat(counts)


def _grid(table: Table, instants: pd.DatetimeIndex, rows: np.ndarray, step: pd.Timedelta) -> pd.DatetimeIndex:
    """Every step from the first row to the last, but for a 29 February that the file leaves out."""
    lengths = instants[1:] - instants[:-1]
    if (uneven := lengths.as_unit("ns").asi8 % step.value != 0).any():
        at = int(np.argmax(uneven)) + 1
        raise InputError(
            f"{table.source}, line {table.cells.index[rows[at]]}: {shown(instants[at])} is off the file's "
            f"steps of {60 * step / HOUR:g} minutes. Correct that time, or give equal steps."
        )
    grid = pd.date_range(instants[0], instants[-1], freq=step, unit="ns")
    kept = np.ones(len(grid), dtype=bool)
    for at in np.flatnonzero(lengths - step > LONGEST_GAP).tolist():
        first, last = instants[at] + step, instants[at + 1] - step
        if lengths[at] - step != DAY or (2, 29) not in ((first.month, first.day), (last.month, last.day)):
            raise InputError(
                f"{table.source}: there are no rows from {shown(first)} to {shown(last)}. Gaps of up to "
                f"{LONGEST_GAP / HOUR:g} h are filled; fill this one from another source."
            )
        kept[grid.get_loc(first) : grid.get_loc(last) + 1] = False
    return grid[kept]
