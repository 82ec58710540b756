"""The component that routes the array cables."""

from typing import Any

import numpy as np
import shapely

from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.layout.fields import FIELD_INPUTS, FieldPlanner, connection_points
from hybrid_mdao.disciplines.layout.routing.network import Network, Terminals
from hybrid_mdao.disciplines.layout.routing.planner import CablePlanner, Ratings
from hybrid_mdao.disciplines.layout.routing.substation import SUBSTATION


class RoutedCables(PlantComponent):
    """`cable_length` [m] of the network that joins the turbines at `x` and `y`, and any PV, to substations.

    With cable types it also gives `cable_cost`, and the factors `wind_cable_factor` and `solar_cable_factor`
    [1/MW] that turn the square of a power into its loss. Gradients hold the network and its cable types.
    """

    _held: tuple[Network, np.ndarray, np.ndarray] | None = None

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")
        self.options.declare("rated_power", None, desc="Of a turbine [MW]; by default it is an input")
        self.options.declare("solar", False, types=bool, desc="Whether PV is connected too")
        self.declare_data("planner", CablePlanner)
        self.declare_data("fields", FieldPlanner, default=None, desc="If the PV is not one rectangle")

    def setup(self) -> None:
        options, planner = self.options, self.options["planner"]
        for name in "xy":
            self.add_input(name, shape=options["n_turbines"])
        self.add_input("turbine_placed", shape=options["n_turbines"], val=1.0)
        centre = ("field_x", "field_y") if options["fields"] else ("block_x", "block_y")
        self._centre = centre if options["solar"] else ()
        self._substation = SUBSTATION if planner.settings.move_substation else ()
        sizes = ["solar_ac"] if options["solar"] else []
        sizes += FIELD_INPUTS if options["fields"] else []
        sizes += ["rated_power"] if options["rated_power"] is None else []
        for name in dict.fromkeys([*self._centre, *self._substation, *sizes]):
            self.add_input(name)
        self._sums = ["cable_length"]
        if planner.types:
            self._sums += ["cable_cost", "wind_cable_factor", "solar_cable_factor"]
        for name in self._sums:
            self.add_output(name)
        self.declare_partials(self._sums, ["x", "y", *self._centre, *self._substation])

    def freeze_pairs(self, inputs: Any | None) -> None:
        """Hold the network of these inputs for a round of a gradient search; None routes each layout."""
        self._held = None
        if inputs is not None:
            network, terminals, _ = self.routed(inputs)
            offsets = terminals.fields - _point(inputs, self._centre)
            self._held = network, offsets, terminals.field_shares

    def route_thoroughly(self, inputs: Any) -> None:
        self.options["planner"].route_thoroughly(self._terminals(inputs), self._ratings(inputs))

    def routed(self, inputs: Any) -> tuple[Network, Terminals, dict[str, np.ndarray]]:
        """The network, what it joins, and the sizes of its pieces."""
        planner, terminals, ratings = self.options["planner"], self._terminals(inputs), self._ratings(inputs)
        network = self._held[0] if self._held else planner.network(terminals, ratings)
        return network, terminals, network.sized(planner.types, terminals.turbines.shape[1], *ratings)

    def compute(self, inputs: Any, outputs: Any) -> None:
        network, terminals, sizes = self.routed(inputs)
        lengths = network.lengths(terminals.places)
        for name in self._sums:
            outputs[name] = lengths @ sizes[name]

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        network, terminals, sizes = self.routed(inputs)
        placed = inputs["turbine_placed"] > 0
        firsts = np.cumsum([terminals.turbines.shape[1], terminals.fields.shape[1]])
        for output in self._sums:
            for axis, slopes in enumerate(network.gradient(terminals.places, sizes[output])):
                by_slot = np.zeros(len(placed))
                by_slot[placed], of_fields, of_substations = np.split(slopes, firsts)
                partials[output, "xy"[axis]] = by_slot
                if self._centre:
                    partials[output, self._centre[axis]] = of_fields.sum()
                if self._substation:
                    partials[output, self._substation[axis]] = of_substations

    def _ratings(self, inputs: Any) -> Ratings:
        solar_ac = inputs["solar_ac"].item() if self.options["solar"] else 0.0
        return Ratings(self.options["rated_power"] or inputs["rated_power"].item(), solar_ac)

    def _terminals(self, inputs: Any) -> Terminals:
        turbines = np.array([inputs["x"], inputs["y"]])[:, inputs["turbine_placed"] > 0]
        substations = (
            _point(inputs, self._substation) if self._substation else self.options["planner"].substations
        )
        fields, shares = self._fields(inputs, turbines)
        return Terminals(turbines, fields, substations, shares)

    def _fields(self, inputs: Any, turbines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where each field of PV is connected, and its share of the power."""
        centre = _point(inputs, self._centre)
        if self._held:
            return centre + self._held[1], self._held[2]
        if not self._ratings(inputs).solar_ac > 0:
            return np.zeros((2, 0)), np.zeros(0)
        if not self.options["fields"]:
            return centre, np.ones(1)
        fields = shapely.get_parts(self.options["fields"].fields(turbines, inputs))
        return connection_points(fields), shapely.area(fields) / shapely.area(fields).sum()


def _point(inputs: Any, names: tuple[str, ...]) -> np.ndarray:
    """Of shape (2, 1); (0, 0) if there are no such inputs."""
    return np.array([inputs[name] for name in names]) if names else np.zeros((2, 1))
