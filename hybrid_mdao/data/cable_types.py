"""The cables that a plant may use."""

from typing import NamedTuple

import numpy as np


class CableTypes(NamedTuple):
    """Three-phase cables of one `voltage` [kV] between lines, with an entry for each type.

    Args:
        section: [mm2].
        current: The rated current [A].
        resistance: Of each conductor [ohm/km].
        price: Per metre.
    """

    voltage: float
    power_factor: float
    section: np.ndarray
    current: np.ndarray
    resistance: np.ndarray
    price: np.ndarray

    @property
    def rating(self) -> np.ndarray:
        """[MW]."""
        return np.sqrt(3) * self.voltage * self.current / 1e3 * self.power_factor

    @property
    def loss_per_metre(self) -> np.ndarray:
        """The loss [MW] in one metre that carries 1 MW. It grows with the square of the power."""
        return self.resistance / 1e3 / (self.voltage * self.power_factor) ** 2

    def cheapest_for(self, load: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each load [MW], the type and the number of circuits: one, wherever one can carry it."""
        circuits = np.maximum(np.ceil(load / self.rating.max() - 1e-9), 1)
        fits = self.rating * (1 + 1e-9) >= (load / circuits)[:, None]
        return np.where(fits, self.price, np.inf).argmin(axis=1), circuits
