"""What one more turbine would add to a farm, estimated for many places at once."""

from contextlib import suppress
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.wakes.engine import has_kernel
from hybrid_mdao.disciplines.wind.wakes.inflow import Inflow, setting_of, wind_frame
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.disciplines.wind.wakes.pairs import Rotors, effects, rotor_speed, source_of


@partial(jax.jit, static_argnames="model")
def added_power(model: WakeModel, fleet: Fleet, places: Fleet, inflow: Inflow) -> Array:
    """Power [MW] by direction, speed and place: the new turbine's, less what it takes from the others.

    Every wake is that of a turbine in the free wind, sampled at the hub. For a speed-independent model with
    one rotor point this is exact. `places` has the types of `fleet`, and a turbine at each place to try.
    """
    if has_kernel(model):
        from hybrid_mdao.disciplines.wind.wakes.kernel.bridge import UnsupportedError, kernel_added_power

        with suppress(UnsupportedError):
            return kernel_added_power(model, fleet, places, inflow)
    zero, whole = jnp.zeros(()), setting_of(model, fleet.all_types, inflow).at_hubs()
    largest = model.deficit_combination == "largest"
    join, combine = (jnp.maximum, jnp.max) if largest else (jnp.add, jnp.sum)

    def for_direction(row: tuple[Any, ...]) -> Array:
        """Arrays have the axes (speed, other turbine or place, turbine or place)."""
        free_speed, turbulence = (part[:, None, None] for part in row[2:])
        speed = jnp.ones((1, 1, 1)) if model.speed_independent else free_speed
        setting = whole._replace(free_speed=speed, turbulence=turbulence[: len(speed)])
        old, new = (fleet, *row[0]), (places, *row[1])

        def wakes(receivers: tuple[Any, ...], sources: tuple[Any, ...]) -> Array:
            """By speed, source and receiver."""
            shedding = jax.tree.map(lambda leaf: leaf[:, None], Rotors(sources[0].types, sources[2]))
            source = source_of(model, setting, (zero,), shedding)
            offsets = (to - by[:, None] for to, by in zip(receivers[1], sources[1], strict=True))
            return effects(model, setting, source, Rotors(receivers[0].types, receivers[2]), *offsets)[0]

        def power(receivers: tuple[Any, ...], total: Array) -> Array:
            turbines, _, speed_up, frequency = receivers
            speeds = rotor_speed(model, setting, (total,), Rotors(turbines.types, speed_up))
            weights = None if frequency is None else frequency[:, None]
            return turbines._replace(relative_frequency=weights).power(speeds * (free_speed / speed))

        before = combine(wakes(old, old), axis=1, keepdims=True)
        taken = power(old, before).sum(axis=2) - power(old, join(before, wakes(old, new))).sum(axis=2)
        return power(new, combine(wakes(new, old), axis=1, keepdims=True))[:, 0] - taken

    def by_direction(turbines: Fleet) -> tuple[Any, ...]:
        frame = tuple(part.T for part in wind_frame(*turbines.positions(), inflow.directions))
        return frame, turbines.speed_up, turbines.relative_frequency

    rows = by_direction(fleet), by_direction(places), whole.free_speed.T, whole.turbulence.T
    return jax.lax.map(for_direction, rows)
