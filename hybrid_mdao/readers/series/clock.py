"""From the times written in a table to equal steps on a known clock."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.limits import MAX_ROWS, MAX_YEARS, require_at_most
from hybrid_mdao.data.time_axis import DAY, HOUR, TimeAxis
from hybrid_mdao.data.zones import fixed_zone, offset_name, standard_offset_of, zone_of
from hybrid_mdao.readers.selection import listed
from hybrid_mdao.readers.series.stamps import Stamps
from hybrid_mdao.readers.tables import Table

LONGEST_GAP = 6 * HOUR
TYPICAL_YEAR = 2001
_SHORTEST_STEP, _LONGEST_STEP = pd.Timedelta(minutes=5), 3 * HOUR


class GapError(InputError):
    """More values are missing than can be filled. A wind rose, or `check`, can do with the rest."""


@dataclass(frozen=True, eq=False)
class Clock:
    """Equal steps in the file's standard time, and the table row that belongs to each (-1 for none)."""

    axis: TimeAxis
    rows: np.ndarray
    zone: str
    typical: bool
    keeps_gaps: bool = False
    """Whether missing values stay NaN, however many they are."""


def read_clock(
    table: Table, stamps: Stamps, given_zone: str | None, file_zone: str | None, keep_gaps: bool = False
) -> Clock:
    """`given_zone` is the user's and `file_zone` the header's. Without `keep_gaps`, long gaps are refused."""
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
    _refuse_repeats(table, stamps, instants, rows, zone)
    step = _step(table, instants, None if stamps.minutes is None else stamps.minutes[rows])
    if stamps.minutes is not None:
        instants, rows = _split_long_periods(instants, rows, stamps.minutes[rows], step)
    grid = _grid(table, instants, rows, step, keep_gaps)
    found = instants.get_indexer(grid)
    return Clock(TimeAxis(grid, step / HOUR), np.where(found < 0, -1, rows[found]), zone, typical, keep_gaps)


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
    if given and stated and not _keep_same_time(given, stated, stamps.wall):
        warn(f"{Path(table.source).name}: time_zone {given} is used, although the file says {stated}.")
    if zone := given or stated:
        return zone
    raise InputError(
        f"{table.source}: its times have no zone. Set time_zone beside the file: UTC, an offset like +05:30, "
        "or a name like Europe/Berlin if the times follow daylight saving."
    )


def _keep_same_time(zone: str, other: str, wall: pd.DatetimeIndex) -> bool:
    """As Europe/Oslo and Europe/Brussels do."""
    instants = wall[:: len(wall) // 500 + 1].tz_localize("UTC")
    return (
        instants.tz_convert(zone_of(zone))
        .tz_localize(None)
        .equals(instants.tz_convert(zone_of(other)).tz_localize(None))
    )


def _localized(
    table: Table, stamps: Stamps, wall: pd.DatetimeIndex, rows: np.ndarray, zone: str
) -> pd.DatetimeIndex:
    """Of a time that comes twice in autumn, the first is summer time."""
    repeated = wall.duplicated() if stamps.repeated is None else stamps.repeated[rows]
    instants = wall.tz_localize(zone_of(zone), ambiguous=~repeated, nonexistent="NaT")
    # Market operators list the hour that spring skips, with no value.
    for row in rows[instants.isna()]:
        values = table.cells.iloc[row].drop(list(stamps.columns))
        if values.str.match(r"-?\d").any() or instants.isna().all():
            standard = offset_name(standard_offset_of(zone, shown(stamps.wall[row])) or 0)
            raise InputError(
                f"{table.source}, line {table.cells.index[row]}: {shown(stamps.wall[row])} does not exist in "
                f"{zone}, as the clocks go forward. If the file keeps standard time all year, set time_zone "
                f"to that, which for {zone} is {standard}."
            )
    return instants


def _refuse_repeats(
    table: Table, stamps: Stamps, instants: pd.DatetimeIndex, rows: np.ndarray, zone: str
) -> None:
    if not instants.has_duplicates:
        return
    repeats = instants.duplicated()
    second = int(np.argmax(repeats))
    pair = table.cells.iloc[rows[second - 1 : second + 1]]
    if label := _label_of_series(table, pair, stamps):
        names = table.cells[label]
        raise InputError(
            f"{table.source}: it holds several series, told apart by '{label}': {listed(names)}. Pick one "
            f"beside the file, as in select: {{'{label}': '{names.iloc[0]}'}}."
        )
    # Daylight saving repeats one hour of the night in a year. For anything else a zone is no remedy.
    times = stamps.wall[rows[repeats]]
    is_one_night = (
        len(times.normalize().unique()) <= len(times.year.unique())
        and times.hour.isin([23, 0, 1, 2, 3]).all()
    )
    may_be_autumn = is_one_night and times.month.isin([3, 4, 9, 10, 11]).all() and "/" not in zone
    states_zone = stamps.zone is not None or stamps.offsets is not None
    hint = (
        "; or, if the file follows daylight saving, set time_zone to the name of its zone, like Europe/Berlin"
    )
    raise InputError(
        f"{table.source}: {shown(instants[second])} comes twice, on lines {pair.index[0]} and "
        f"{pair.index[1]}. Remove one{hint if may_be_autumn and not states_zone else ''}."
    )


def _label_of_series(table: Table, pair: pd.DataFrame, stamps: Stamps) -> str | None:
    """The column that names the node or area, of two rows with the same time."""
    differing = [name for name in table.columns if name not in stamps.columns and pair[name].nunique() > 1]
    labels = [name for name in differing if 2 * table.cells[name].nunique() <= len(table.cells)]
    in_words = [name for name in labels if pair[name].str.contains(r"^[^\W\d]").all()]
    ids = [name for name in labels if re.search(r"id\b|node|zone|area|region|location|sequence", name)]
    return next(iter(in_words + ids), None)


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


def _grid(
    table: Table, instants: pd.DatetimeIndex, rows: np.ndarray, step: pd.Timedelta, keep_gaps: bool
) -> pd.DatetimeIndex:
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
            if keep_gaps:
                continue
            raise GapError(
                f"{table.source}: there are no rows from {shown(first)} to {shown(last)}. Gaps of up to "
                f"{LONGEST_GAP / HOUR:g} h are filled; fill this one from another source."
            )
        kept[grid.get_loc(first) : grid.get_loc(last) + 1] = False
    return grid[kept]
