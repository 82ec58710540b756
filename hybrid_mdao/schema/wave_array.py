"""The case of a wave energy array. Defaults are those of Sharp et al., in USD."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from hybrid_mdao.schema.base import (
    Angle,
    Case,
    Count,
    Fraction,
    InputFile,
    Length,
    Number,
    Section,
    in_unit,
)
from hybrid_mdao.schema.boundary import BoundedSite
from hybrid_mdao.schema.layout import ArrayOptimize, Placement
from hybrid_mdao.schema.money import Money

Frequency = Annotated[float, in_unit("Hz"), Field(gt=0, le=5)]
MOST_DEVICES = 200


class SeaState(Section):
    """A long-crested Bretschneider sea."""

    significant_height: Annotated[Length, Field(gt=0, le=30)]
    """Significant wave height [m]."""
    modal_frequency: Frequency
    """Of the spectrum's peak [Hz]."""
    direction: Angle
    """Where the waves come from [deg, clockwise from north]."""
    probability: Fraction = 1.0
    """Share of the time."""


class WaveSite(BoundedSite):
    water_depth: Annotated[Length, Field(gt=0)]
    """Depth of the sea [m]."""
    sea_state: Annotated[list[SeaState], Field(min_length=1)] | None = None
    """One sea state, or a list of them."""
    sea_table: InputFile | None = None
    """A table of sea states; a peak_period column may stand for modal_frequency."""

    @model_validator(mode="before")
    @classmethod
    def _one_as_a_list(cls, data: Any) -> Any:
        single = isinstance(data, dict) and isinstance(data.get("sea_state"), dict)
        return {**data, "sea_state": [data["sea_state"]]} if single else data

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.sea_state is None) == (self.sea_table is None):
            raise ValueError("give either sea_state or sea_table")
        return self


class Frequencies(Section):
    start: Frequency | None = None
    """[Hz]; by default 0.7 times the lowest modal frequency."""
    stop: Frequency | None = None
    """[Hz]; by default 2.5 times the highest modal frequency."""
    step: Frequency | None = None
    """[Hz]; by default a twentieth of the lowest modal frequency. A search exploits a coarser one."""


class Wave(Section):
    radius: Annotated[Length, Field(gt=0, le=50)] = 1.0
    """Of each cylinder [m]."""
    draft: Annotated[Length, Field(gt=0)] = 1.0
    """How deep it floats [m]."""
    pto_damping: Annotated[Number, Field(gt=0)] = 7533.75
    """Of the linear power take-off [N s/m]; the default is that of McNatt's mwave example."""
    min_spacing: Annotated[Length, Field(gt=0)] | None = None
    """Least distance between centres [m]; by default six radii."""
    frequencies: Frequencies = Frequencies()
    """At which the spectrum is summed."""


class WaveCosts(Section):
    first_device_cost: Money = 3e7
    """The array costs this times the number of devices to the power `exponent`."""
    exponent: Annotated[Number, Field(ge=0, le=2)] = 0.6735
    """See first_device_cost."""

    def of(self, n_devices: int) -> float:
        return self.first_device_cost * n_devices**self.exponent


class WaveDesign(Placement):
    n_devices: Annotated[Count, Field(ge=1, le=MOST_DEVICES)] | None = None
    """Number of devices; by default as many as the layout has."""


class WaveArrayCase(Case):
    study: Literal["wave_array"] = "wave_array"
    currency: str = "USD"
    """Label for money. Nothing is converted."""
    site: WaveSite
    wave: Wave = Wave()
    costs: WaveCosts = WaveCosts()
    design: WaveDesign = WaveDesign()
    optimize: ArrayOptimize | None = None

    @model_validator(mode="after")
    def _devices_float_apart(self) -> Self:
        wave = self.wave
        if wave.min_spacing and wave.min_spacing <= 2 * wave.radius:
            raise ValueError("wave.min_spacing lets devices overlap; it must exceed twice wave.radius")
        return self
