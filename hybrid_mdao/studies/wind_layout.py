"""The wind layout study: where turbines yield the most energy."""

import dataclasses
from typing import Any

import numpy as np
import openmdao.api as om
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.disciplines.layout.constraints import layout_metrics
from hybrid_mdao.disciplines.layout.parameterizations import (
    BoundaryGridLayout,
    DirectLayout,
    GridLayout,
    scattered,
)
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.climate import coarsened, productive
from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy, turbine_energies, unwaked_energy
from hybrid_mdao.disciplines.wind.turbine_choice import turbine_table
from hybrid_mdao.disciplines.wind.wakes.gaussian import Bastankhah2016
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.gradient import GradientDriver
from hybrid_mdao.groups.base import Replacements
from hybrid_mdao.groups.wind_inputs import load_farm, load_hub_rose
from hybrid_mdao.groups.wind_layout import WindLayoutGroup
from hybrid_mdao.readers.boundary import load_ground
from hybrid_mdao.readers.layouts import counted_positions
from hybrid_mdao.results.layout_files import wind_farm_text
from hybrid_mdao.schema.wind_layout import LayoutOptimize, WindLayoutCase
from hybrid_mdao.studies.base import Outcome, Study, scalars
from hybrid_mdao.studies.layout_tables import layout_outcome
from hybrid_mdao.studies.rose_table import rose_table

_GRIDS = {"grid": GridLayout, "boundary_grid": BoundaryGridLayout}
_GRID_STARTS = 50


class WindLayoutStudy(Study[WindLayoutCase]):
    recorded = ("wake_loss", "x", "y")

    def __init__(self, case: WindLayoutCase, replace: Replacements) -> None:
        super().__init__(case, replace)
        self.optimize = case.optimize or LayoutOptimize()
        self.default_driver = (
            "layout_search" if self.optimize.parameterization == "direct" and not replace else "slsqp"
        )
        self.ground = load_ground(case.site)
        self.farm = load_farm(case.wind)
        self.rose = load_hub_rose(case.site, case.wind, self.farm.turbine)
        self.count, self.points = counted_positions(case.design, "n_turbines", self.ground)
        self._draws_patterns = False
        self._check_shear()

    def usual_options(self, driver: SearchDriver) -> dict[str, Any]:
        on_grid = self.optimize.parameterization in _GRIDS
        return {"starts": _GRID_STARTS} if on_grid and self.optimize.driver is None else {}

    def make_driver(self) -> SearchDriver | None:
        driver = super().make_driver()
        if self.optimize.parameterization in _GRIDS and driver:
            choice = self.optimize.driver
            if choice and choice.name == "layout_search":
                raise InputError(
                    "layout_search moves each turbine. Remove the parameterization, or choose slsqp."
                )
            self._draws_patterns = isinstance(driver, GradientDriver) and driver.options["starts"] > 1
        return driver

    def build_model(self, model: om.Group) -> None:
        region, spacing = Region(self.ground), self.farm.min_spacing
        scoring = self.case.optimize is None or self.scoring
        if scoring and self.points is None:
            raise InputError("There is no layout to score. Give design.layout, or design.x and design.y.")
        if not scoring:
            region.require_room(self.count, spacing, "n_turbines", "wind.min_spacing")
        layout: Any
        if scoring or self.optimize.parameterization == "direct":
            rng = np.random.default_rng(self.optimize.seed)
            points = scattered(region, self.count, spacing, rng) if self.points is None else self.points
            layout = DirectLayout(points, region, spacing)
        else:
            layout = _GRIDS[self.optimize.parameterization](
                n_turbines=self.count, region=region, min_spacing=spacing
            )
        farm = WindLayoutGroup(
            layout=layout,
            energy=self._energy(),
            region=region,
            min_spacing=spacing,
            patterns=self._draws_patterns,
            replace=self.replace,
        )
        model.add_subsystem("farm", farm, promotes=["*"])

    def outcome(self, problem: om.Problem) -> Outcome:
        points = np.stack([problem.get_val(name) for name in "xy"])
        metrics = scalars(problem, ["aep", "wake_loss", "gross_aep", "capacity_factor"])
        metrics |= layout_metrics(points, Region(self.ground), self.farm.min_spacing)
        windio = wind_farm_text(self.case.title, points[0], points[1], turbine_table(self.farm.turbine))
        outcome = Outcome({"n_turbines": self.count}, metrics, {}, {"wind_farm.yaml": windio})
        outcome.tables["wind_rose"] = rose_table(self.rose)
        outcome |= layout_outcome(self.ground, points)
        if energy := problem.model.farm.farm_energy:
            self._add_energy_tables(outcome, energy, points)
        return outcome

    def _add_energy_tables(self, outcome: Outcome, energy: FarmEnergy, points: np.ndarray) -> None:
        wake, climate = energy.fine_model
        energies, alone = np.asarray(turbine_energies(wake, points, climate)), unwaked_energy(wake, climate)
        directions = {
            "direction": self.rose.directions,
            "frequency": self.rose.frequency.sum(axis=1),
            "aep": energies.sum(axis=1),
            "wake_loss": 1 - energies.mean(axis=1) / np.where(alone > 0, alone, np.nan),
        }
        outcome.tables["directions"], each = pd.DataFrame(directions), energies.sum(axis=0)
        outcome.tables["layout"][["aep", "wake_loss"]] = np.c_[each, 1 - each / alone.sum()]

    def describe(self) -> dict[str, Any]:
        return {
            "ground": self.ground.describe(),
            "wind rose": self.rose.describe(),
            **self.farm.describe(self.count),
        }

    def _check_shear(self) -> None:
        wind, rose = self.case.wind, self.case.site.wind_rose
        if wind.shear_exponent and rose and rose.height is None and self.farm.uses_hub_alone:
            raise InputError(
                "wind.shear_exponent has no effect: the rose is at hub height and this wake model uses "
                "the hub alone. Write site.wind_rose as {file: ..., height: ...}, or remove the exponent."
            )

    def _energy(self) -> FarmEnergy:
        turbine, wake, bins = self.farm.turbine, self.farm.wake, self.optimize.coarse_bins
        rose = productive(self.rose, turbine)
        coarse = coarsened(rose, turbine, bins.directions, bins.speeds)
        many_points = isinstance(wake, Bastankhah2016) and wake.n_rotor_points > 4
        return FarmEnergy(
            n_turbines=self.count,
            rose=rose,
            coarse_rose=None if coarse is rose else coarse,
            coarse_wake=dataclasses.replace(wake, n_rotor_points=4) if many_points else None,  # type: ignore[call-arg]
            **self.farm.options(),
        )
