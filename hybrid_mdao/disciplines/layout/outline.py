"""The land that turbines and a PV block take together."""

from contextlib import suppress
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy.spatial import ConvexHull, QhullError

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.layout.block import CORNERS, LEAST_AREA
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.numerics import safe_sqrt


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
    margin: float,
    frozen: Array,
) -> Arrays:
    """`frozen` lists the points of the convex hull in order. `turbine_placed` only chooses them."""
    at = {"x": x, "y": y, "block_x": block_x, "block_y": block_y}
    ring = _plant_points(at | {"block_width": block_width, "block_height": block_height}, jnp.concatenate)[
        frozen
    ]
    ring -= ring[0]
    sides = jnp.roll(ring, -1) - ring
    hull, perimeter = (ring.conj() * sides).imag.sum() / 2, safe_sqrt((sides * sides.conj()).real).sum()
    return {"land": jnp.minimum((hull + margin * perimeter + 4 * margin**2) / 1e6, ground_area)}


class PlantOutline(JaxComponent):
    """The convex hull of turbines and PV with a margin all round, but no more than the buildable area."""

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")
        self.declare_data("region", Region)
        self.options.declare("margin", 0.0, types=(int, float), lower=0, desc="[m]")

    def setup(self) -> None:
        shapes = dict.fromkeys(("x", "y", "turbine_placed"), self.options["n_turbines"])
        self.wrap(
            plant_outline,
            shapes,
            ground_area=self.options["region"].shape.area / 1e6,
            margin=float(self.options["margin"]),
        )

    def freeze(self, arguments: dict[str, np.ndarray]) -> np.ndarray:
        points = _plant_points(arguments, np.concatenate)
        first = 0 if arguments["block_width"] * arguments["block_height"] > 1.001 * LEAST_AREA else 4
        used = points[first : 4 + int(arguments["turbine_placed"].sum())]
        # Points in a line have no hull, but its two ends.
        hull = first + np.lexsort([used.imag, used.real])[[0, -1]] if len(used) else np.zeros(1)
        with suppress(QhullError, ValueError):
            hull = first + ConvexHull(np.c_[used.real, used.imag]).vertices
        return np.pad(np.array(hull, dtype=int), (0, len(points) - len(hull)), mode="edge")
