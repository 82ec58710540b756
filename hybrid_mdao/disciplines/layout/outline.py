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


def _plant_points(x: Any, y: Any, block: Any, stack: Any) -> Any:
    """The block's corners, then the turbines."""
    east = stack([block["x"] + block["width"] * CORNERS[0], x])
    return east + 1j * stack([block["y"] + block["height"] * CORNERS[1], y])


@jax.jit
def plant_outline(
    x: Array,
    y: Array,
    turbine_placed: Array,
    block: Arrays,
    most_land: float,
    margin: float,
    frozen: Array,
) -> Arrays:
    """`frozen` lists the points of the convex hull in order. `turbine_placed` only chooses them."""
    ring = _plant_points(x, y, block, jnp.concatenate)[frozen]
    ring -= ring[0]
    sides = jnp.roll(ring, -1) - ring
    hull, perimeter = (ring.conj() * sides).imag.sum() / 2, safe_sqrt((sides * sides.conj()).real).sum()
    return {"land": jnp.minimum((hull + margin * perimeter + 4 * margin**2) / 1e6, most_land)}


class PlantOutline(JaxComponent):
    """The convex hull of turbines and PV with a margin all round, but no more than the buildable area."""

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")
        self.declare_data("region", Region)
        self.options.declare("margin", 0.0, types=(int, float), lower=0, desc="[m]")
        self.options.declare("prefix", "block", types=str, desc="Of the inputs that give the PV's rectangle")

    def setup(self) -> None:
        shapes = dict.fromkeys(("x", "y", "turbine_placed"), self.options["n_turbines"])
        self._block = {key: f"{self.options['prefix']}_{key}" for key in ("x", "y", "width", "height")}
        self.wrap(
            plant_outline,
            shapes,
            bundles={"block": self._block},
            most_land=self.options["region"].shape.area / 1e6,
            margin=float(self.options["margin"]),
        )

    def freeze(self, arguments: dict[str, np.ndarray]) -> np.ndarray:
        block = {key: arguments[name] for key, name in self._block.items()}
        points = _plant_points(arguments["x"], arguments["y"], block, np.concatenate)
        first = 0 if block["width"] * block["height"] > 1.001 * LEAST_AREA else 4
        used = points[first : 4 + int(arguments["turbine_placed"].sum())]
        # Points in a line have no hull, but its two ends.
        hull = first + np.lexsort([used.imag, used.real])[[0, -1]] if len(used) else np.zeros(1)
        with suppress(QhullError, ValueError):
            hull = first + ConvexHull(np.c_[used.real, used.imag]).vertices
        return np.pad(np.array(hull, dtype=int), (0, len(points) - len(hull)), mode="edge")
