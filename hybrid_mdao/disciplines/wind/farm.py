"""The `wind` block of a study that places turbines, with its files read and its wake model found."""

from dataclasses import dataclass
from typing import Any

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.disciplines.wind.siting import PLAIN, Siting
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.schema.codesign import CodesignWind
from hybrid_mdao.schema.wind_layout import LayoutWind


@dataclass(frozen=True, eq=False)
class Farm:
    settings: LayoutWind | CodesignWind
    turbine: Turbine
    wake: WakeModel
    turbulence_intensity: float
    min_spacing: float
    siting: Siting = PLAIN

    @property
    def uses_hub_alone(self) -> bool:
        return len(self.wake.rotor_points()[1]) == 1

    def options(self) -> dict[str, Any]:
        """Those that FarmEnergy and FarmSeries share."""
        return {
            "turbine": self.turbine,
            "siting": self.siting,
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


def turbine_spacing(given: float | None, rotor_diameter: float) -> float:
    """The least distance between turbines [m]: wind.min_spacing, or else two rotor diameters."""
    if given and given < rotor_diameter:
        raise InputError(
            f"wind.min_spacing is {given:g} m, so rotors of {rotor_diameter:.0f} m would overlap. "
            "Give it in metres, and at least one diameter."
        )
    return given or 2 * rotor_diameter
