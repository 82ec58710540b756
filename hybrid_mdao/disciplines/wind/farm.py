"""The `wind` block of a study that places turbines, with its files read and its wake model found."""

from dataclasses import dataclass
from typing import Any

from hybrid_mdao.disciplines.wind.turbine import ThrustFromPower, Turbine
from hybrid_mdao.disciplines.wind.turbine_choice import load_turbine, rated_power
from hybrid_mdao.disciplines.wind.wakes.catalog import turbulence_for, wake_model
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.errors import InputError
from hybrid_mdao.inputs.case_errors import checked
from hybrid_mdao.inputs.schema.wind_layout import LayoutWind
from hybrid_mdao.notes import assume


@dataclass(frozen=True, eq=False)
class Farm:
    settings: LayoutWind
    turbine: Turbine
    wake: WakeModel
    turbulence_intensity: float

    @classmethod
    def of(cls, wind: "Farm | LayoutWind | dict[str, Any]") -> "Farm":
        if isinstance(wind, Farm):
            return wind
        wind = checked(LayoutWind, wind, "wind")
        turbine, wake = load_turbine(wind.turbine), wake_model(wind.wake)
        require_clear_rotors(wind.min_spacing, turbine.rotor_diameter)
        if isinstance(turbine.thrust, ThrustFromPower) and not wake.speed_independent:
            assume("No thrust is given, so it is estimated from the power curve.")
        return cls(wind, turbine, wake, turbulence_for(wind, wake))

    @property
    def min_spacing(self) -> float:
        return self.settings.min_spacing or 2 * self.turbine.rotor_diameter

    @property
    def uses_hub_alone(self) -> bool:
        return len(self.wake.rotor_points()[1]) == 1

    def options(self) -> dict[str, Any]:
        """Those that FarmEnergy and FarmSeries share."""
        return {
            "turbine": self.turbine,
            "wake": self.wake,
            "turbulence_intensity": self.turbulence_intensity,
            "shear_exponent": self.settings.shear_exponent or 0.0,
            "loss": self.settings.loss,
        }

    def describe(self, count: int) -> dict[str, Any]:
        turbines = {
            "number": count,
            "rating [MW]": rated_power(self.turbine),
            "spacing [m]": self.min_spacing,
        }
        return {"turbines": turbines, "wake": repr(self.wake)}


def require_clear_rotors(min_spacing: float | None, rotor_diameter: float) -> None:
    if min_spacing and min_spacing < rotor_diameter:
        raise InputError(
            f"wind.min_spacing is {min_spacing:g} m, so rotors of {rotor_diameter:.0f} m would overlap. "
            "Give it in metres, and at least one diameter."
        )
