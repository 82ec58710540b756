"""Keys that describe a turbine and its wake."""

import math
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from hybrid_mdao.data.units import STANDARD_AIR_DENSITY
from hybrid_mdao.schema.base import Fraction, InputFile, Length, Power, Section, Speed, in_unit
from hybrid_mdao.schema.money import PerPower

_FILE_ENDINGS = (".wtg", ".yaml", ".yml", ".xml", ".csv", ".xlsx", ".txt")


class TurbineSpec(Section):
    """A `file`; a `reference` turbine; a `curve`; an `efficiency`; the cubic formula; or a generic rating."""

    file: InputFile | None = None
    """A turbine of WAsP (.wtg), FLORIS or windIO."""
    reference: str | None = None
    """The name of an open reference turbine; `hybrid-mdao check turbines` lists them."""
    rotor_diameter: Annotated[Length, Field(ge=1, le=500)] | None = None
    hub_height: Annotated[Length, Field(gt=0, le=500)] | None = None
    curve: InputFile | None = None
    """A table of wind speed, power and, if known, thrust coefficient (ct)."""
    power_unit: Literal["W", "kW", "MW"] | None = None
    """Of the curve, if its column does not say; by default the only one that suits the rotor."""
    rated_power: Annotated[Power, Field(gt=0, le=50)] | None = None
    """The rating [MW], at which a curve is capped."""
    cut_in: Speed | None = None
    """Speed below which the turbine stands still [m/s]; by default the first of a curve."""
    rated_speed: Speed | None = None
    """Speed at which the cubic formula reaches the rating [m/s]."""
    cut_out: Annotated[Speed, Field(gt=0, le=100)] | None = None
    """Speed from which the turbine stands still [m/s]. Without it, a curve keeps its last value in a rose."""
    efficiency: Annotated[Fraction, Field(gt=0, le=16 / 27)] | None = None
    """Share of the wind's power that is taken from cut_in up to rated_speed or rated_power."""
    thrust_curve: InputFile | None = None
    """A table of wind speed and thrust coefficient (ct), if `curve` has none."""
    thrust_coefficient: Annotated[Fraction, Field(lt=1)] | None = None
    """One thrust coefficient for all speeds."""
    sound_power: InputFile | None = None
    """A table of frequency and A-weighted sound_power [dB] in the octaves from 63 to 8000 Hz, when loudest.
    """
    price: PerPower | None = None
    """Of this type per MW, in place of costs.wind_turbine_cost."""

    @model_validator(mode="before")
    @classmethod
    def _from_file_or_name(cls, data: Any) -> Any:
        if not isinstance(data, str | Path):
            return data
        is_file = isinstance(data, Path) or data.lower().endswith(_FILE_ENDINGS)
        return {"file" if is_file else "reference": data}

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        sources = [key for key in ("file", "reference", "curve") if getattr(self, key)]
        if len(sources) > 1:
            raise ValueError(f"give {sources[0]} or {sources[1]}, not both")
        for key in () if self.file or self.reference else ("rotor_diameter", "hub_height"):
            if getattr(self, key) is None:
                raise ValueError(
                    f"{key} is missing; add it, or name a turbine's `file` or a `reference` turbine"
                )
        if self.hub_height and self.rotor_diameter and self.hub_height <= self.rotor_diameter / 2:
            raise ValueError(
                "the blades would hit the ground; hub_height must exceed half the rotor_diameter"
            )
        if self.thrust_curve and self.thrust_coefficient is not None:
            raise ValueError("give thrust_curve or thrust_coefficient, not both")
        cubic = self.cut_in, self.rated_speed, self.cut_out
        if sources:
            for key in ("rated_speed", "efficiency", *(() if self.curve else ("power_unit",))):
                if getattr(self, key) is not None:
                    raise ValueError(f"the {sources[0]} fixes {key}; remove one of the two")
            if self.cut_in and self.cut_out and self.cut_in >= self.cut_out:
                raise ValueError("cut_in must be below cut_out")
        elif self.power_unit:
            raise ValueError("power_unit belongs to a curve; write the rating as, say, '3350 kW'")
        elif self.efficiency:
            if (self.rated_speed is None) == (self.rated_power is None):
                raise ValueError("the efficiency ties rated_speed to rated_power; give exactly one of them")
            if self.cut_in is None or not self.cut_in < self.efficient_up_to < (self.cut_out or 0):
                raise ValueError(f"give a cut_in below and a cut_out above {self.efficient_up_to:.4g} m/s")
        elif self.rated_power is None:
            raise ValueError("give a curve, or a rated_power")
        elif cubic != (None, None, None):
            if self.cut_in is None or self.rated_speed is None or self.cut_out is None:
                raise ValueError("give all of cut_in, rated_speed and cut_out, or none for a generic turbine")
            if not self.cut_in < self.rated_speed < self.cut_out:
                raise ValueError("cut_in, rated_speed and cut_out must rise in that order")
        return self

    @property
    def megawatts_per_cubed_speed(self) -> float:
        """Of a turbine with an `efficiency`, in standard air."""
        return (
            1e-6
            * (self.efficiency or 0.0)
            * 0.5
            * STANDARD_AIR_DENSITY
            * math.pi
            / 4
            * (self.rotor_diameter or 0.0) ** 2
        )

    @property
    def efficient_up_to(self) -> float:
        """The rated speed [m/s] of a turbine with an `efficiency`."""
        return self.rated_speed or ((self.rated_power or 0.0) / self.megawatts_per_cubed_speed) ** (1 / 3)


class TurbineTypes(Section):
    """For the `wind` block of every study that can have real turbines."""

    turbine: TurbineSpec | None = None
    """The turbine: its keys, its file, or the name of a reference turbine."""
    turbines: dict[str, TurbineSpec] = Field(default_factory=dict)
    """Turbine types by name, for design.turbine, a layout's column `type` and site.neighbours."""

    @field_validator("turbines", mode="before")
    @classmethod
    def _names_as_text(cls, types: Any) -> Any:
        if not isinstance(types, dict):
            return types
        if "turbine" in types:
            raise ValueError("the name 'turbine' stands for wind.turbine; choose another")
        return {str(name): keys for name, keys in types.items()}


class WakeChoice(Section):
    """A wake model's name; the other keys are that model's settings."""

    model_config = ConfigDict(extra="allow")

    model: str = "bastankhah2014"
    """Name of the wake model."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return {"model": data} if isinstance(data, str) else data


class WakeSettings(Section):
    """For the `wind` block of every study that places turbines."""

    wake: WakeChoice = WakeChoice()
    """The wake model and its settings."""
    compare_wakes: Annotated[list[WakeChoice], Field(max_length=20)] = Field(default_factory=list)
    """Other wake models, under which the result also gives its layout's energy."""
    turbulence_intensity: Annotated[float, in_unit(""), Field(gt=0, le=0.6)] | None = None
    """Ambient turbulence intensity; by default 0.1."""
    min_spacing: Annotated[Length, Field(gt=0)] | None = None
    """Least distance between turbines [m]; by default two rotor diameters."""
