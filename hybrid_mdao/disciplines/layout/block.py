"""A rectangle of PV among the turbines: its size, the land that the plant takes, and the room it needs."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import shapely
from jax import Array
from scipy.sparse import coo_array
from scipy.spatial import ConvexHull, QhullError

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.layout.counted import UNUSED_ROW
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.numerics import safe_sqrt

CORNERS = np.array([[-0.5, 0.5, 0.5, -0.5], [-0.5, -0.5, 0.5, 0.5]])
# Keeps the sides' gradients finite for a block of no PV [m2].
_LEAST_AREA = 100.0
_NEAREST_EDGES = 6


def block_sides(solar_ac: Any, dc_ac_ratio: Any, solar_land_use: Any, block_aspect: Any) -> tuple[Any, Any]:
    """Width and height [m]."""
    area = 1e6 * solar_ac * dc_ac_ratio * solar_land_use + _LEAST_AREA
    return (area * block_aspect) ** 0.5, (area / block_aspect) ** 0.5


@jax.jit
def solar_block(solar_ac: Array, dc_ac_ratio: Array, solar_land_use: Array, block_aspect: Array) -> Arrays:
    width, height = block_sides(solar_ac, dc_ac_ratio, solar_land_use, block_aspect)
    return {"block_width": width, "block_height": height}


class SolarBlock(JaxComponent):
    """The block's sides, from the land that the PV needs and its shape."""

    def setup(self) -> None:
        self.wrap(solar_block)


def _plant_points(at: Any, stack: Any) -> Any:
    """The block's corners, then the turbines."""
    east = stack([at["block_x"] + at["block_width"] * CORNERS[0], at["x"]])
    return east + 1j * stack([at["block_y"] + at["block_height"] * CORNERS[1], at["y"]])


@jax.jit
def plant_outline(
    x: Array,
    y: Array,
    turbine_placed: Array,
    block_x: Array,
    block_y: Array,
    block_width: Array,
    block_height: Array,
    ground_area: float,
    held: Array,
) -> Arrays:
    """`held` lists the points of the convex hull in order. `turbine_placed` only chooses them."""
    at = {"x": x, "y": y, "block_x": block_x, "block_y": block_y}
    ring = _plant_points(at | {"block_width": block_width, "block_height": block_height}, jnp.concatenate)[
        held
    ]
    ring -= ring[0]
    return {"land": jnp.minimum((ring.conj() * jnp.roll(ring, -1)).imag.sum() / 2e6, ground_area)}


class PlantOutline(JaxComponent):
    """`land`: the convex hull of turbines and block, but no more than the usable ground."""

    def initialize(self) -> None:
        self.options.declare("slots", types=int, lower=1, desc="Length of x and y")
        self.declare_data("region", Region)

    def setup(self) -> None:
        shapes = dict.fromkeys(("x", "y", "turbine_placed"), self.options["slots"])
        self.wrap(plant_outline, shapes, ground_area=self.options["region"].shape.area / 1e6)

    def hold(self, arguments: dict[str, np.ndarray]) -> np.ndarray:
        points = _plant_points(arguments, np.concatenate)
        first = 0 if arguments["block_width"] * arguments["block_height"] > 1.001 * _LEAST_AREA else 4
        used, hull = points[first : 4 + int(arguments["turbine_placed"].sum())], [0]
        with suppress(QhullError, ValueError):  # Fewer than three points, or all in a line, enclose nothing.
            hull = first + ConvexHull(np.c_[used.real, used.imag]).vertices
        return np.pad(np.array(hull, dtype=int), (0, len(points) - len(hull)), mode="edge")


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
    deepest = beyond.max(axis=0)
    distance = jnp.where(deepest > 0, safe_sqrt((jnp.maximum(beyond, 0) ** 2).sum(axis=0)), deepest)
    return {"setback_distance": jnp.where(jnp.arange(len(x)) < jnp.round(n_turbines), distance, UNUSED_ROW)}


@jax.jit
def block_room(
    block_x: Array,
    block_y: Array,
    block_aspect: Array,
    solar_ac: Array,
    dc_ac_ratio: Array,
    solar_land_use: Array,
    edges: Array,
    held: tuple[Array, Array, Array],
) -> Arrays:
    """The block is on the ground exactly when its centre is, and no edge of the ground cuts it.

    An edge misses the block if they are apart to the east, to the north or across the edge.
    `held` has the centre's distance to the nearest edge, its gradient, and the centre it was taken at.
    """
    centre = jnp.stack([block_x, block_y])
    half = jnp.stack(block_sides(solar_ac, dc_ac_ratio, solar_land_use, block_aspect)) / 2
    middle, along = edges.mean(axis=1) - centre, edges[:, 1] - edges[:, 0]
    across = along[:, ::-1] * jnp.array([1, -1]) / jnp.linalg.norm(along, axis=1, keepdims=True)
    by_axes = (jnp.abs(middle) - jnp.abs(along) / 2 - half).max(axis=1)
    apart = jnp.maximum(jnp.abs((middle * across).sum(axis=1)) - jnp.abs(across) @ half, by_axes)
    distance, inward, taken_at = held
    # An edge that cuts a block whose centre is off the ground would push it further off.
    nearest = jnp.where(distance > 0, apart[jnp.argsort(apart)[:_NEAREST_EDGES]], 0.0)
    return {"block_room": jnp.r_[distance + inward @ (centre - taken_at) - half.min(), nearest]}


class _Rows(JaxComponent):
    """Constraint rows that depend on design values alone, so a gradient driver can read their Jacobian."""

    output: str

    def sparse_partials(self, inputs: Any) -> dict[str, coo_array]:
        arguments = self._arguments(inputs)
        blocks = {
            name: np.asarray(block)
            for name, block in self._all_partials(arguments, self._held(arguments)).items()
        }
        dense = {name: block.reshape(len(block), -1) for name, block in blocks.items()}
        return {
            name: coo_array((v.ravel(), np.indices(v.shape).reshape(2, -1)), v.shape)
            for name, v in dense.items()
        }

    @cached_property
    def _all_partials(self) -> Any:
        return jax.jit(jax.jacfwd(lambda given, held: self._function(**given, **held)[self.output]))


class SetbackConstraint(_Rows):
    """`setback_distance`, from each turbine to the block."""

    output = "setback_distance"

    def initialize(self) -> None:
        self.options.declare("slots", types=int, lower=1, desc="Length of x and y")

    def setup(self) -> None:
        self.wrap(setback_distance, dict.fromkeys("xy", self.options["slots"]))


class BlockConstraint(_Rows):
    """`block_room`: at least zero throughout exactly when the whole block is on the usable ground."""

    output = "block_room"

    def initialize(self) -> None:
        self.declare_data("region", Region)

    def setup(self) -> None:
        rings = map(
            shapely.get_coordinates, shapely.get_rings(shapely.get_parts(self.options["region"].shape))
        )
        self.wrap(
            block_room, edges=np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        )

    def hold(self, arguments: dict[str, np.ndarray]) -> tuple[np.ndarray, ...]:
        centre = np.array([arguments["block_x"], arguments["block_y"]])
        distance, inward = self.options["region"].signed_distance(centre[:, None])
        return distance[0], inward[:, 0], centre
