"""The speed that each turbine of a farm sees, and the farm's power, for any wake model."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import ceil
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.wind.fleet import Fleet, by_type
from hybrid_mdao.disciplines.wind.wakes.inflow import Inflow, setting_of, wind_frame
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.disciplines.wind.wakes.pairs import Rotors, Setting, Source, effects, rotor_speed
from hybrid_mdao.disciplines.wind.wakes.sweep import sweep

# Found by timing: a sweep treats so many directions at once, and in one step as many turbines as make
# about so many values, within these bounds.
_LANES, _VALUES_PER_STEP, _BLOCK_SIZES = 24, 3000, (10, 25)
# A speed-independent model needs no order, so for farms up to this size all pairs are done at once.
_MOST_AT_ONCE, _PAIRS_AT_ONCE = 250, 70_000


@partial(jax.jit, static_argnames="model")
def turbine_speeds(model: WakeModel, fleet: Fleet, inflow: Inflow) -> Array:
    """Rotor speeds [m/s] by direction, free speed and turbine."""
    if model.speed_independent and has_kernel(model):
        turbulence = jnp.broadcast_to(
            inflow.turbulence, (len(inflow.directions), jnp.shape(inflow.speeds)[-1])
        )
        unit = inflow._replace(speeds=jnp.ones(1), turbulence=turbulence[:, :1])
        return _table(model, fleet, unit, gives_power=False) * jnp.asarray(inflow.speeds)[..., None]
    return _table(model, fleet, inflow, gives_power=False)


@partial(jax.jit, static_argnames="model")
def farm_power(model: WakeModel, fleet: Fleet, inflow: Inflow) -> Array:
    """Power [MW] by direction and free speed; differentiable in everything but the model.

    Every study gets a farm's power here. A rose or a time series is a set of weights on this table.
    """
    if fleet.relative_frequency is not None or (model.speed_independent and has_kernel(model)):
        return fleet.power(turbine_speeds(model, fleet, inflow)).sum(axis=-1)
    return _table(model, fleet, inflow, gives_power=True)


def has_kernel(model: WakeModel) -> bool:
    """A subclass may have wider wakes, so only a class that bounds them itself counts."""
    return (
        "_cone" in vars(type(model))
        and jax.default_backend() == "cpu"
        and jax.config.values["jax_enable_x64"]
    )


def _table(model: WakeModel, fleet: Fleet, inflow: Inflow, gives_power: bool) -> Array:
    """From the kernel where it can serve, and else from all pairs."""
    from_all_pairs = partial(_power_from_all_pairs if gives_power else _speeds_from_all_pairs, model)
    if has_kernel(model):
        # Loading LLVM takes time, and many studies solve no wakes.
        from hybrid_mdao.disciplines.wind.wakes.kernel.bridge import UnsupportedError, kernel_table

        with suppress(UnsupportedError):
            return kernel_table(model, fleet, inflow, gives_power, from_all_pairs)
    return from_all_pairs(fleet, inflow)


def _speeds_from_all_pairs(model: WakeModel, fleet: Fleet, inflow: Inflow) -> Array:
    def in_given_order(speeds: Array, order: Array | None) -> Array:
        if order is not None:
            speeds = jnp.take_along_axis(speeds, jnp.argsort(order, axis=0)[:, None], axis=0)
        return speeds.T

    return _by_direction(model, fleet, inflow, in_given_order)


def _power_from_all_pairs(model: WakeModel, fleet: Fleet, inflow: Inflow) -> Array:
    if not fleet.is_uniform:
        return fleet.power(_speeds_from_all_pairs(model, fleet, inflow)).sum(axis=-1)

    def total(speeds: Array, order: Array | None) -> Array:
        power, counted = fleet.turbine.power(speeds), fleet.counted
        if counted is not None:
            counted = counted[:, None] if order is None else counted[order]
            power = jnp.where(counted[:, None], power, 0.0)
        return power.sum(axis=0).T

    return _by_direction(model, fleet, inflow, total)


@partial(jax.jit, static_argnames="model")
def unwaked_power(model: WakeModel, fleet: Fleet, inflow: Inflow) -> Array:
    """What each turbine would add to the farm's power [MW] with no wakes, by direction, speed and turbine."""
    setting = setting_of(model, fleet.all_types, inflow)
    factor = by_type(fleet.types, [profile.mean() for profile in setting.profiles])
    if fleet.speed_up is not None:
        factor = factor * fleet.speed_up[:, None]
    power = fleet.power(setting.free_speed.T[..., None] * factor)
    return jnp.broadcast_to(power, (*power.shape[:2], len(fleet.x)))


