"""The wind layout study: where turbines yield the most energy."""

from dataclasses import replace
from typing import Any

import numpy as np
import openmdao.api as om
import pandas as pd

from hybrid_mdao.disciplines.layout.constraints import layout_metrics
from hybrid_mdao.disciplines.layout.parameterizations import (
    BoundaryGridLayout,
    DirectLayout,
    GridLayout,
    scattered,
)
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.climate import coarsened, load_hub_rose, productive
from hybrid_mdao.disciplines.wind.farm import Farm
from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy, turbine_energies, unwaked_energy
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power, turbine_table
from hybrid_mdao.disciplines.wind.wakes.gaussian import Bastankhah2016
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.gradient import GradientDriver
from hybrid_mdao.errors import InputError
from hybrid_mdao.groups.wind_layout import WindLayoutGroup
from hybrid_mdao.inputs.boundary import load_ground
from hybrid_mdao.inputs.layouts import counted_positions
from hybrid_mdao.inputs.schema.wind_layout import LayoutOptimize, WindLayoutCase
from hybrid_mdao.inputs.time_axis import HOURS_PER_YEAR
from hybrid_mdao.results.layout_files import wind_farm_text
from hybrid_mdao.studies.base import Outcome, Study, scalar
from hybrid_mdao.studies.layout_tables import layout_outcome
from hybrid_mdao.studies.rose_table import rose_table

_GRIDS = {"grid": GridLayout, "boundary_grid": BoundaryGridLayout}
_GRID_STARTS = 50


class WindLayoutStudy(Study[WindLayoutCase]):
    recorded = ("wake_loss", "x", "y")

    def __init__(self, case: WindLayoutCase) -> None:
        super().__init__(case)
        self.optimize = case.optimize or LayoutOptimize()
        self.default_driver = "layout_search" if self.optimize.parameterization == "direct" else "slsqp"
        self.ground = load_ground(case.site)
        self.farm = Farm.of(case.wind)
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
        )
        model.add_subsystem("farm", farm, promotes=["*"])

    def outcome(self, problem: om.Problem) -> Outcome:
        points, aep = np.stack([problem.get_val(name) for name in "xy"]), scalar(problem, "aep")
        wake, climate = problem.model.farm.energy.fine_model
        energies, alone = np.asarray(turbine_energies(wake, points, climate)), unwaked_energy(wake, climate)
        metrics = {
            "aep": aep,
            "wake_loss": scalar(problem, "wake_loss"),
            "gross_aep": self.count * alone.sum() / (1 - self.case.wind.loss),
            "capacity_factor": aep / (self.count * rated_power(self.farm.turbine) * HOURS_PER_YEAR),
            **layout_metrics(points, Region(self.ground), self.farm.min_spacing),
        }
        directions = {
            "direction": self.rose.directions,
            "frequency": self.rose.frequency.sum(axis=1),
            "aep": energies.sum(axis=1),
            "wake_loss": 1 - energies.mean(axis=1) / np.where(alone > 0, alone, np.nan),
        }
        tables = {"directions": pd.DataFrame(directions), "wind_rose": rose_table(self.rose)}
        windio = wind_farm_text(self.case.title, points[0], points[1], turbine_table(self.farm.turbine))
        placed, each = layout_outcome(self.ground, points), energies.sum(axis=0)
        placed.tables["layout"][["aep", "wake_loss"]] = np.c_[each, 1 - each / alone.sum()]
        return Outcome({"n_turbines": self.count}, metrics, tables, {"wind_farm.yaml": windio}) | placed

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
            coarse_wake=replace(wake, n_rotor_points=4) if many_points else None,  # type: ignore[call-arg]
            **self.farm.options(),
        )
