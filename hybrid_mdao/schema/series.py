"""Keys that say how to read a file with a time series."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from hybrid_mdao.data.zones import zone_name
from hybrid_mdao.schema.base import InputFile, Section
from hybrid_mdao.schema.selection import Selection

TimeZone = Annotated[str, BeforeValidator(zone_name)]


class SeriesFile(Section):
    file: InputFile
    """The file; in Python, also a DataFrame."""
    time_zone: TimeZone | None = None
    """Zone of the file's times: UTC, an offset like +05:30, or a name like Europe/Berlin."""
    date_order: Literal["day_first", "month_first"] | None = None
    """How to read a date like 01/02/2024, where the file does not show it."""
    columns: dict[str, str] = Field(default_factory=dict)
    """New names for the file's columns, such as {V1: wind_speed_100m (km/h), Zeit: time, V2: ignore}."""
    select: Selection | None = None
    """The node or area to read from a file of several: its name, or {column: name}."""
    sheet: str | None = Field(default=None, coerce_numbers_to_str=True)
    """The sheet of a workbook; by default the first visible one that holds a table."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where a file does not show whether 1.250 is 1.25 or 1250."""
