"""A PV plant's loss to the shadows of many turbines: a smooth look-up in the map of one."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.solar.flicker_map import FlickerMap

# Empty cells round the map, so that the spline has levelled out where a position is clipped.
_MARGIN = 3
_BLOCK_INPUTS = ("block_x", "block_y", "block_width", "block_height")


class FlickerIntegral(NamedTuple):
    """The map's loss summed over all cells south-west of each cell corner, and a cell's side [m]."""

    sums: Any
    cell: Any

    @classmethod
    def of(cls, flicker: FlickerMap) -> "FlickerIntegral":
        return cls(np.pad(flicker.loss, (_MARGIN + 1, _MARGIN)).cumsum(0).cumsum(1), float(flicker.cell))


@jax.jit
def flicker_loss(
    x: Array,
    y: Array,
    turbine_placed: Array,
    block_x: Array,
    block_y: Array,
    block_width: Array,
    block_height: Array,
    integral: FlickerIntegral,
) -> Arrays:
    """The map's mean over rectangles of PV, summed over turbines. Lengths are in m.

    A mean is four readings of the integral. Those come from a cubic B-spline, so the loss has two continuous
    derivatives in every input. A rectangle of no size gives the loss at its centre.
    """
    width, height = jnp.atleast_1d(block_width), jnp.atleast_1d(block_height)
    columns, along_x = _mean_over(jnp.atleast_1d(block_x) - x[:, None], width, integral)
    rows, along_y = _mean_over(jnp.atleast_1d(block_y) - y[:, None], height, integral)
    corners = integral.sums[columns[..., :, None], rows[..., None, :]]
    means = (along_x * (corners * along_y[..., None, :]).sum(axis=-1)).sum(axis=-1)
    area = width * height + 1e-9
    return {"flicker_loss": turbine_placed @ means @ area / area.sum()}


def _mean_over(offset: Array, extent: Array, integral: FlickerIntegral) -> tuple[Array, Array]:
    """Eight nodes on one axis, with weights that turn the integral there into a mean over the extent."""
    last = len(integral.sums) - 1
    cells = jnp.sqrt((extent / integral.cell) ** 2 + 0.01)[:, None]
    sides = jnp.array([-1.0, 1.0])
    ends = jnp.clip(offset[..., None] / integral.cell + last / 2 + sides * cells / 2, 1, last - 2)
    node = jnp.floor(ends)
    t, s = ends - node, 1 - (ends - node)
    spline = jnp.stack([s**3, 4 - 6 * t**2 + 3 * t**3, 4 - 6 * s**2 + 3 * s**3, t**3], axis=-1) / 6
    nodes = node.astype(jnp.int32)[..., None] + jnp.arange(-1, 3, dtype=jnp.int32)
    return nodes.reshape(*offset.shape, 8), (spline * (sides / cells)[..., None]).reshape(*offset.shape, 8)


class Flicker(JaxComponent):
    """`flicker_loss` from turbines at `x` and `y`, and PV on one rectangle or several."""

    def initialize(self) -> None:
        self.declare_data("map", FlickerMap)
        self.options.declare("n_turbines", types=int, lower=1)
        self.options.declare("n_blocks", 1, types=int, lower=1, desc="Rectangles that make up the PV plant")

    def setup(self) -> None:
        options = self.options
        shapes = dict.fromkeys(("x", "y", "turbine_placed"), options["n_turbines"])
        shapes |= dict.fromkeys(_BLOCK_INPUTS, options["n_blocks"])
        self.wrap(flicker_loss, shapes, {"turbine_placed": 1.0}, integral=FlickerIntegral.of(options["map"]))
