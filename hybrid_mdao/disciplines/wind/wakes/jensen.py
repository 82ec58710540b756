"""The top-hat wake of Jensen (1983) and Katic et al. (1986)."""

from dataclasses import dataclass
from typing import Annotated

import jax.numpy as jnp
import numpy as np
from jax import Array
from pydantic import Field

from hybrid_mdao.disciplines.numerics import disc_overlap, safe_sqrt
from hybrid_mdao.disciplines.wind.wakes.model import Cone, Wake, WakeModel


@dataclass(frozen=True)
class Jensen(WakeModel):
    expansion: Annotated[float, Field(gt=0, le=0.5)] = 0.05
    """Growth of the wake's radius with distance."""
    reads_turbulence = False

    def deficit(self, wake: Wake) -> Array:
        rotor = wake.rotor_diameter / 2
        radius = rotor + self.expansion * wake.downwind
        share = (rotor / radius) ** 2 * disc_overlap(wake.radius, radius, wake.receiver_radius)
        return wake.free_speed * (1 - safe_sqrt(1 - wake.thrust)) * share

    def _cone(self, wake: Wake) -> Cone:
        return Cone(wake.rotor_diameter / 2 + wake.receiver_radius, self.expansion)


@dataclass(frozen=True)
class Jensen3D(WakeModel):
    """The form of Sharp et al.: a fixed induction, and a round wake that is sampled at 49 rotor points."""

    induction: Annotated[float, Field(gt=0, lt=0.5)] = 0.314
    """Axial induction factor, the same at all speeds."""
    roughness: Annotated[float, Field(gt=0, le=3)] = 0.0005
    """Roughness length of the surface [m], which sets the wake's growth."""
    speed_independent = True
    reads_turbulence = False

    def deficit(self, wake: Wake) -> Array:
        rotor, a = wake.rotor_diameter / 2, self.induction
        growth = self._expansion(wake) * wake.downwind
        depth = 2 * a / (1 + growth / (rotor * np.sqrt((1 - a) / (1 - 2 * a)))) ** 2
        return jnp.where(wake.radius_squared <= (rotor + growth) ** 2, wake.free_speed * depth, 0.0)

    def rotor_points(self) -> tuple[Array, Array]:
        side, up = np.mgrid[-4:5, -4:5] / 4
        on_disc = np.hypot(side, up) <= 1
        return jnp.asarray(side[on_disc]), jnp.asarray(up[on_disc])

    def _cone(self, wake: Wake) -> Cone:
        # The margin keeps a rotor point that lies exactly on the wake's edge.
        return Cone(0.501 * wake.rotor_diameter, self._expansion(wake))

    def _expansion(self, wake: Wake) -> Array:
        return 0.5 / jnp.log(wake.hub_height / self.roughness)
