"""The Gaussian wakes of Bastankhah and Porte-Agel (2014, 2016), and the one of IEA Wind Task 37."""

from dataclasses import dataclass
from typing import Annotated

import jax.numpy as jnp
import numpy as np
from jax import Array
from pydantic import Field

from hybrid_mdao.disciplines.numerics import disc_overlap, safe_sqrt
from hybrid_mdao.disciplines.wind.wakes.model import Cone, Wake, WakeModel

Expansion = Annotated[float, Field(gt=0, le=0.5)]
_ROOT_8 = 8**0.5
WIDTHS_SEEN = 6.3
"""So many standard deviations from its axis, a Gaussian wake has less than 2.5e-9 of its depth."""
_TOUCHING_WIDTH = 1.5


def gaussian_deficit(wake: Wake, thrust: Array | float, width: Array) -> Array:
    """The share of speed lost in a wake of standard deviation `width` [m] that conserves momentum."""
    spread = 1 / width**2
    depth = 1 - safe_sqrt(1 - thrust * wake.rotor_diameter**2 / 8 * spread)
    return depth * jnp.exp(-0.5 * wake.radius_squared * spread)


def _gaussian_cone(wake: Wake, width_at_rotor: Array, expansion: float) -> Cone:
    """Outside it, `gaussian_deficit` is less than 2.5e-9 times the thrust coefficient.

    The wake grows shallower as it widens, so ever fewer widths matter. The edge of what matters is concave,
    and the cone is its tangent where the wake is `_TOUCHING_WIDTH` diameters wide.
    """
    widths = np.sqrt(WIDTHS_SEEN**2 - 4 * np.log(_TOUCHING_WIDTH * _ROOT_8))
    slope, margin = widths - 2 / widths, 2 / widths * _TOUCHING_WIDTH * wake.rotor_diameter
    return Cone(margin + slope * width_at_rotor, slope * expansion)


def _initial_width(root: Array) -> Array:
    """In diameters, from the root of one minus the thrust coefficient."""
    return 0.2 * jnp.sqrt((1 + root) / (2 * root))


@dataclass(frozen=True)
class IEA37(WakeModel):
    """The simplified Gaussian of Baker et al. (2019), with a thrust coefficient of 8/9 at every speed."""

    expansion: Expansion = 0.0324555
    speed_independent = True
    reads_turbulence = False

    def deficit(self, wake: Wake) -> Array:
        width = self.expansion * wake.downwind + wake.rotor_diameter / _ROOT_8
        return wake.free_speed * gaussian_deficit(wake, 8 / 9, width)

    def _cone(self, wake: Wake) -> Cone:
        return _gaussian_cone(wake, wake.rotor_diameter / _ROOT_8, self.expansion)


@dataclass(frozen=True)
class Bastankhah2014(WakeModel):
    expansion: Expansion = 0.0324555
    """Growth of the wake's standard deviation with distance."""
    reads_turbulence = False

    def deficit(self, wake: Wake) -> Array:
        width = self.expansion * wake.downwind + self._width_at_rotor(wake)
        return wake.free_speed * gaussian_deficit(wake, wake.thrust, width)

    def _cone(self, wake: Wake) -> Cone:
        return _gaussian_cone(wake, self._width_at_rotor(wake), self.expansion)

    @staticmethod
    def _width_at_rotor(wake: Wake) -> Array:
        return wake.rotor_diameter * _initial_width(jnp.sqrt(1 - jnp.minimum(wake.thrust, 0.899)))


@dataclass(frozen=True)
class Bastankhah2016(WakeModel):
    """With the local turbulence of Niayifar and Porte-Agel (2016), as used by Stanley and Ning (2019)."""

    n_rotor_points: Annotated[int, Field(ge=1, le=1000)] = 4
    """1 is the hub, 4 a cross at 0.69 radii, and any other number a sunflower pattern."""
    deficit_combination = "linear"
    turbulence_combination = "largest"

    def deficit(self, wake: Wake) -> Array:
        thrust, root, expansion = self._source(wake)
        near_wake = (
            wake.rotor_diameter * (1 + root) / (2**0.5 * (2.32 * wake.turbulence + 0.154 * (1 - root)))
        )
        far = expansion * (wake.downwind - near_wake) + wake.rotor_diameter / _ROOT_8
        width = jnp.maximum(far, (2 - jnp.sqrt(2 - thrust)) * wake.rotor_diameter / _ROOT_8)
        return wake.inflow * gaussian_deficit(wake, thrust, width)

    def added_turbulence(self, wake: Wake) -> Array:
        _, root, expansion = self._source(wake)
        strength = 0.73 * jnp.exp(0.8325 * jnp.log((1 - root) / 2) + 0.0325 * jnp.log(wake.turbulence))
        radius = 2 * (expansion * wake.downwind + wake.rotor_diameter * _initial_width(root))
        covered = disc_overlap(wake.radius, radius, wake.receiver_radius)
        return strength * jnp.exp(-0.32 * jnp.log(wake.downwind / wake.rotor_diameter)) * covered

    def local_turbulence(self, ambient: Array, added: Array) -> Array:
        return jnp.sqrt(ambient**2 + added**2)

    def rotor_points(self) -> tuple[Array, Array]:
        count = self.n_rotor_points
        if count == 1:
            return super().rotor_points()
        if count == 4:
            return jnp.array([0, 0, 0.69, -0.69]), jnp.array([0.69, -0.69, 0, 0])
        number, on_rim = np.arange(1, count + 1), round(count**0.5)
        radius = np.where(number > count - on_rim, 1.0, np.sqrt((number - 0.5) / (count - (on_rim + 1) / 2)))
        angle = number * np.pi * (3 - 5**0.5)
        return jnp.asarray(radius * np.cos(angle)), jnp.asarray(radius * np.sin(angle))

    def _cone(self, wake: Wake) -> Cone:
        _, root, expansion = self._source(wake)
        turbulent = 2 * wake.rotor_diameter * _initial_width(root) + wake.receiver_radius
        return Cone(
            jnp.maximum(WIDTHS_SEEN * wake.rotor_diameter / _ROOT_8, turbulent), WIDTHS_SEEN * expansion
        )

    @staticmethod
    def _source(wake: Wake) -> tuple[Array, Array, Array]:
        # Momentum theory fails above 0.96; the floor keeps the powers of the induction differentiable.
        thrust = jnp.clip(wake.thrust, 1e-12, 0.96)
        return thrust, jnp.sqrt(1 - thrust), 0.3837 * wake.turbulence + 0.003678
