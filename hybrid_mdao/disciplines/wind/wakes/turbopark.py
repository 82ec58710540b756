"""TurbOPark: the Gaussian wake of Nygaard et al. (2022), whose growth slows as its own turbulence decays."""

from dataclasses import dataclass
from typing import Annotated

import jax.numpy as jnp
from jax import Array
from pydantic import Field

from hybrid_mdao.disciplines.numerics import safe_sqrt
from hybrid_mdao.disciplines.wind.wakes.gaussian import WIDTHS_SEEN
from hybrid_mdao.disciplines.wind.wakes.model import Cone, Wake, WakeModel

_MOST_THRUST = 0.96
# Terms of the disc mean's series. It is good to 1e-7 up to a receiver of twice the source's diameter.
_TERMS_FOR_ONE_TYPE, _TERMS_FOR_MIXED_TYPES = 12, 25
# Beyond this the Gaussian is zero to any precision, and the series would overflow.
_LARGEST_EXPONENT = 200.0
# So many diameters downwind, the cone touches the wake.
_TOUCHING = 40.0


@dataclass(frozen=True)
class TurbOPark(WakeModel):
    expansion: Annotated[float, Field(gt=0, le=0.5)] = 0.04
    """The paper's A: growth of the wake's standard deviation with distance, per unit of turbulence."""
    ground_mirror: bool = True
    """Add the wake of each turbine's mirror image below the ground."""

    def deficit(self, wake: Wake) -> Array:
        spread = 0.5 / self._width(wake) ** 2
        depth = 1 - safe_sqrt(1 - wake.thrust * wake.rotor_diameter**2 / 4 * spread)
        terms = _TERMS_FOR_MIXED_TYPES if jnp.ndim(wake.receiver_radius) else _TERMS_FOR_ONE_TYPE
        rotor = wake.receiver_radius**2 * spread
        share = disc_mean(rotor, wake.radius_squared * spread, terms)
        if self.ground_mirror:
            from_image = wake.crosswind**2 + (wake.vertical + 2 * wake.hub_height) ** 2
            share = safe_sqrt(share**2 + disc_mean(rotor, from_image * spread, terms) ** 2)
        free_speed = wake.free_speed if wake.receiver_free_speed is None else wake.receiver_free_speed
        return free_speed * depth * share

    def _cone(self, wake: Wake) -> Cone:
        """The wake grows ever more slowly, so it stays within a tangent at any distance."""
        distance = _TOUCHING * wake.rotor_diameter
        width, next_width = (self._width(wake._replace(downwind=distance * share)) for share in (1.0, 1.1))
        opening = (next_width - width) / (0.1 * distance)
        at_rotor = next_width - opening * distance  # A little more than the secant, which cuts the wake.
        return Cone(WIDTHS_SEEN * at_rotor + wake.receiver_radius, WIDTHS_SEEN * opening)

    def _width(self, wake: Wake) -> Array:
        """The wake's standard deviation [m]."""
        root = jnp.sqrt(1 - jnp.minimum(wake.thrust, _MOST_THRUST))
        at_rotor = 0.25 * jnp.sqrt((1 + root) / (2 * root))
        alpha = 1.5 * wake.ambient_turbulence
        gamma = 0.8 * wake.ambient_turbulence / jnp.sqrt(jnp.maximum(wake.thrust, 1e-20))
        t = alpha + gamma * wake.downwind / wake.rotor_diameter
        g, g0 = jnp.sqrt(1 + t**2), jnp.sqrt(1 + alpha**2)
        growth = g - g0 - jnp.log((g + 1) * alpha / ((g0 + 1) * t))
        return wake.rotor_diameter * (at_rotor + self.expansion * wake.ambient_turbulence / gamma * growth)


def disc_mean(rotor: Array, offset: Array, terms: int) -> Array:
    """The mean of a round Gaussian over a disc, as a series that is smooth in both arguments.

    Args:
        rotor: The disc's radius squared, over twice the variance.
        offset: The squared distance between the centres, over twice the variance.
    """
    offset = jnp.minimum(offset, _LARGEST_EXPONENT)
    rotor_term = offset_term = offset_sum = total = jnp.ones(())
    for number in range(1, terms):
        rotor_term = rotor_term * rotor * (1 / (number + 1))
        offset_term = offset_term * offset * (1 / number)
        offset_sum = offset_sum + offset_term
        total = total + rotor_term * offset_sum
    return jnp.exp(-rotor - offset) * total
