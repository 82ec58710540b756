"""The times written in a table, in any usual spelling."""

import re
import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.zones import zone_name
from hybrid_mdao.readers.tables import Table

_STAMP = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?:(\d{4})(\d\d)(\d\d)|(\d{4}|\d\d?|[a-z]{3,9})[-/. ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{4}|\d\d?)(?!\d))"
    r"(?:[t ,:_]*(\d\d?)(?:[:.h]?(\d\d)(?:[:.]?(\d\d)(?:[.,]\d+)?)?)?)?"
    r" ?(?:([ap])\.?m\.?)? ?\(?(z|(?:utc|gmt)?(?:[-+]\d\d?(?::?\d\d)?)?|[a-z]{3,4})\)?"
)
_SPAN = re.compile(r" (?:-|to) | ?[\u2013\u2014] ?")
_MONTHS = {
    name: str(n)
    for n, name in enumerate(
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"], 1
    )
}
_ABBREVIATIONS = {"wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
# Only names that belong to one zone. EPT, CPT and PPT are "prevailing" times, with daylight saving.
_NAMED_ZONES = {
    "cet": "Europe/Brussels",
    "mez": "Europe/Berlin",
    "eet": "Europe/Athens",
    "wet": "Europe/Lisbon",
    "ept": "America/New_York",
    "cpt": "America/Chicago",
    "ppt": "America/Los_Angeles",
    "aest": "+10:00",
    "jst": "+09:00",
}
_ZONE = re.compile(
    rf"(?:(utc|gmt)( ?[-+] ?\d[\d:.]*)?|(?<![a-z])(?:{'|'.join(_NAMED_ZONES)}|[a-z]+/[a-z_]{{4,}}))(?![a-z])"
)
_ENDING = re.compile(r"ending|settlementdate|(?<![a-z])(end|he)(?![a-z])")
_PARTS = {
    "year": ("year", "yr"),
    "month": ("month", "mo"),
    "day": ("day", "dy"),
    "hour": ("hour", "hr"),
}
_TIME_NAMES = ("time", "timestamp", "datetime", "date_time", "time_stamp", "valid_time", "date")
_HOUR_NAMES = (
    "time",
    "hour",
    "hours",
    "hr",
    "hour_ending",
    "time_of_day",
    "uhrzeit",
    "zeit",
    "heure",
    "hora",
)
_YEARS = (1800, 2200)
_EXCEL_DAYS, _UNIX_SECONDS = (10_000, 80_000), (1e8, 4e9)


@dataclass(frozen=True, eq=False)
class Stamps:
    """One time for each row of a table.

    Args:
        wall: As written, without a zone.
        columns: Those that were read.
        offsets: Hours ahead of UTC, where each row states them.
        zone: The zone that the column's name states.
        minutes: The length of each row's period, where it is written "from - to".
        ending: Whether hours are counted 1 to 24, and so mark the end of their period.
        repeated: Which rows are the second of an hour that comes twice in autumn, where the file says.
    """

    wall: pd.DatetimeIndex
    columns: tuple[str, ...] = ()
    offsets: np.ndarray | None = None
    zone: str | None = None
    minutes: np.ndarray | None = None
    ending: bool = False
    repeated: np.ndarray | None = None


def time_column(table: Table) -> str | None:
    """The column that holds dates: one with a usual name, or else the first."""
    sample = table.cells.iloc[:5]
    dated = [name for name in table.columns if any(_STAMP.match(cell.lower()) for cell in sample[name])]
    dated = [name for name in dated if not all(re.fullmatch(r"-?\d+\.\d*", cell) for cell in sample[name])]
    named = [name for name in map(table.find, _TIME_NAMES) if name]
    in_utc = [name for name in dated if _zone_in(name) == "UTC"]
    return next(iter([name for name in named if name in dated] + in_utc + dated + named), None)


def has_dates(table: Table) -> bool:
    column = time_column(table)
    if column and re.match(r"\d{5}|\w+[-/. ]+\w+[-/., ]+\d+(?![\d:])", table.cells[column].iloc[0]):
        return True
    return all(table.find(*names) for names in _PARTS.values())


def read_stamps(
    table: Table, date_order: str | None, usual_order: str | None = None, zone_is_known: bool = True
) -> Stamps:
    """`usual_order` is the format's, for where no date shows one. A spreadsheet may have changed it."""
    if all(table.find(*names) for names in _PARTS.values()):
        return _from_parts(table)
    column = time_column(table)
    if column is None:
        raise InputError(
            f"{table.source}: no column holds dates and times. Add one with times like 2012-01-31 13:00, "
            "or name it beside the file, as in columns: {Zeit: time}."
        )
    stamps = _from_serial_numbers(table, column) or _from_text(table, column, date_order, usual_order)
    stamps = replace(stamps, zone=stamps.zone or _zone_in(" ".join(stamps.columns)))
    if not (zone_is_known or stamps.zone or stamps.offsets is not None):
        rest = replace(table, cells=table.cells.drop(columns=list(stamps.columns)))
        if _zone_in(time_column(rest) or ""):  # Such as time_utc beside a local time.
            return read_stamps(rest, date_order, usual_order)
    return stamps


def _zone_in(header: str) -> str | None:
    for match in _ZONE.finditer(header):
        with suppress(ValueError):
            return _NAMED_ZONES.get(match[0]) or zone_name(match[0].replace(" ", ""))
    return None


def says_ending(stamps: Stamps) -> bool:
    """Whether the name of a time column says that each time ends its period."""
    return stamps.minutes is None and any(map(_ENDING.search, stamps.columns))


def _from_parts(table: Table) -> Stamps:
    columns = [table.column(*names) for names in _PARTS.values()]
    year, month, day, hour = map(table.numbers, columns)
    minute_column = table.find("minute", "min")
    minute = table.numbers(minute_column) if minute_column else np.zeros_like(hour)
    wall = _assemble(table, columns[2], year, month, day, hour, minute)
    used = (*columns, *filter(None, [minute_column]))
    return Stamps(wall, used, zone=_zone_in(columns[3]), ending=_counts_to_24(hour, minute))


def _counts_to_24(hour: np.ndarray, minute: np.ndarray) -> bool:
    return bool((hour == 24).any() and (hour + minute > 0).all())


def _assemble(table: Table, column: str, *parts: np.ndarray) -> pd.DatetimeIndex:
    year, month, day, hour, minute = parts
    valid = np.ones(len(year), dtype=bool)
    for values, (lowest, highest) in zip(parts, (_YEARS, (1, 12), (1, 31), (0, 24), (0, 60)), strict=True):
        valid &= (values >= lowest) & (values <= highest)
    table.require(
        valid & (year % 1 + month % 1 + day % 1 == 0), column, "is not part of a real date and time"
    )
    months = (12 * (year - 1970) + month - 1).astype(int).astype("datetime64[M]")
    days = months + (day - 1).astype(int).astype("timedelta64[D]")
    table.require(days.astype("datetime64[M]") == months, column, "is a day that its month does not have")
    minutes = np.round(60 * hour + minute).astype(int).astype("timedelta64[m]")
    return pd.DatetimeIndex((days + minutes).astype("datetime64[ns]"))


def _from_serial_numbers(table: Table, column: str) -> Stamps | None:
    if not re.fullmatch(r"\d{5}([.,]\d+)?|\d{9,10}", first := table.cells[column].iloc[0]):
        return None
    if len(first) == 10 and re.fullmatch(r"(19|20)\d\d(0\d|1[0-2])[0-3]\d[0-2]\d", first):
        return None
    values = table.numbers(column)
    excel = values[0] < _EXCEL_DAYS[1]
    lowest, highest = _EXCEL_DAYS if excel else _UNIX_SECONDS
    table.require((values > lowest) & (values < highest), column, "is not a time")
    wall = (
        pd.to_datetime(values, unit="D", origin="1899-12-30") if excel else pd.to_datetime(values, unit="s")
    )
    return Stamps(wall.as_unit("ns").round("min"), (column,), zone=None if excel else "UTC")


class _Fields(NamedTuple):
    """The parts of each row's stamp: three of its date as they are written, and hour, minute and second."""

    is_stamp: np.ndarray
    date: np.ndarray
    is_name: np.ndarray
    clock: np.ndarray
    zones: tuple[str, ...]


# A case often takes several series from one file, and a sweep reads the same file for every point.
@lru_cache(2)
def _fields_of(lines: str) -> _Fields:
    matches = [_STAMP.fullmatch(text) for text in lines.split("\n")]
    blank = ("",) * _STAMP.groups
    groups = list(zip(*(match.groups("") if match else blank for match in matches), strict=True))
    parts = [[a or b for a, b in zip(groups[n], groups[n + 3], strict=True)] for n in range(3)]
    date = [[cell if cell.isdecimal() else _MONTHS.get(cell[:3], "0") for cell in part] for part in parts]
    hour, minute, second = (np.array([value or "0" for value in part], dtype=float) for part in groups[6:9])
    half = np.array(groups[9])
    hour = np.where(half == "", hour, hour % 12 + 12 * (half == "p"))
    fields = _Fields(
        is_stamp=np.array([bool(match) for match in matches]),
        date=np.array(date, dtype=float),
        is_name=np.array([[cell.isalpha() for cell in part] for part in parts[:2]]),
        clock=np.array([hour, minute, second]),
        zones=tuple(map(sys.intern, groups[10])),
    )
    for shared in (fields.is_stamp, fields.date, fields.is_name, fields.clock):
        shared.setflags(write=False)
    return fields


def _from_text(table: Table, column: str, date_order: str | None, usual_order: str | None) -> Stamps:
    texts, columns = [" ".join(cell.lower().split()) for cell in table.cells[column]], [column]
    hours = next((name for name in map(table.find, _HOUR_NAMES) if name and name != column), None)
    clock_like = (name for name in table.columns if re.match(r"\d\d?:\d\d", table.cells[name].iloc[0]))
    hours = hours or next(clock_like, None)
    dates = [text.removesuffix(" 00:00:00") for text in texts]
    if hours and not any(":" in date for date in dates[:50]):
        times = (
            re.sub(r"(?<=\d)-(?=\d)", " - ", " ".join(cell.lower().split())) for cell in table.cells[hours]
        )
        texts, columns = [f"{date} {time}" for date, time in zip(dates, times, strict=True)], [column, hours]
    spans = [_SPAN.split(text, 1) for text in texts] if _SPAN.search(texts[0]) else None
    starts = "\n".join([span[0] for span in spans] if spans else texts)
    fields = _fields_of(starts)
    table.require(fields.is_stamp, columns[-1], "is not a time like 2012-01-31 13:00")
    hour, minute, second = fields.clock
    wall = _assemble(
        table, column, *_dates(table, column, fields, date_order, usual_order), hour, minute + second / 60
    )
    minutes = None
    if spans:
        minutes = (np.array([_end_minute(span[-1]) for span in spans]) - 60 * hour - minute) % (24 * 60)
        minutes[minutes == 0] = 60  # When the clocks go back, an hour runs from 02:00 to 02:00.
    offsets = _offsets(table, column, fields.zones)
    return Stamps(wall, tuple(columns), offsets, None, minutes, _counts_to_24(hour, minute))


def _end_minute(text: str) -> float:
    match = re.search(r"(\d\d?):(\d\d)", text) or re.fullmatch(r"(\d\d?)()", text)
    return 60 * int(match[1]) + int(match[2] or 0) if match else np.nan


def _dates(
    table: Table, column: str, fields: _Fields, order: str | None, usual_order: str | None
) -> list[np.ndarray]:
    """Year, month and day."""
    first, second, third = (np.asarray(part) for part in fields.date)
    by_name = fields.is_name
    year_first = first > 31
    unclear = ~(year_first | by_name[0] | by_name[1])
    month_first = by_name[0]
    if unclear.any() and _is_month_first(table, column, first[unclear], second[unclear], order, usual_order):
        month_first = month_first | unclear
    year = np.where(year_first, first, third)
    year = np.where(year < 100, year + np.where(year < 60, 2000, 1900), year)
    day = np.where(year_first, third, np.where(month_first, second, first))
    return [year, np.where(month_first, first, second), day]


def _is_month_first(
    table: Table,
    column: str,
    first: np.ndarray,
    second: np.ndarray,
    order: str | None,
    usual_order: str | None,
) -> bool:
    if order:
        return order == "month_first"
    if hint := re.search(r"(mm\W+dd)|dd\W+mm", column):
        return bool(hint[1])
    if max(first.max(), second.max()) > 12:
        return bool((second > 12).sum() > (first > 12).sum())
    if re.match(r"\d+\.\d+\.", table.cells[column].iloc[0]):
        return False
    if usual_order:
        return usual_order == "month_first"
    raise InputError(
        f"{table.source}: in '{table.cells[column].iloc[0]}' either the day or the month may come first. "
        "Set date_order beside the file to day_first or month_first."
    )


def _offsets(table: Table, column: str, marks: tuple[str, ...]) -> np.ndarray | None:
    if not any(marks):
        return None
    hours: dict[str, float] = {**_ABBREVIATIONS, "z": 0, "utc": 0, "gmt": 0}
    for mark in set(marks):
        if match := re.search(r"([-+])(\d\d?):?(\d\d)?$", mark):
            hours[mark] = (int(match[2]) + int(match[3] or 0) / 60) * (-1 if match[1] == "-" else 1)
    offsets = np.array([hours.get(mark, np.nan) for mark in marks])
    if np.isnan(offsets).all():
        return None  # Names like CST and IST belong to several zones.
    table.require(np.abs(offsets) <= 14, column, "lacks the zone that other rows have")
    return offsets
