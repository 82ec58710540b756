"""The Gaussian wake of Zong and Porte-Agel (2020), with Frandsen's added turbulence."""

from dataclasses import dataclass

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.numerics import safe_sqrt, slope_angle
from hybrid_mdao.disciplines.wind.wakes.gaussian import WIDTHS_SEEN
from hybrid_mdao.disciplines.wind.wakes.model import Cone, Wake, WakeModel

_BLADES, _TIP_SPEED_RATIO = 3, 7.5
# Turbulence is added within a cone that opens by 5 degrees, which is a little less than this.
_TURBULENT_OPENING = 0.09


def near_wake_length(thrust: Array, turbulence: Array) -> Array:
    """Vermeulen's length of the near wake, in diameters."""
    m = 1 / jnp.sqrt(1 - jnp.minimum(thrust, 0.999))
    a, b = jnp.sqrt(0.214 + 0.144 * m), jnp.sqrt(0.134 + 0.124 * m)
    by_ambient = 2.5 * turbulence + 0.005
    by_shear = (1 - m) * jnp.sqrt(1.49 + m) / (9.76 * (1 + m))
    by_blades = 0.012 * _BLADES * _TIP_SPEED_RATIO
    growth = jnp.sqrt(by_ambient**2 + by_shear**2 + by_blades**2)
    return a * (1 - b) / ((1 - a) * b) * jnp.sqrt((m + 1) / 2) / (2 * growth)


@dataclass(frozen=True)
class Zong(WakeModel):
    local_reference: bool = False
    """Scale a deficit by the speed at its source, not by the free speed."""

    def deficit(self, wake: Wake) -> Array:
        distance = wake.downwind / wake.rotor_diameter
        far_wake = jax.nn.softplus(distance - near_wake_length(wake.thrust, wake.turbulence))
        width = 8**-0.5 + _expansion(wake) * far_wake
        loading = wake.thrust * (1 + jax.lax.erf(distance)) / (16 * width**2)
        # Twice Madsen's fit of the axial induction.
        depth = jnp.minimum(1, 2 * loading * (0.246 + 0.0586 * loading + 0.0883 * loading**2))
        reference = wake.inflow if self.local_reference else wake.free_speed
        return reference * depth * jnp.exp(-0.5 * wake.radius_squared / (wake.rotor_diameter * width) ** 2)

    def added_turbulence(self, wake: Wake) -> Array:
        root_thrust = safe_sqrt(wake.thrust)
        distance = jnp.hypot(wake.downwind, wake.radius) / wake.rotor_diameter
        own = root_thrust / (1.5 * root_thrust + 0.8 * distance)
        half_angle = (slope_angle(wake.rotor_diameter, wake.downwind) + jnp.deg2rad(10)) / 2
        off_axis = slope_angle(wake.radius, wake.downwind) / half_angle
        rise = safe_sqrt(own**2 + wake.ambient_turbulence**2) - wake.ambient_turbulence
        return jnp.where(off_axis < 1, jnp.exp(-(off_axis**2)), 0.0) * rise

    def _cone(self, wake: Wake) -> Cone:
        far_wake = jax.nn.softplus(-near_wake_length(wake.thrust, wake.turbulence))
        at_rotor = wake.rotor_diameter * (8**-0.5 + _expansion(wake) * far_wake)
        return Cone(WIDTHS_SEEN * at_rotor, jnp.maximum(WIDTHS_SEEN * _expansion(wake), _TURBULENT_OPENING))


def _expansion(wake: Wake) -> Array:
    return 0.38 * wake.turbulence + 0.004
