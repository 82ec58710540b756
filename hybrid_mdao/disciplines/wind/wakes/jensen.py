"""The top-hat wake of Jensen (1983) and Katic et al. (1986)."""

from dataclasses import dataclass
from typing import Annotated

import jax.numpy as jnp
from jax import Array
from pydantic import Field

from hybrid_mdao.disciplines.numerics import disc_overlap, safe_sqrt
from hybrid_mdao.disciplines.wind.wakes.model import Wake, WakeModel


@dataclass(frozen=True)
class Jensen(WakeModel):
    expansion: Annotated[float, Field(gt=0, le=0.5)] = 0.05
    """Growth of the wake's radius with distance."""
    reads_turbulence = False

    def deficit(self, wake: Wake) -> Array:
        rotor = wake.diameter / 2
        radius = rotor + self.expansion * wake.downwind
        share = (rotor / radius) ** 2 * disc_overlap(jnp.abs(wake.crosswind), radius, rotor)
        return wake.free_speed * (1 - safe_sqrt(1 - wake.thrust)) * share
