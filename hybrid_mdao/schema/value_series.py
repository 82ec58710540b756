"""The three ways to give a price or a power over time: a number, a daily pattern or a file."""

import re
from pathlib import Path
from typing import Annotated, Any, Generic, TypeVar

import pandas as pd
from pydantic import (
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    TypeAdapter,
    ValidationInfo,
    field_validator,
)

from hybrid_mdao.schema.base import InputFile, Number, Power, Section
from hybrid_mdao.schema.money import MarketPrice
from hybrid_mdao.schema.series import SeriesFile, TimeZone

_MINUTES_PER_DAY = 24 * 60
Value = TypeVar("Value")


def minute_of_day(time: object) -> int:
    """The minute at which an hour (17), a time (17:30) or a span (17:30 - 21:00) starts."""
    match = re.fullmatch(r"(\d\d?)(?::([0-5]\d)(?::00)?)?(\s*[-\u2013]\s*[\d:]+)?", str(time).strip())
    if not match or int(match[1]) > 23:
        raise ValueError(f"'{time}' is not a time of day; write an hour from 0 to 23, or a time like 17:30")
    return 60 * int(match[1]) + int(match[2] or 0)


def _require_whole_day(times: list[object]) -> None:
    """Refuse spans like 06:00 - 10:00 that leave a part of the day out, or that overlap."""
    spans = sorted((minute_of_day(time), str(time)) for time in times)
    faults = []
    for (start, span), (following, _) in zip(spans, spans[1:] + spans[:1], strict=True):
        if end := re.search(r"[-\u2013]\s*(\d\d?)(?::(\d\d))?", span):
            length = (60 * int(end[1]) + int(end[2] or 0) - start) % _MINUTES_PER_DAY
            gap = (following - start) % _MINUTES_PER_DAY - length
            # An end may name the last minute of its span, or the last hour.
            if gap % _MINUTES_PER_DAY not in (0, 1 if end[2] else 60):
                if gap < 0 and len(spans) > 1:
                    raise ValueError(f"the period {span} overlaps the next; end it where that one starts")
                faults.append(
                    f"{int(end[1]):02}:{end[2] or '00'} to {following // 60:02}:{following % 60:02}"
                )
    if faults:
        raise ValueError(f"there is no value from {' or from '.join(faults)}; cover the whole day")


class DailyValues(Section, Generic[Value]):
    # pydantic would spend a second searching the call stack for the source of each DailyValues[...].
    model_config = ConfigDict(use_attribute_docstrings=False)

    time_of_day: dict[str, Value] = Field(
        min_length=1,
        description="Each value by the time from which it holds, or a list of values in equal steps from "
        "midnight.",
    )
    time_zone: TimeZone | None = Field(
        default=None, description="The clock of those times; by default the site's standard time."
    )

    @field_validator("time_of_day", mode="before")
    @classmethod
    def _by_clock_time(cls, value: Any) -> Any:
        if isinstance(value, list):
            if len(value) not in (24, 48, 96):
                raise ValueError(f"list 24, 48 or 96 values, not {len(value)}, or give each with its time")
            minutes, prices = list(range(0, _MINUTES_PER_DAY, _MINUTES_PER_DAY // len(value))), value
        elif isinstance(value, dict):
            minutes, prices = [minute_of_day(time) for time in value], list(value.values())
            if len(set(minutes)) == len(minutes):
                _require_whole_day(list(value))
        else:
            return value
        if len(set(minutes)) < len(minutes):
            raise ValueError("a time of day is given twice; keep one")
        return {f"{m // 60:02}:{m % 60:02}": price for m, price in zip(minutes, prices, strict=True)}


class ValueFile(SeriesFile):
    file: InputFile | Annotated[list[InputFile], Field(min_length=1)]  # type: ignore[assignment]
    """The file, or several that follow one another; in Python, also a DataFrame."""
    column: str | None = None
    """The column to read; by default the only one that fits."""
    scale: Number = 1.0
    """Factor on every value."""

    @field_validator("file", mode="wrap")
    @classmethod
    def _one_or_several(cls, value: Any, _: Any, info: ValidationInfo) -> Any:
        """Checked as one kind, so that a wrong name gets one message."""
        kind: Any = Annotated[list[InputFile], Field(min_length=1)] if isinstance(value, list) else InputFile
        return TypeAdapter(kind).validate_python(value, context=info.context)

    @property
    def files(self) -> list[Path]:
        return self.file if isinstance(self.file, list) else [self.file]


def _from_short_forms(value: Any) -> Any:
    is_name = isinstance(value, str) and re.search(r"\.[a-zA-Z]\w+$|^[^\d\s+-]\D", value)
    if is_name or isinstance(value, Path | pd.DataFrame | pd.Series):
        return {"file": value}
    return {"time_of_day": value} if isinstance(value, list) else value


def _kind(value: Any) -> str:
    if isinstance(value, DailyValues) or (isinstance(value, dict) and "time_of_day" in value):
        return "daily"
    return "series" if isinstance(value, dict | ValueFile) else "constant"


class DailyPrices(DailyValues[MarketPrice]):
    pass


class DailyPower(DailyValues[Power]):
    pass


_File = Annotated[ValueFile, Tag("series")]
Prices = Annotated[
    Annotated[MarketPrice, Tag("constant")] | Annotated[DailyPrices, Tag("daily")] | _File,
    Discriminator(_kind),
    BeforeValidator(_from_short_forms),
]
PowerSeries = Annotated[
    Annotated[Power, Tag("constant")] | Annotated[DailyPower, Tag("daily")] | _File,
    Discriminator(_kind),
    BeforeValidator(_from_short_forms),
]
Series = float | DailyValues[Any] | ValueFile
