"""Keys that say where the plant is and what weather it has."""

from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import AfterValidator, Field, field_validator

from hybrid_mdao.inputs.schema.base import Angle, InputFile, Length, Section


def _known_zone(zone: str) -> str:
    try:
        pd.Timestamp("2000-01-01", tz=zone)
    except (ValueError, KeyError):
        raise ValueError("unknown time zone; write UTC, an offset like +05:30, or Europe/Berlin") from None
    return zone


class WeatherFile(Section):
    file: InputFile
    """The weather file."""
    time_zone: Annotated[str, AfterValidator(_known_zone)] | None = None
    """Zone of the file's times, where it states none."""
    irradiance_timing: Literal["instant", "period_ending", "period_beginning"] | None = None
    """Whether irradiance is the value at its stamp, or the mean of the step before or after it."""


class WeatherSite(Section):
    latitude: Annotated[Angle, Field(ge=-90, le=90)] | None = None
    """Degrees north."""
    longitude: Annotated[Angle, Field(ge=-180, le=180)] | None = None
    """Degrees east."""
    altitude: Annotated[Length, Field(ge=-500, le=6000)] | None = None
    """Ground above sea level [m]."""
    weather: Annotated[list[WeatherFile], Field(min_length=1)]
    """Weather files."""

    @field_validator("weather", mode="before")
    @classmethod
    def _as_list_of_files(cls, value: Any) -> Any:
        items = value if isinstance(value, list) else [value]
        return [item if isinstance(item, dict | WeatherFile) else {"file": item} for item in items]
