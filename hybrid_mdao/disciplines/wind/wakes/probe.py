"""What one more turbine would add to a farm, estimated for many places at once."""

from functools import partial

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, setting_of, wind_frame
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.disciplines.wind.wakes.pairs import Source, effects, rotor_speed


@partial(jax.jit, static_argnames="model")
def added_power(model: WakeModel, fleet: Fleet, places: Array, inflow: Inflow) -> Array:
    """Power [MW] by direction, speed and place: the new turbine's, less what it takes from the others.

    Every wake is that of a turbine in the free wind, sampled at the hub. For a speed-independent model with
    one rotor point this is exact. `places` [m] has the shape (2, count).
    """
    turbine, zero, one = fleet.turbine, jnp.zeros(()), jnp.ones(())
    whole = setting_of(model, turbine, inflow)._replace(points=(zero, zero), profile=one)
    largest = model.deficit_combination == "largest"
    join, combine = (jnp.maximum, jnp.max) if largest else (jnp.add, jnp.sum)

    def for_direction(row: tuple[Array, ...]) -> Array:
        old, new, (free_speed, turbulence) = row[:2], row[2:4], (part[:, None, None] for part in row[4:])
        speed = jnp.ones((1, 1, 1)) if model.speed_independent else free_speed
        setting = whole._replace(free_speed=speed, turbulence=turbulence[: len(speed)])
        source = Source(speed, turbine.thrust(speed), setting.turbulence)

        def wakes(receivers: tuple[Array, ...], sources: tuple[Array, ...], sign: int = 1) -> Array:
            offsets = (sign * (to - by[:, None]) for to, by in zip(receivers, sources, strict=True))
            return effects(model, setting, source, *offsets)[0]

        def power(total: Array) -> Array:
            return turbine.power(rotor_speed(model, setting, (total,)) * (free_speed / speed))

        before = combine(wakes(old, old), axis=1)[..., None]
        taken = power(before).sum(axis=1) - power(join(before, wakes(new, old, -1))).sum(axis=1)
        return power(combine(wakes(new, old), axis=1, keepdims=True))[:, 0] - taken

    frames = (
        *wind_frame(*fleet.positions(), inflow.directions),
        *wind_frame(places[0], places[1], inflow.directions),
    )
    return jax.lax.map(for_direction, tuple(part.T for part in (*frames, whole.free_speed, whole.turbulence)))
