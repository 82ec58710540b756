"""What the components share that judge turbines from the dwellings."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from hybrid_mdao.disciplines.component import PlantComponent

Penalty = Callable[[np.ndarray], tuple[float, np.ndarray]]
"""From positions [m], shape (2, count), to the sum of the squared violations [m2] and its gradient."""


class AtDwellings(PlantComponent):
    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")
        self.declare_data("dwellings", np.ndarray, desc="East and north [m], shape (2, count)")
        self.declare_data(
            "fixed",
            Mapping,
            default={},
            desc="Values, one or one for each turbine, that take the place of inputs other than x and y",
        )

    def fixed_and_fed(self, names: list[str]) -> tuple[dict[str, Any], list[str]]:
        given = self.options["fixed"]
        fixed = {name: np.asarray(given[name]) for name in names if name in given}
        return fixed, [name for name in names if name not in fixed]

    def positions(self, points: np.ndarray) -> dict[str, np.ndarray]:
        """As the inputs x and y, which may have room for more turbines than are in use."""
        padded = np.pad(points, ((0, 0), (0, self.options["n_turbines"] - points.shape[1])))
        return dict(zip("xy", padded, strict=True))
