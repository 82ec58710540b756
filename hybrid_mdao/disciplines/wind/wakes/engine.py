"""The speed that each turbine of a farm sees, for any wake model."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.numerics import safe_sqrt
from hybrid_mdao.disciplines.wind.wakes.model import Wake, WakeModel

# Turbines abreast of each other must not wake each other through rounding in the rotation.
_ABREAST = 1e-9


class Rotor(NamedTuple):
    """A diameter [m], and thrust coefficients at rising speeds [m/s]."""

    diameter: Array
    speeds: Array
    thrust: Array


@partial(jax.jit, static_argnames="model")
def turbine_speeds(
    model: WakeModel, x: Array, y: Array, rotor: Rotor, directions: Array, speeds: Array, turbulence: Array
) -> Array:
    """Hub speeds [m/s] by direction, free speed and turbine.

    Args:
        x, y: Positions east and north [m].
        directions: Where the wind comes from [deg, clockwise from north].
        speeds: Free speeds [m/s].
        turbulence: Ambient turbulence intensity.
    """
    free_speed = speeds[:, None]

    @jax.checkpoint
    def for_direction(angle: Array) -> Array:
        downwind = -x * jnp.sin(angle) - y * jnp.cos(angle)
        crosswind = x * jnp.cos(angle) - y * jnp.sin(angle)

        @jax.checkpoint
        def shed_wake(sums: tuple[Array, Array], source: Array) -> tuple[tuple[Array, Array], None]:
            squared_deficit, local_turbulence = sums
            inflow = free_speed - safe_sqrt(squared_deficit[:, source, None])
            distance = downwind - downwind[source]
            behind = distance > _ABREAST
            wake = Wake(
                downwind=jnp.where(behind, distance, rotor.diameter),
                crosswind=crosswind - crosswind[source],
                diameter=rotor.diameter,
                thrust=jnp.interp(inflow, rotor.speeds, rotor.thrust),
                inflow=inflow,
                turbulence=local_turbulence[:, source, None],
                free_speed=free_speed,
                ambient_turbulence=turbulence,
            )
            squared_deficit += jnp.where(behind, model.deficit(wake) ** 2, 0.0)
            local_turbulence += jnp.where(behind, model.added_turbulence(wake), 0.0)
            return (squared_deficit, local_turbulence), None

        nothing = jnp.zeros((len(speeds), len(x)))
        (squared_deficit, _), _ = jax.lax.scan(
            shed_wake, (nothing, nothing + turbulence), jnp.argsort(downwind)
        )
        return free_speed - safe_sqrt(squared_deficit)

    return jax.lax.map(for_direction, jnp.deg2rad(directions))
