"""The speed that each turbine of a farm sees, and the farm's power, for any wake model."""

from collections.abc import Callable
from functools import partial
from math import ceil
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.wind.fleet import Fleet, by_type
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.disciplines.wind.wakes.pairs import Rotors, Setting, Source, effects, rotor_speed
from hybrid_mdao.disciplines.wind.wakes.sweep import sweep

# Found by timing: a sweep treats so many directions at once, and in one step as many turbines as make
# about so many values, within these bounds.
_LANES, _VALUES_PER_STEP, _BLOCK_SIZES = 24, 3000, (10, 25)
# A speed-independent model needs no order, so for farms up to this size all pairs are done at once.
_MOST_AT_ONCE, _PAIRS_AT_ONCE = 250, 70_000


class Inflow(NamedTuple):
    """The undisturbed wind. For a time series, give one direction per step and speeds of shape (steps, 1)."""

    directions: Any
    """Where the wind comes from [deg, clockwise from north]."""
    speeds: Any
    """At the hub of the fleet's type 0 [m/s]: one list for all directions, or a row for each."""
    turbulence: Any = 0.1
    """Ambient intensity: one value, or one for each direction and speed."""
    shear_exponent: Any = 0.0
    """Of the power law across the rotor."""
    widening: Any = 1.0
    """Stretches every wake sideways, which smooths the energy for a search (Thomas and Ning 2018)."""
    paired: tuple[()] | None = None
    """Set by `with_pairing`. It holds no array, so that its value is known while compiling."""

    @property
    def is_paired(self) -> bool:
        return self.paired is not None

    def with_pairing(self) -> "Inflow":
        """Notes whether the later directions are opposite the earlier, which halves some models' work."""
        first, second = np.array_split(np.asarray(self.directions), 2)
        opposite = len(first) == len(second) and np.allclose(second - first, 180, rtol=0, atol=1e-9)
        return self._replace(paired=() if opposite and np.ndim(self.turbulence) == 0 else None)


@partial(jax.jit, static_argnames="model")
def turbine_speeds(model: WakeModel, fleet: Fleet, inflow: Inflow) -> Array:
    """Rotor speeds [m/s] by direction, free speed and turbine."""

    def in_given_order(speeds: Array, order: Array | None) -> Array:
        if order is not None:
            speeds = jnp.take_along_axis(speeds, jnp.argsort(order, axis=0)[:, None], axis=0)
        return speeds.T

    return _by_direction(model, fleet, inflow, in_given_order)


@partial(jax.jit, static_argnames="model")
def farm_power(model: WakeModel, fleet: Fleet, inflow: Inflow) -> Array:
    """Power [MW] by direction and free speed; differentiable in everything but the model.

    Every study gets a farm's power here. A rose or a time series is a set of weights on this table.
    """

    if not fleet.is_uniform:
        return fleet.power(turbine_speeds(model, fleet, inflow)).sum(axis=-1)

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


def wind_frame(x: Array, y: Array, directions: Array) -> tuple[Array, Array]:
    """Downwind and crosswind positions, with directions [deg] on a new last axis."""
    sin, cos = jnp.sin(jnp.deg2rad(directions)), jnp.cos(jnp.deg2rad(directions))
    # A matrix product, because XLA would fold a formula into the loop over pairs and redo it for each.
    positions = jnp.stack([x, y], axis=-1)
    return positions @ jnp.stack([-sin, -cos]), positions @ jnp.stack([cos, -sin])


def setting_of(model: WakeModel, types: tuple[Turbine, ...], inflow: Inflow) -> Setting:
    table = len(inflow.directions), jnp.shape(inflow.speeds)[-1]
    side, up = (offsets.reshape((-1, 1, 1) if len(offsets) > 1 else ()) for offsets in model.rotor_points())
    free_speed, turbulence = (jnp.broadcast_to(part, table).T for part in (inflow.speeds, inflow.turbulence))
    profiles = tuple(
        (1 + turbine.rotor_diameter / 2 * up / turbine.hub_height) ** inflow.shear_exponent
        for turbine in types
    )
    setting = Setting(types, free_speed, turbulence, (side, up), profiles, inflow.widening)
    return jax.tree.map(lambda leaf: jnp.asarray(leaf, dtype=float), setting)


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
