"""What a wake model is given, and what it must answer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import inf
from typing import ClassVar, Literal, NamedTuple

import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.numerics import safe_sqrt

Combination = Literal["squares", "linear", "largest"]


class Wake(NamedTuple):
    """One turbine and points behind it. All arrays broadcast against each other."""

    downwind: Array
    """Distance behind the turbine [m], always positive."""
    crosswind: Array
    """Distance to the side [m]."""
    vertical: Array
    """Height above the hub [m]."""
    rotor_diameter: Array
    hub_height: Array
    thrust: Array
    """The turbine's thrust coefficient."""
    inflow: Array
    """Wind speed at the turbine [m/s]."""
    turbulence: Array
    """Turbulence intensity at the turbine."""
    free_speed: Array
    """Wind speed at the turbine if there were no wakes [m/s]."""
    ambient_turbulence: Array
    receiver_diameter: Array | None = None
    """Of the rotor that the wake meets [m]; None if that is the turbine's own."""
    receiver_free_speed: Array | None = None
    """Wind speed at that rotor if there were no wakes [m/s]; None if that is `free_speed`."""

    @property
    def receiver_radius(self) -> Array:
        """Of the rotor that the wake meets [m]."""
        return (self.rotor_diameter if self.receiver_diameter is None else self.receiver_diameter) / 2

    @property
    def radius(self) -> Array:
        """Distance from the wake's axis [m]."""
        # A single height means that all hubs are level, and spares the root.
        return safe_sqrt(self.radius_squared) if jnp.ndim(self.vertical) else jnp.abs(self.crosswind)

    @property
    def radius_squared(self) -> Array:
        """Squared distance from the wake's axis [m2]."""
        return self.crosswind**2 + self.vertical**2


class Cone(NamedTuple):
    """Outside it, a built-in model's wake is too faint to count. Lengths in m."""

    radius: Array
    """At the turbine."""
    opening: Array | float
    """Growth of the radius with distance."""
    length: Array | float = inf


@dataclass(frozen=True)
class WakeModel(ABC):
    """Subclass this as a frozen dataclass, whose fields are the model's parameters, and write `deficit`."""

    deficit_combination: ClassVar[Combination] = "squares"
    """Several deficits give the root of the sum of their squares, their sum, or the largest."""
    turbulence_combination: ClassVar[Combination] = "linear"
    speed_independent: ClassVar[bool] = False
    """True if the deficit is the free speed times a function of geometry alone, which is much faster."""
    reads_turbulence: ClassVar[bool] = True
    """False lets a case warn of a turbulence intensity that has no effect."""

    @abstractmethod
    def deficit(self, wake: Wake) -> Array:
        """Loss of speed [m/s] at each rotor point."""

    def added_turbulence(self, wake: Wake) -> Array | None:
        """Turbulence that the wake adds, or None. It is asked at the rotor point nearest the wake's axis."""
        return None

    def local_turbulence(self, ambient: Array, added: Array) -> Array:
        """Turbulence intensity at a turbine, from what all wakes together add."""
        return ambient + added

    def rotor_points(self) -> tuple[Array, Array]:
        """Where a rotor samples the wind, sideways and up in rotor radii. The points count equally."""
        return jnp.zeros(1), jnp.zeros(1)
