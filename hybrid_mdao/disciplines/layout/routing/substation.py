"""The room for a substation that the search may move."""

from typing import Any

import numpy as np

from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.layout.region import Region

SUBSTATION = ("substation_x", "substation_y")
SUBSTATION_CLEARANCE = 100.0
"""A search keeps every tower this far [m] from a substation, or one would end on top of it."""


class SubstationRoom(PlantComponent):
    """`substation_room` [m]: at least zero if the substation is in the area and clear of the turbines."""

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")
        self.declare_data("region", Region)

    def setup(self) -> None:
        for name in "xy":
            self.add_input(name, shape=self.options["n_turbines"])
        self.add_input("turbine_placed", shape=self.options["n_turbines"], val=1.0)
        for name in SUBSTATION:
            self.add_input(name)
        self.add_output("substation_room", shape=3)
        self.declare_partials("substation_room", ["x", "y", *SUBSTATION])

    def compute(self, inputs: Any, outputs: Any) -> None:
        outputs["substation_room"] = self._linearized(inputs)[0]

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        for name, block in self._linearized(inputs)[1].items():
            partials["substation_room", name] = block

    def _linearized(self, inputs: Any) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """The rows are the edge of the area, and the two nearest towers, between which it often ends."""
        place = np.array([inputs[name] for name in SUBSTATION])
        offsets = place - np.array([inputs["x"], inputs["y"]])
        distances = np.where(inputs["turbine_placed"] > 0, np.maximum(np.hypot(*offsets), 1e-9), np.inf)
        nearest = np.sort(np.resize(np.argsort(distances)[: min(2, np.isfinite(distances).sum())], 2))
        inside, inward = self.options["region"].signed_distance(place)
        blocks = {name: np.zeros((3, self.options["n_turbines"])) for name in "xy"}
        for axis, away in enumerate(offsets[:, nearest] / distances[nearest]):
            blocks["xy"[axis]][[1, 2], nearest] = -away
            blocks[SUBSTATION[axis]] = np.r_[inward[axis], away][:, None]
        return np.r_[inside, distances[nearest] - SUBSTATION_CLEARANCE], blocks
