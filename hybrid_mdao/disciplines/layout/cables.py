"""Array cables as the shortest tree that joins the devices."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.numerics import safe_sqrt


def spanning_tree(points: np.ndarray) -> np.ndarray:
    """Indices, shape (2, count - 1), of the ends of each cable between points of shape (2, count)."""
    # SciPy reads a distance of zero as no edge; adding the same to all changes no tree.
    return np.array(minimum_spanning_tree(np.triu(cdist(points.T, points.T) + 1, 1)).nonzero())


@jax.jit
def array_cables(x: Array, y: Array, turbine_placed: Array, substation: Array, held: Array) -> Arrays:
    """`held` is the tree, in which any substation is point 0. `turbine_placed` only chooses it."""
    nodes = jnp.concatenate([substation, jnp.stack([x, y])], axis=1)
    return {"cable_length": safe_sqrt(((nodes[:, held[0]] - nodes[:, held[1]]) ** 2).sum(axis=0)).sum()}


class ArrayCables(JaxComponent):
    """`cable_length` of straight cables between the turbines and any substation. Gradients hold the tree."""

    def initialize(self) -> None:
        self.options.declare("slots", types=int, lower=1, desc="Length of x and y")
        self.options.declare("substation", np.zeros(0), types=np.ndarray, desc="East and north [m], if any")

    def setup(self) -> None:
        shapes = dict.fromkeys(("x", "y", "turbine_placed"), self.options["slots"])
        self._substation = self.options["substation"].reshape(2, -1)
        self.wrap(array_cables, shapes, {"turbine_placed": 1.0}, substation=self._substation)

    def hold(self, arguments: dict[str, np.ndarray]) -> np.ndarray:
        count = max(int(arguments["turbine_placed"].sum()), 1)
        nodes = np.c_[self._substation, np.stack([arguments["x"], arguments["y"]])[:, :count]]
        return np.pad(spanning_tree(nodes), ((0, 0), (0, self.options["slots"] - count)))