def _by_direction(model: WakeModel, fleet: Fleet, inflow: Inflow, finish: Callable[..., Array]) -> Array:
    """Solve a few directions at a time, so that the arrays stay in the processor's cache."""
    x, y = fleet.positions()
    whole, total = setting_of(model, fleet.all_types, inflow), len(inflow.directions)
    at_hubs_alone = fleet.is_uniform and not whole.points[0].ndim
    all_at_once = model.speed_independent and at_hubs_alone and len(x) <= _MOST_AT_ONCE
    sides = 2 if all_at_once and inflow.is_paired else 1
    total //= sides
    most = 8 * max(_PAIRS_AT_ONCE // (8 * len(x) ** 2), 1) if all_at_once else _LANES
    chunks = ceil(total / most)
    size = most if chunks > 1 else total

    def solve(part: tuple[Any, ...]) -> Array:
        downwind, crosswind = wind_frame(x, y, part[0][:size])
        setting = whole._replace(free_speed=part[1].T, turbulence=part[2].T)
        types = (
            None
            if fleet.types is None
            else jnp.broadcast_to(fleet.types[:, None], downwind.shape).astype(float)
        )
        rotors = Rotors(types, None if part[3] is None else part[3].T)
        if not model.speed_independent:
            return finish(*_in_order(model, setting, rotors, downwind, crosswind))
        unit = setting._replace(free_speed=jnp.ones((1, size)), turbulence=setting.turbulence[:1, :size])
        if all_at_once:
            return finish(_all_pairs(model, unit, downwind, crosswind, sides) * setting.free_speed, None)
        share, order = _in_order(model, unit, rotors, downwind, crosswind)
        return finish(share * setting.free_speed, order)

    parts = (
        jnp.asarray(inflow.directions, dtype=float),
        whole.free_speed.T,
        whole.turbulence.T,
        fleet.speed_up,
    )
    if chunks == 1:
        return solve(parts)
    padded = jnp.minimum(jnp.arange(chunks * size), total - 1).reshape(chunks, size)
    padded = jnp.concatenate([padded + side * total for side in range(sides)], axis=1)
    solved = jax.lax.map(
        jax.checkpoint(solve) if all_at_once else solve, jax.tree.map(lambda part: part[padded], parts)
    )
    return jnp.concatenate(
        [side.reshape(-1, *side.shape[2:])[:total] for side in jnp.split(solved, sides, 1)]
    )


def _in_order(
    model: WakeModel, setting: Setting, rotors: Rotors, downwind: Array, crosswind: Array
) -> tuple[Array, Array]:
    count, order = len(downwind), jnp.argsort(downwind.T, stable=False, dtype=jnp.int32).T
    per_turbine = setting.free_speed.size * setting.points[0].size
    blocks = ceil(count / np.clip(_VALUES_PER_STEP // per_turbine, *_BLOCK_SIZES))
    block = ceil(count / blocks)
    # Copies of the last turbine fill the last block. Nothing lies behind them, so they change nothing.
    padding = ((0, blocks * block - count), (0, 0))
    shape = (blocks * block, *[1] * max(setting.points[0].ndim - 1, 1), -1)

    def in_blocks(values: Array) -> Array:
        return jnp.pad(jnp.take_along_axis(values, order, axis=0), padding, mode="edge").reshape(shape)

    rotors, downwind, crosswind = jax.tree.map(in_blocks, (rotors, downwind, crosswind))
    totals = sweep(model, block, (setting, rotors, downwind, crosswind))
    speeds = rotor_speed(model, setting, totals, rotors)
    return speeds[:count].reshape(count, *setting.free_speed.shape), order


def _all_pairs(model: WakeModel, setting: Setting, downwind: Array, crosswind: Array, sides: int) -> Array:
    """Wind from the opposite side swaps each source with its receiver, so it needs no new terms."""
    offsets = (part.T[:, None] - part.T[:, :, None] for part in (downwind, crosswind))
    one = jnp.ones(())
    setting = setting._replace(free_speed=one, turbulence=setting.turbulence.reshape(-1, 1, 1))
    source = Source(one, setting.types[0].thrust(one), setting.turbulence, Rotors())
    terms = effects(model, setting, source, Rotors(), *offsets)[0]
    combine = terms.max if model.deficit_combination == "largest" else terms.sum
    total = jnp.concatenate([combine(axis=1 + side).T for side in range(sides)], axis=1)
    return rotor_speed(model, setting, (total,), Rotors())[:, None]
