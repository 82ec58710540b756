"""Solving a farm from its front turbine to its last, and the adjoint of that.

Each turbine in turn sheds its wake on the blocks of turbines behind it. The adjoint walks back up the farm.
It needs only the final totals, where automatic differentiation would store them after every turbine.
"""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.custom_derivatives import SymbolicZero, linear_call

from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.disciplines.wind.wakes.pairs import (
    AS_LARGE,
    Rotors,
    Setting,
    Source,
    Totals,
    combinations,
    effects,
    source_of,
)

SortedFarm = tuple[Setting, Rotors, Array, Array]
"""With downwind and crosswind positions [m]. Turbines are sorted by the first, and fill whole blocks."""


def _rows(arrays: Any, start: Array, count: int) -> Any:
    return jax.tree.map(
        lambda array: lax.dynamic_slice_in_dim(array, start, count, allow_negative_indices=False), arrays
    )


def _put(array: Array, start: Array, rows: Array) -> Array:
    return lax.dynamic_update_slice_in_dim(array, rows, start, 0, allow_negative_indices=False)


def _add(arrays: Any, start: Array, rows: Any) -> Any:
    return jax.tree.map(
        lambda array, part: _put(array, start, _rows(array, start, len(part)) + part), arrays, rows
    )


def _sweep(model: WakeModel, block: int, farm: SortedFarm) -> Totals:
    setting, rotors, downwind, crosswind = farm
    count = len(downwind)

    def shed(index: Array, totals: Totals) -> Totals:
        source = source_of(model, setting, *_rows((totals, rotors), index, 1))
        origin = _rows(downwind, index, 1), _rows(crosswind, index, 1)

        def on_block(number: Array, totals: Totals) -> Totals:
            start = number * block
            offsets = _rows(downwind, start, block) - origin[0], _rows(crosswind, start, block) - origin[1]
            terms = effects(model, setting, source, _rows(rotors, start, block), *offsets)
            return tuple(
                _put(
                    total,
                    start,
                    (jnp.maximum if how == "largest" else jnp.add)(_rows(total, start, block), term),
                )
                for total, term, how in zip(totals, terms, combinations(model), strict=False)
            )

        return lax.fori_loop(lax.div(index + 1, block), count // block, on_block, totals)

    free = Source(setting.free_speed, setting.free_speed, setting.turbulence, rotors)
    shapes = jax.eval_shape(partial(effects, model), setting, free, rotors, downwind, crosswind)
    blank = tuple(jnp.zeros(jnp.broadcast_shapes(term.shape, setting.free_speed.shape)) for term in shapes)
    return lax.fori_loop(0, count - 1, shed, blank)


def _adjoint(model: WakeModel, block: int, solved: tuple[SortedFarm, Totals], seeds: Totals) -> SortedFarm:
    (setting, rotors, downwind, crosswind), totals = solved
    count = len(downwind)

    def gather(step: Array, state: tuple[Totals, SortedFarm]) -> tuple[Totals, SortedFarm]:
        seeds, d_farm = state
        index = count - 2 - step
        source, pull_source = jax.vjp(partial(source_of, model), setting, *_rows((totals, rotors), index, 1))
        origin = _rows(downwind, index, 1), _rows(crosswind, index, 1)

        def from_block(number: Array, sums: Any) -> Any:
            start = number * block
            offsets = _rows(downwind, start, block) - origin[0], _rows(crosswind, start, block) - origin[1]
            receivers = _rows(rotors, start, block)
            terms, pull = jax.vjp(partial(effects, model), setting, source, receivers, *offsets)
            weights = []
            for term, total, seed, how in zip(terms, totals, seeds, combinations(model), strict=False):
                weight = _rows(seed, start, block)
                if how == "largest":
                    weight = jnp.where(term >= _rows(total, start, block) * AS_LARGE, weight, 0.0)
                spread = tuple(axis for axis, size in enumerate(term.shape) if size < weight.shape[axis])
                weights.append(weight.sum(spread, keepdims=True))
            d_setting, d_source, d_receivers, *d_offsets = pull(tuple(weights))
            shared, by_turbine = sums
            shared = jax.tree.map(jnp.add, shared, (d_setting, d_source, d_offsets))
            return shared, _add(by_turbine, start, [d_receivers, *d_offsets])

        no_source, no_offset = jax.tree.map(jnp.zeros_like, (source, downwind[:block]))
        start = (d_farm[0], no_source, [no_offset, no_offset]), list(d_farm[1:])
        (d_setting, d_source, d_offsets), by_turbine = lax.fori_loop(
            lax.div(index + 1, block), count // block, from_block, start
        )
        more, d_totals, d_rotor = pull_source(d_source)
        d_origin = [-part.sum(0, keepdims=True) for part in d_offsets]
        d_rotors, d_downwind, d_crosswind = _add(by_turbine, index, [d_rotor, *d_origin])
        d_setting = jax.tree.map(jnp.add, d_setting, more)
        return _add(seeds, index, d_totals), (d_setting, d_rotors, d_downwind, d_crosswind)

    return lax.fori_loop(0, count - 1, gather, (tuple(seeds), jax.tree.map(jnp.zeros_like, solved[0])))[1]


@partial(jax.custom_jvp, nondiff_argnums=(0, 1))
def sweep(model: WakeModel, block: int, farm: SortedFarm) -> Totals:
    """The totals at every turbine; differentiable in forward and in reverse mode."""
    return _sweep(model, block, farm)


@partial(sweep.defjvp, symbolic_zeros=True)
def _linearized(
    model: WakeModel, block: int, at: tuple[SortedFarm], change: tuple[SortedFarm]
) -> tuple[Totals, Totals]:
    changes, structure = jax.tree.flatten(change[0])
    varied = {place: leaf for place, leaf in enumerate(changes) if not isinstance(leaf, SymbolicZero)}
    places = list(varied)

    def forward(solved: tuple[SortedFarm, Totals], varied: dict[int, Array]) -> Totals:
        leaves = enumerate(jax.tree.leaves(solved[0]))
        d_farm = jax.tree.unflatten(
            structure, [varied.get(place, jnp.zeros_like(leaf)) for place, leaf in leaves]
        )
        return jax.jvp(partial(_sweep, model, block), (solved[0],), (d_farm,))[1]

    def backward(solved: tuple[SortedFarm, Totals], seeds: Totals) -> dict[int, Array]:
        leaves = jax.tree.leaves(_adjoint(model, block, solved, seeds))
        return {place: leaves[place] for place in places}

    totals = _sweep(model, block, *at)
    return totals, linear_call(forward, backward, (*at, totals), varied)
