"""Time zones, as people write them."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

_OFFSET = re.compile(r"(?:utc|gmt)?\s*([-+]?)(\d{1,2})(?::?(\d\d)|(\.\d+))?")


def offset_name(hours: float) -> str:
    minutes = round(abs(hours) * 60)
    return f"{'-' if hours < 0 else '+'}{minutes // 60:02}:{minutes % 60:02}" if minutes else "UTC"


def zone_name(value: object) -> str:
    """The usual spelling of a zone's name, or of an offset east of UTC such as -6 or UTC+5:30."""
    text = str(value).strip().lower()
    if text in ("utc", "gmt", "z"):
        return "UTC"
    if (hours := _offset_hours(text)) is not None:
        return offset_name(hours)
    if text not in _zone_names():
        raise ValueError("unknown time zone; write UTC, an offset like +05:30, or Europe/Berlin")
    return _zone_names()[text]


def zone_of(name: str) -> tzinfo:
    """The zone that has a `zone_name`."""
    hours = 0.0 if name == "UTC" else _offset_hours(name)
    return ZoneInfo(name) if hours is None else fixed_zone(hours)


def hours_ahead(offset: str) -> float | None:
    """Of an offset like UTC+5:30; None if it is none."""
    return 0.0 if offset.lower() in ("utc", "gmt") else _offset_hours(offset.lower())


def standard_offset_of(zone: str, date: str) -> float | None:
    """Hours that a named zone's standard time is ahead of UTC in the year of a date; None if unknown."""
    name = _zone_names().get(zone.strip().lower()) if "/" in zone else None
    if name is None:
        return None
    year = re.search(r"(19|20)\d\d", date)
    # The lesser of two seasons, because Ireland calls its summer time standard.
    seasons = (datetime(int(year[0]) if year else 2020, month, 15, tzinfo=ZoneInfo(name)) for month in (1, 7))
    return min((time.utcoffset() or timedelta()) / timedelta(hours=1) for time in seasons)


def fixed_zone(hours: float) -> tzinfo:
    return timezone(timedelta(minutes=round(60 * hours)))


def _offset_hours(text: str) -> float | None:
    match = _OFFSET.fullmatch(text)
    if not match or int(match[3] or 0) > 59:
        return None
    hours = int(match[2]) + int(match[3] or 0) / 60 + float(match[4] or 0)
    return None if hours > 14 else -hours if match[1] == "-" else hours


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}
