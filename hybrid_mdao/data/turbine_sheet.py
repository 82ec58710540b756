"""What a turbine's file says of it."""

from dataclasses import dataclass

from hybrid_mdao.data.speed_table import SpeedTable

JUST_ABOVE = 1e-5
"""Added to the last speed at which a turbine runs [m/s], this gives the speed from which it stands still."""


@dataclass(frozen=True, eq=False)
class TurbineSheet:
    """Lengths are in m, speeds in m/s and power in MW. None is what the file does not say.

    Args:
        cut_out: The speed from which the turbine stands still.
        rated_speed: With no `power`, where the cubic formula reaches the rating.
        idle_thrust: The thrust coefficient below cut-in and from cut-out on.
    """

    format: str
    rotor_diameter: float
    hub_height: float | None
    power: SpeedTable | None
    thrust: SpeedTable | None
    rated_power: float | None = None
    cut_in: float | None = None
    cut_out: float | None = None
    rated_speed: float | None = None
    idle_thrust: float = 0.0
