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
    """`held` is the tree, in which the substation is point 0. `turbine_placed` only chooses it."""
    nodes = jnp.concatenate([substation[:, None], jnp.stack([x, y])], axis=1)
    return {"cable_length": safe_sqrt(((nodes[:, held[0]] - nodes[:, held[1]]) ** 2).sum(axis=0)).sum()}


class ArrayCables(JaxComponent):
    """`cable_length` of straight cables that join the turbines and a substation. Gradients hold the tree."""

    def initialize(self) -> None:
        self.options.declare("slots", types=int, lower=1, desc="Length of x and y")
        self.options.declare("substation", types=np.ndarray, desc="East and north [m]")

    def setup(self) -> None:
        shapes = dict.fromkeys(("x", "y", "turbine_placed"), self.options["slots"])
        self.wrap(array_cables, shapes, substation=self.options["substation"])

    def hold(self, arguments: dict[str, np.ndarray]) -> np.ndarray:
        count = int(arguments["turbine_placed"].sum())
        nodes = np.c_[self.options["substation"], np.stack([arguments["x"], arguments["y"]])[:, :count]]
        return np.pad(spanning_tree(nodes), ((0, 0), (0, self.options["slots"] - count)))
