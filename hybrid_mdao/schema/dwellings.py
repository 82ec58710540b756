"""Keys for the dwellings near a wind farm, and for the limits that protect them."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hybrid_mdao.schema.base import Fraction, Hours, InputFile, Length, Number, Section, in_unit
from hybrid_mdao.schema.selection import Selection

ReceiverHeight = Annotated[Length, Field(ge=0, le=100)]


class _Limited(Section):
    @model_validator(mode="before")
    @classmethod
    def _from_limit(cls, data: Any) -> Any:
        return {"limit": data} if isinstance(data, int | float | str) else data


class NoiseRule(_Limited):
    limit: Annotated[float, in_unit("dB(A)"), Field(ge=10, le=100)] | None = None
    """Highest sound level at a dwelling [dB(A)]; by default the level is only reported."""
    receiver_height: ReceiverHeight = 4.0
    """Height at which the level is taken [m]."""
    ground_factor: Fraction = 0.5
    """From 0 for hard ground to 1 for porous ground."""
    temperature: Annotated[Number, Field(ge=-30, le=50)] = 10.0
    """Air temperature [degC], for the absorption of sound."""
    humidity: Annotated[Fraction, Field(ge=0.05)] = 0.7
    """Relative humidity, for the absorption of sound."""


class FlickerRule(_Limited):
    limit: Hours | None = None
    """Most hours of shadow flicker per year at a dwelling, in the worst case; by default they are reported.
    """
    receiver_height: ReceiverHeight = 2.0
    """Height of the window [m]."""
    reach: Annotated[Length, Field(gt=0)] | None = None
    """Distance beyond which a turbine's shadow does not count [m]; by default ten rotor diameters."""


class Dwellings(Section):
    file: InputFile | None = None
    """A table of x and y, or of longitude and latitude; or a map with points."""
    select: Selection | None = None
    """Which of the file's points to take: a name, in which * stands for any letters, or {attribute: name}."""
    points: Annotated[list[tuple[Number, Number]], Field(min_length=1)] | None = None
    """In place of a file: [x, y] pairs, in the boundary's coordinates."""
    setback: Annotated[Length, Field(ge=0, le=1e5)] = 0.0
    """Least distance from a tower to a dwelling [m]."""
    noise: NoiseRule | None = None
    """Noise by ISO 9613-2. Each turbine type needs its sound_power."""
    flicker: FlickerRule | None = None
    """Shadow flicker. The site needs a position on Earth."""

    @model_validator(mode="before")
    @classmethod
    def _from_file(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str | Path) else data

    @model_validator(mode="after")
    def _has_positions(self) -> Self:
        if (self.file is None) == (self.points is None):
            raise ValueError("give either file or points")
        if self.select is not None and self.file is None:
            raise ValueError("select picks points of a file; remove it")
        return self


class InhabitedSite(Section):
    dwellings: Dwellings | None = None
    """Houses near the turbines, with the setback, noise and shadow flicker that they may have."""


class EdgeSetback(Section):
    edge_setback: Annotated[Length, Field(ge=0, le=1e5)] = 0.0
    """Least distance from a tower to the site's boundary [m]."""
