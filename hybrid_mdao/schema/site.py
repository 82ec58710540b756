"""Keys that say where the plant is and what weather it has."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from hybrid_mdao.schema.base import Angle, Length, Section, in_unit
from hybrid_mdao.schema.series import SeriesFile


class WeatherFile(SeriesFile):
    irradiance_timing: Literal["instant", "period_ending", "period_beginning"] | None = None
    """Whether a row holds the values at its stamp, or the means of the step before or after it."""


class WeatherSite(Section):
    latitude: Annotated[Angle, Field(ge=-90, le=90)] | None = None
    """Degrees north; by default as the weather files say."""
    longitude: Annotated[Angle, Field(ge=-180, le=180)] | None = None
    """Degrees east; by default as the weather files say."""
    altitude: Annotated[Length, Field(ge=-500, le=6000)] | None = None
    """Ground above sea level [m]; by default as the weather files say."""
    utc_offset: Annotated[float, in_unit("h"), Field(ge=-12, le=14)] | None = None
    """Hours that local standard time is ahead of UTC; by default from the files or the longitude."""
    weather: Annotated[list[WeatherFile], Field(min_length=1)]
    """Weather files: other quantities for the same time, or the same quantities for other years."""

    @field_validator("weather", mode="before")
    @classmethod
    def _as_list_of_files(cls, value: Any) -> Any:
        items = value if isinstance(value, list | tuple) else [value]
        return [item if isinstance(item, dict | WeatherFile) else {"file": item} for item in items]
