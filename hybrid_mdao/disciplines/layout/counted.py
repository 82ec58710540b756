"""Boundary and spacing when only the first `n_turbines` of x and y are in use."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array

from hybrid_mdao.disciplines.layout.constraints import BoundaryConstraint, PositionRows, SpacingConstraint

UNUSED_ROW = 1e5
"""A distance [m] that meets any constraint."""


def _in_use(inputs: Any) -> dict[str, np.ndarray]:
    return {name: inputs[name][: round(inputs["n_turbines"].item())] for name in "xy"}


class _Counted(PositionRows):
    def setup(self) -> None:
        super().setup()
        self.take("n_turbines")

    def compute(self, inputs: Any, outputs: Any) -> None:
        values = self.rows(np.stack(list(_in_use(inputs).values())))[0]
        outputs[self.output] = UNUSED_ROW
        outputs[self.output][: len(values)] = values
        self._linearized = b"", {}

    def sparse_partials(self, inputs: Any) -> dict[str, coo_array]:
        shape = len(self._outputs[self.output]), self.options["n_devices"]
        used = super().sparse_partials(_in_use(inputs))
        return {name: coo_array((block.data, block.coords), shape) for name, block in used.items()}


class CountedBoundary(_Counted, BoundaryConstraint):
    """BoundaryConstraint for the turbines in use."""


class CountedSpacing(_Counted, SpacingConstraint):
    """SpacingConstraint for the turbines in use."""

    def hold_rows(self, inputs: Any | None) -> None:
        super().hold_rows(None if inputs is None else _in_use(inputs))
