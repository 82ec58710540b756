"""The fields of PV as cells that fade at their edges, so that flicker and land have smooth derivatives."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.ndimage import map_coordinates

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.layout.block import LEAST_AREA
from hybrid_mdao.disciplines.layout.fields import FIELD_INPUTS, FieldPlanner, needed_land
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.numerics import clip, falling_root, least, safe_sqrt

_CELLS_PER_SIDE, _MAP_NODES = 32, 200
N_CELLS = _CELLS_PER_SIDE**2
# Every cell holds at least this share of PV, so that a window with no free land still has a centre.
_TRACE = 1e-9


class DistanceMap(NamedTuple):
    """The distance [m] to the edge of an area, positive inside, on a grid that spans its `bounds`."""

    distances: np.ndarray
    bounds: np.ndarray

    @classmethod
    def of(cls, region: Region) -> "DistanceMap":
        nodes = np.meshgrid(
            *[np.linspace(low, high, _MAP_NODES) for low, high in region.bounds], indexing="ij"
        )
        distances = region.signed_distance(np.reshape(nodes, (2, -1))).values
        return cls(distances.reshape(_MAP_NODES, _MAP_NODES), region.bounds)

    def at(self, points: Array) -> Array:
        index = (points - self.bounds[:, :1]) / (self.bounds[:, 1:] - self.bounds[:, :1]) * (_MAP_NODES - 1)
        return map_coordinates(self.distances, list(index), order=1, mode="nearest")


@jax.jit
def field_cells(
    x: Array, y: Array, turbine_placed: Array, window: Arrays, site: DistanceMap, setback: float
) -> Arrays:
    """Cells that are partly free are narrowed to their free area. `window` holds the FIELD_INPUTS."""
    centre = jnp.stack([window["block_x"], window["block_y"]])
    sides = window["block_aspect"] ** jnp.array([0.5, -0.5])
    steps = (jnp.indices((_CELLS_PER_SIDE, _CELLS_PER_SIDE)).reshape(2, -1) + 0.5) / _CELLS_PER_SIDE

    def cells(size: Array) -> tuple[Array, Array, Array]:
        """Centres, the sides of one cell, and each cell's free share."""
        low, high = (jnp.clip(centre + sign * size * sides, *site.bounds.T) for sign in (-1, 1))
        centres, cell = low[:, None] + (high - low)[:, None] * steps, (high - low) / _CELLS_PER_SIDE + 1e-9
        squares = (centres[0, :, None] - x) ** 2 + (centres[1, :, None] - y) ** 2
        beyond_setback = safe_sqrt(least(jnp.where(turbine_placed > 0, squares, jnp.inf))) - setback
        depth = jnp.minimum(site.at(centres), beyond_setback)
        return centres, cell, _share_within(depth, cell.mean()) + _TRACE

    def area(size: Array) -> Array:
        _, cell, shares = cells(size)
        return cell.prod() * shares.sum()

    covering = jax.lax.stop_gradient((jnp.abs(site.bounds.T - centre) / sides).max())
    needed = jnp.minimum(needed_land(window) + LEAST_AREA, 0.999 * area(covering))
    centres, cell, shares = cells(falling_root(lambda size: needed - area(size), 0.0, covering))
    weights = shares / shares.sum()
    middle = centres @ weights
    # A rectangle of these sides has the same spread about its centre as the fields.
    width, height = jnp.sqrt(12 * (centres - middle[:, None]) ** 2 @ weights + cell**2)
    return {
        "cell_x": centres[0],
        "cell_y": centres[1],
        "cell_width": cell[0] * shares,
        "cell_height": jnp.full(N_CELLS, cell[1]),
        "field_x": middle[0],
        "field_y": middle[1],
        "field_width": width,
        "field_height": height,
    }


def _share_within(depth: Array, cell: Array) -> Array:
    """Of a cell whose centre lies `depth` within an area's edge. It rises smoothly from 0 to 1."""
    rise = clip(depth / (1.5 * cell) + 0.5, 1.0)
    return rise**2 * (3 - 2 * rise)


class SolarFields(JaxComponent):
    """Where the PV lies: as cells for its flicker loss, and as a centre and a size for land and cables."""

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")
        self.declare_data("fields", FieldPlanner)

    def setup(self) -> None:
        planner = self.options["fields"]
        self.wrap(
            field_cells,
            shapes=dict.fromkeys(("x", "y", "turbine_placed"), self.options["n_turbines"]),
            values={"turbine_placed": 1.0},
            bundles={"window": {name: name for name in FIELD_INPUTS}},
            site=DistanceMap.of(planner.region),
            setback=float(planner.setback),
        )
