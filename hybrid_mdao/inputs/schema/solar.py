"""Keys that describe PV rows on the ground, and the turbines' shadows on them.

Defaults are those of Tripp et al. (hybrid wind and solar site optimization) and of PVWatts (Dobos 2014).
"""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator

from hybrid_mdao.inputs.schema.base import Angle, Count, Fraction, Length, Loss, Number, Power, Section
from hybrid_mdao.inputs.schema.plant import Efficiency, Tracking

Tilt = Annotated[
    Annotated[Angle, Field(ge=0, le=90)] | None,
    Field(description="Slope [deg] of the panels, by default the latitude; or of the tracker axis, else 0."),
]
Azimuth = Annotated[
    Annotated[Angle, Field(ge=-180, le=540)] | None,
    Field(description="Direction the panels face [deg, clockwise from north]; by default the equator."),
]


class Oriented(Section):
    """A design that has a `tilt` and an `azimuth`."""

    def oriented(self, latitude: float, tracking: bool) -> Self:
        """This design with the tilt and azimuth that suit the site, where it gives none."""
        usual = {"tilt": 0.0 if tracking else abs(latitude), "azimuth": 180.0 if latitude >= 0 else 0.0}
        return self.model_copy(update={key: usual[key] for key in usual if getattr(self, key) is None})


class StringMismatch(Section):
    modules: Annotated[Count, Field(ge=2, le=60)] = 10
    """Modules in series, side by side along a row."""


class FlickerSettings(Section):
    shaded_light: Loss = 0.1
    """Share of its light that a module keeps in a turbine's shadow."""
    string_mismatch: StringMismatch | None = None
    """True or {modules: ...} counts what a shaded module costs its string, through its bypass diodes."""
    reach: Annotated[Length, Field(ge=10, le=20_000)] | None = None
    """How far east, west, north and south shadows are followed [m]; by default ten tip heights."""

    @field_validator("string_mismatch", mode="before")
    @classmethod
    def _from_switch(cls, value: Any) -> Any:
        return ({} if value else None) if isinstance(value, bool) else value


class Module(Section):
    power: Annotated[Power, Field(ge=1e-5, le=1e-2)] = 321e-6
    """Rating of one module [MW]; it may be written as '321 W'."""
    width: Annotated[Length, Field(ge=0.2, le=20)] = 1.488
    """Its side across the row [m]. The rows' pitch is this over the ground coverage ratio."""
    length: Annotated[Length, Field(ge=0.2, le=20)] = 0.992
    """Its side along the row [m]."""


class PVWattsSolar(Section):
    model: Literal["pvwatts"] = "pvwatts"
    """The PV model."""
    tracking: Tracking | None = None
    """Single-axis trackers; by default the panels are fixed."""
    loss: Loss = 0.14
    """DC loss to everything but shade, reflection and heat."""
    inverter_efficiency: Annotated[Efficiency, Field(ge=0.5, le=0.995)] = 0.96
    """Nominal efficiency of the inverters."""
    temperature_coefficient: Annotated[Number, Field(ge=-0.02, le=0)] = -0.0037
    """Relative change of DC power for each kelvin of cell temperature."""
    albedo: Fraction = 0.2
    """Reflectance of the ground."""
    module: Module = Module()
    """Rating and size of one module, which fix the land that the rows take."""
    flicker: FlickerSettings = FlickerSettings()
    """The turbines' shadows on the panels."""
    setback: Annotated[Length, Field(gt=0)] | None = None
    """Least distance from a turbine to the panels [m]; by default wind.min_spacing."""
