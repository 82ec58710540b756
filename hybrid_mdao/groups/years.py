"""One plant in several years of weather."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.economics.risk import WeatherRisk
from hybrid_mdao.groups.base import PlantGroup, promoted_variables


class JoinedYears(PlantComponent):
    """Gives the years' outputs their usual names: time series one after another, and all else as its mean."""

    def __init__(self, n_years: int) -> None:
        super().__init__()
        self._n_years, self._places = n_years, dict[str, list[slice] | None]()

    def join(self, name: str, shapes: list[tuple[int, ...]], units: str | None, in_sequence: bool) -> None:
        for year, shape in enumerate(shapes):
            self.add_input(f"year_{year}_{name}", 0.0, shape, units=units)
        ends = np.cumsum([0, *(shape[-1] for shape in shapes)])
        self._places[name] = list(map(slice, ends[:-1], ends[1:])) if in_sequence else None
        self.add_output(name, shape=(*shapes[0][:-1], ends[-1]) if in_sequence else shapes[0], units=units)

    def compute(self, inputs: Any, outputs: Any) -> None:
        for name, places in self._places.items():
            years = [inputs[f"year_{year}_{name}"] for year in range(self._n_years)]
            outputs[name] = np.concatenate(years, axis=-1) if places else np.mean(years, axis=0)

    def compute_jacvec_product(self, inputs: Any, d_inputs: Any, d_outputs: Any, mode: str) -> None:
        for name, places in self._places.items():
            for year in range(self._n_years):
                if (given := f"year_{year}_{name}") not in d_inputs or name not in d_outputs:
                    continue
                joined, share = (
                    (d_outputs[name][..., places[year]], 1.0)
                    if places
                    else (d_outputs[name], 1 / self._n_years)
                )
                if mode == "fwd":
                    joined += share * d_inputs[given]
                else:
                    d_inputs[given] += share * joined


class YearsGroup(PlantGroup):
    """A copy of a plant's Group for each weather year, named `year_0`, `year_1` and so on.

    The copies share their inputs, and every variable has the promoted name that it has with one year.
    """

    def __init__(
        self, plants: Callable[[int], PlantGroup], sizes: list[int], lifetime: int, uncertainty: float
    ) -> None:
        """`plants` makes the Group of a year from its number, and `sizes` has each year's steps."""
        super().__init__()
        self._make_plant, self._sizes = plants, sizes
        self._risk = {"n_years": len(sizes), "lifetime": lifetime, "uncertainty": uncertainty}

    def setup(self) -> None:
        years = range(len(self._sizes))
        self._plants = [self.add_subsystem(f"year_{year}", self._make_plant(year)) for year in years]
        self._joined = self.add_subsystem("joined", JoinedYears(len(years)), promotes_outputs=["*"])
        of_npv = "finance" not in self._plants[0].options["replace"]
        self._risk_part = self.add_subsystem(
            "risk", WeatherRisk(**self._risk, of_npv=of_npv), promotes_outputs=["*"]
        )

    def configure(self) -> None:
        outputs = [promoted_variables(plant, "output") for plant in self._plants]
        for name, meta in outputs[0].items():
            # The variables of the aged plans are internal.
            if "." in name or meta["discrete"] or name.startswith("plan_"):
                continue
            shapes = [year[name]["shape"] for year in outputs]
            self._joined.join(
                name, shapes, meta["units"], in_sequence=[shape[-1] for shape in shapes] == self._sizes
            )
            for plant in self._plants:
                self.connect(f"{plant.name}.{name}", f"joined.{plant.name}_{name}")
        for name in promoted_variables(self._risk_part, "input"):
            _, year, variable = name.split("_", 2)
            self.connect(f"year_{year}.{variable}", f"risk.{name}")
        for plant, own in zip(self._plants, outputs, strict=True):
            shared = [
                name for name in promoted_variables(plant, "input") if name not in own and "." not in name
            ]
            self.promotes(plant.name, inputs=shared)
        self.defaults = self._plants[0].defaults
