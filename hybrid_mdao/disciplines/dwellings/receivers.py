"""What the components share that judge turbines from the dwellings."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hybrid_mdao.disciplines.component import PlantComponent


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
        fixed = {
            name: np.asarray(self.options["fixed"][name]) for name in names if name in self.options["fixed"]
        }
        return fixed, [name for name in names if name not in fixed]
