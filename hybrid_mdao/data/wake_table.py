"""A farm's wake loss by specific power, turbine count, density and wind speed."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class WakeTable:
    """The share of farm power lost, on a full grid over the four axes in the order given here."""

    source: str
    specific_power: np.ndarray
    n_turbines: np.ndarray
    wind_density: np.ndarray
    wind_speed: np.ndarray
    loss: np.ndarray

    def fault_of(self, name: str, value: float) -> str | None:
        """What is wrong with a value of one of the design's axes that lies outside the table."""
        nodes = getattr(self, name)
        lowest = 0 if name == "n_turbines" else nodes[0]
        # A finite difference may step a little over the edge, where the last value holds.
        margin = 1e-7 * nodes[-1] + 1e-5
        if lowest - margin <= value <= nodes[-1] + margin:
            return None
        return (
            f"{name} = {value:g} is outside {self.source}, which covers {lowest:g} to {nodes[-1]:g}. "
            "Keep it in that range, or give a wider table as wind.wake_table."
        )
