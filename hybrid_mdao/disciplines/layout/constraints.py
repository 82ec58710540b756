"""Boundary and spacing as components, with a few rows for each device."""

from abc import abstractmethod
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from hybrid_mdao.common.notes import warn_infeasible
from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.spacing import least_spacing, nearest_pairs, pair_distances

FEASIBLE_WITHIN = 1e-3
"""A layout that breaks boundary or spacing by more than this [m] is infeasible."""
UNUSED_SLOT = 1e5
"""A distance [m] that meets any constraint."""
# Densest packing has three pairs in contact for each point.
_PAIRS_PER_DEVICE = 3


class PositionConstraint(PlantComponent):
    """One output, each value of which depends on few of `x` and `y`. Drivers read `sparse_partials`."""

    output: str

    def initialize(self) -> None:
        self.options.declare("n_devices", types=int, lower=1, desc="Length of x and y")
        self.options.declare("counted", False, types=bool, desc="Only the first `n_turbines` are in use")

    def setup(self) -> None:
        count = self.options["n_devices"]
        for name in "xy":
            self.add_input(name, shape=count)
        if self.options["counted"]:
            self.add_input("n_turbines")
        self._size = len(self.rows(np.zeros((2, count)))[0])
        self.add_output(self.output, shape=self._size)
        self._linearized: tuple[bytes, dict[str, coo_array]] = b"", {}

    @abstractmethod
    def rows(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The values; and the devices (terms, rows) and gradients (2, terms, rows) that each depends on."""

    def values(self, points: np.ndarray) -> np.ndarray:
        """Override this where the values cost much less than the rows."""
        return self.rows(points)[0]

    def compute(self, inputs: Any, outputs: Any) -> None:
        values, output = self.values(_points(inputs)), outputs[self.output]
        output[: len(values)], output[len(values) :] = values, UNUSED_SLOT

    def sparse_partials(self, inputs: Any) -> dict[str, coo_array]:
        values, devices, gradient = self.rows(_points(inputs))
        places = np.tile(np.arange(len(values)), len(devices)), devices.ravel()
        shape = self._size, self.options["n_devices"]
        return {
            name: coo_array((part.ravel(), places), shape) for name, part in zip("xy", gradient, strict=True)
        }

    def compute_jacvec_product(self, inputs: Any, d_inputs: Any, d_outputs: Any, mode: str) -> None:
        if (key := inputs.asarray().tobytes()) != self._linearized[0]:
            self._linearized = key, self.sparse_partials(inputs)
        for name, matrix in self._linearized[1].items():
            if name in d_inputs and self.output in d_outputs:
                if mode == "fwd":
                    d_outputs[self.output] += matrix @ d_inputs[name]
                else:
                    d_inputs[name] += d_outputs[self.output] @ matrix


class BoundaryConstraint(PositionConstraint):
    """`boundary_distance`: at least zero throughout exactly when every device is on the buildable area."""

    output = "boundary_distance"

    def initialize(self) -> None:
        super().initialize()
        self.declare_data("region", Region)

    @property
    def region(self) -> Region:
        return self.options["region"]

    def rows(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        values, gradient = self.options["region"].constraint_rows(points)
        return values, np.arange(len(values))[None] % points.shape[1], gradient[:, None]


class SpacingConstraint(PositionConstraint):
    """`spacing`: distances from each device to three near ones. The least is the least of all pairs."""

    output = "spacing"
    _frozen: np.ndarray | None = None

    def freeze_pairs(self, inputs: Any | None) -> None:
        """Keep the pairs that are near at these inputs, and so the sparsity; None frees them."""
        self._frozen = None if inputs is None else nearest_pairs(_points(inputs), _PAIRS_PER_DEVICE)
        self._linearized = b"", {}

    def rows(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        pairs = self._pairs(points)
        values, gradient = pair_distances(points, pairs)
        return values, pairs, np.stack([gradient, -gradient], axis=1)

    def values(self, points: np.ndarray) -> np.ndarray:
        first, second = self._pairs(points)
        x, y = points
        return np.hypot(x[first] - x[second], y[first] - y[second])

    def _pairs(self, points: np.ndarray) -> np.ndarray:
        return nearest_pairs(points, _PAIRS_PER_DEVICE) if self._frozen is None else self._frozen


def _points(inputs: Any) -> np.ndarray:
    """Of the devices in use."""
    points = np.array([inputs["x"], inputs["y"]])
    return points[:, : round(inputs["n_turbines"].item())] if "n_turbines" in inputs else points


def layout_metrics(points: np.ndarray, region: Region, min_spacing: float) -> dict[str, float]:
    """`min_spacing` and `boundary_violation` [m], with a warning for each that is broken."""
    outside, closest = max(0.0, -region.signed_distance(points).values.min()), least_spacing(points)
    if outside > FEASIBLE_WITHIN:
        warn_infeasible(f"a device stands {outside:,.6g} m off the buildable area.")
    if closest < min_spacing - FEASIBLE_WITHIN:
        warn_infeasible(f"two devices are {closest:,.6g} m apart, not {min_spacing:g} m.")
    return {"min_spacing": closest, "boundary_violation": outside}
