"""What a wake model is given, and what it must answer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array


class Wake(NamedTuple):
    """One turbine and the points behind it. All arrays broadcast against each other."""

    downwind: Array
    """Distance behind the turbine [m], always positive."""
    crosswind: Array
    """Distance to the side [m]."""
    diameter: Array
    thrust: Array
    """The turbine's thrust coefficient."""
    inflow: Array
    """Wind speed at the turbine [m/s]."""
    turbulence: Array
    """Turbulence intensity at the turbine."""
    free_speed: Array
    ambient_turbulence: Array


@dataclass(frozen=True)
class WakeModel(ABC):
    """Subclass this as a frozen dataclass, whose fields are the model's parameters."""

    @abstractmethod
    def deficit(self, wake: Wake) -> Array:
        """Loss of speed [m/s]. Deficits add as the root of the sum of squares."""

    def added_turbulence(self, wake: Wake) -> Array:
        """Rise in turbulence intensity. Rises add linearly."""
        return jnp.zeros(())
