"""Keys that describe a turbine and its wake."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from hybrid_mdao.data.units import STANDARD_AIR_DENSITY
from hybrid_mdao.schema.base import Fraction, InputFile, Length, Power, Section, Speed, in_unit


class TurbineSpec(Section):
    """A `curve`; an `efficiency`; the cubic formula, with `rated_speed`; or a generic `rated_power`."""

    rotor_diameter: Annotated[Length, Field(ge=1, le=500)]
    hub_height: Annotated[Length, Field(gt=0, le=500)]
    curve: InputFile | None = None
    """A table of wind speed, power and, if known, thrust coefficient (ct)."""
    power_unit: Literal["W", "kW", "MW"] | None = None
    """Of the curve, if its column does not say; by default the only one that suits the rotor."""
    rated_power: Annotated[Power, Field(gt=0, le=50)] | None = None
    cut_in: Speed | None = None
    """Speed at which the cubic formula starts [m/s]."""
    rated_speed: Speed | None = None
    """Speed at which the cubic formula reaches the rating [m/s]."""
    cut_out: Annotated[Speed, Field(gt=0, le=100)] | None = None
    """Speed from which the turbine stands still [m/s]. Without it a curve keeps its last value."""
    efficiency: Annotated[Fraction, Field(gt=0, le=16 / 27)] | None = None
    """Share of the wind's power that is taken from cut_in up to rated_speed or rated_power."""
    thrust_curve: InputFile | None = None
    """A table of wind speed and thrust coefficient (ct), if `curve` has none."""
    thrust_coefficient: Annotated[Fraction, Field(lt=1)] | None = None
    """One thrust coefficient for all speeds."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.hub_height <= self.rotor_diameter / 2:
            raise ValueError(
                "the blades would hit the ground; hub_height must exceed half the rotor_diameter"
            )
        if self.thrust_curve and self.thrust_coefficient is not None:
            raise ValueError("give thrust_curve or thrust_coefficient, not both")
        cubic = self.cut_in, self.rated_speed, self.cut_out
        if self.curve:
            for key in ("rated_power", "cut_in", "rated_speed", "efficiency"):
                if getattr(self, key) is not None:
                    raise ValueError(f"the curve fixes {key}; remove one of the two")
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
            * self.rotor_diameter**2
        )

    @property
    def efficient_up_to(self) -> float:
        """The rated speed [m/s] of a turbine with an `efficiency`."""
        return self.rated_speed or ((self.rated_power or 0.0) / self.megawatts_per_cubed_speed) ** (1 / 3)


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
    turbulence_intensity: Annotated[float, in_unit(""), Field(gt=0, le=0.6)] | None = None
    """Ambient turbulence intensity; by default 0.1."""
    min_spacing: Annotated[Length, Field(gt=0)] | None = None
    """Least distance between turbines [m]; by default two rotor diameters."""
