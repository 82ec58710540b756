"""Keys that describe PV rows on the ground, and the turbines' shadows on them.

Defaults are those of Tripp et al. (hybrid wind and solar site optimization) and of PVWatts (Dobos 2014).
"""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from hybrid_mdao.inputs.schema.base import Count, Fraction, Length, Loss, Number, Power, Section
from hybrid_mdao.inputs.schema.plant import Efficiency, Tracking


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
