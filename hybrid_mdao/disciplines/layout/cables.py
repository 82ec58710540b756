"""Array cables as the shortest tree that joins the devices."""

from typing import Any

import numpy as np

from hybrid_mdao.common.compiled import compiled
from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.layout.spacing import pair_distances


def spanning_tree(points: np.ndarray) -> np.ndarray:
    """Indices, shape (2, count - 1), of the ends of each cable between points of shape (2, count)."""
    return np.stack([np.arange(1, points.shape[1]), _parents(points[0] + 1j * points[1])[1:]])


@compiled()
def _parents(places: np.ndarray) -> np.ndarray:
    """Prim's method from point 0. SciPy's takes longer than a small farm's wakes do."""
    count, newest = len(places), 0
    parent, gap, joined = np.zeros(count, np.int64), np.full(count, np.inf), np.zeros(count, np.bool_)
    for _ in range(count - 1):
        joined[newest], nearest = True, -1
        for point in range(count):
            if not joined[point]:
                distance = abs(places[point] - places[newest])
                if distance < gap[point]:
                    parent[point], gap[point] = newest, distance
                if nearest < 0 or gap[point] < gap[nearest]:
                    nearest = point
        newest = nearest
    return parent


class ArrayCables(PlantComponent):
    """`cable_length` of straight cables between the turbines and any substation. Gradients hold the tree."""

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")
        self.options.declare("substation", np.zeros(0), types=np.ndarray, desc="East and north [m], if any")

    def setup(self) -> None:
        for name in "xy":
            self.add_input(name, shape=self.options["n_turbines"])
        self.add_input("turbine_placed", shape=self.options["n_turbines"], val=1.0)
        self.add_output("cable_length")
        self.declare_partials("cable_length", ["x", "y"])

    def compute(self, inputs: Any, outputs: Any) -> None:
        nodes = self._nodes(inputs)
        ends = nodes[:, spanning_tree(nodes)]
        outputs["cable_length"] = np.hypot(*(ends[:, 0] - ends[:, 1])).sum()

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        nodes, placed = self._nodes(inputs), inputs["turbine_placed"] > 0
        tree, gradient = spanning_tree(nodes), np.zeros_like(nodes)
        along = pair_distances(nodes, tree).gradient
        np.add.at(gradient.T, tree[0], along.T)
        np.add.at(gradient.T, tree[1], -along.T)
        for name, row in zip("xy", gradient, strict=True):
            partials["cable_length", name] = 0.0
            partials["cable_length", name][0, placed] = row[: placed.sum()]

    def _nodes(self, inputs: Any) -> np.ndarray:
        """The turbines, then any substation."""
        turbines = np.array([inputs["x"], inputs["y"]])[:, inputs["turbine_placed"] > 0]
        return np.concatenate([turbines, self.options["substation"].reshape(2, -1)], axis=1)
