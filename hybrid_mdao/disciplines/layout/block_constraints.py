"""A PV block must lie on the site, and clear of the turbines."""

from functools import cached_property
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy.sparse import coo_array

from hybrid_mdao.common.quick_jit import QuickJit
from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.layout.block import block_sides
from hybrid_mdao.disciplines.layout.constraints import UNUSED_SLOT
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.scanlines import edges_of
from hybrid_mdao.disciplines.numerics import greatest, least, safe_sqrt

_NEAREST_EDGES = 6


@jax.jit
def setback_distance(
    x: Array,
    y: Array,
    n_turbines: Array,
    block_x: Array,
    block_y: Array,
    block_aspect: Array,
    solar_ac: Array,
    dc_ac_ratio: Array,
    solar_land_use: Array,
) -> Arrays:
    """Negative within the block."""
    width, height = block_sides(solar_ac, dc_ac_ratio, solar_land_use, block_aspect)
    beyond = jnp.stack([jnp.abs(x - block_x) - width / 2, jnp.abs(y - block_y) - height / 2])
    deepest = greatest(beyond.T)
    distance = jnp.where(deepest > 0, safe_sqrt((jnp.maximum(beyond, 0) ** 2).sum(axis=0)), deepest)
    return {"setback_distance": jnp.where(jnp.arange(len(x)) < jnp.round(n_turbines), distance, UNUSED_SLOT)}


@jax.jit
def block_room(
    block_x: Array,
    block_y: Array,
    block_aspect: Array,
    solar_ac: Array,
    dc_ac_ratio: Array,
    solar_land_use: Array,
    edges: Array,
    frozen: tuple[Array, Array, Array],
) -> Arrays:
    """The block is on the site exactly when its centre is, and no edge of the site cuts it.

    An edge misses the block if they are apart to the east, to the north or across the edge.
    `frozen` has the centre's distance to the nearest edge, its gradient, and the centre it was taken at.
    """
    centre = jnp.stack([block_x, block_y])
    half = jnp.stack(block_sides(solar_ac, dc_ac_ratio, solar_land_use, block_aspect)) / 2
    middle, along = edges.mean(axis=1) - centre, edges[:, 1] - edges[:, 0]
    across = along[:, ::-1] * jnp.array([1, -1]) / jnp.linalg.norm(along, axis=1, keepdims=True)
    by_axes = greatest(jnp.abs(middle) - jnp.abs(along) / 2 - half)
    apart = jnp.maximum(jnp.abs((middle * across).sum(axis=1)) - jnp.abs(across) @ half, by_axes)
    distance, inward, taken_at = frozen
    # An edge that cuts a block whose centre is off the site would push it further off.
    nearest = jnp.where(distance > 0, apart[jnp.argsort(apart)[:_NEAREST_EDGES]], 0.0)
    return {"block_room": jnp.r_[distance + inward @ (centre - taken_at) - least(half), nearest]}


class _Rows(JaxComponent):
    """Constraint rows that depend on design values alone, so a gradient driver can read their Jacobian."""

    output: str

    def sparse_partials(self, inputs: Any) -> dict[str, coo_array]:
        arguments = self._arguments(inputs)
        blocks = {
            name: np.asarray(block)
            for name, block in self._all_partials(arguments, self._constants(arguments)).items()
        }
        dense = {name: block.reshape(len(block), -1) for name, block in blocks.items()}
        return {
            name: coo_array((v.ravel(), np.indices(v.shape).reshape(2, -1)), v.shape)
            for name, v in dense.items()
        }

    @cached_property
    def _all_partials(self) -> Any:
        return QuickJit(jax.jacfwd(lambda given, constants: self._function(given, constants)[self.output]))


class SetbackConstraint(_Rows):
    """`setback_distance`, from each turbine to the block."""

    output = "setback_distance"

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")

    def setup(self) -> None:
        self.wrap(setback_distance, dict.fromkeys("xy", self.options["n_turbines"]))


class BlockConstraint(_Rows):
    """`block_room`: at least zero throughout exactly when the whole block is on the buildable area."""

    output = "block_room"

    def initialize(self) -> None:
        self.declare_data("region", Region)

    def setup(self) -> None:
        self.wrap(block_room, edges=edges_of(self.options["region"].shape))

    def freeze(self, arguments: dict[str, np.ndarray]) -> tuple[np.ndarray, ...]:
        centre = np.array([arguments["block_x"], arguments["block_y"]])
        distance, inward = self.options["region"].signed_distance(centre[:, None])
        return distance[0], inward[:, 0], centre
