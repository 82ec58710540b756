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
from hybrid_mdao.disciplines.wind.farm_energy import (
    HOURS_IN_A_ROSE_YEAR,
    Climate,
    FarmEnergy,
    turbine_energies,
    unwaked_energy,
)
from hybrid_mdao.disciplines.wind.turbine import ThrustFromPower
from hybrid_mdao.disciplines.wind.turbine_choice import load_turbine, turbine_table
from hybrid_mdao.disciplines.wind.wakes.catalog import turbulence_for, wake_model
from hybrid_mdao.disciplines.wind.wakes.gaussian import Bastankhah2016
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.gradient import GradientDriver
from hybrid_mdao.errors import InputError
from hybrid_mdao.groups.wind_layout import WindLayoutGroup
from hybrid_mdao.inputs.boundary import layout_outputs, load_ground
from hybrid_mdao.inputs.layouts import counted_positions
from hybrid_mdao.inputs.schema.wind_layout import LayoutOptimize, WindLayoutCase
from hybrid_mdao.inputs.windio import wind_farm_text
from hybrid_mdao.notes import assume
from hybrid_mdao.studies.base import Outcome, Study, scalar
from hybrid_mdao.studies.layout_tables import ground_table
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
        self.turbine, self.wake = load_turbine(case.wind.turbine), wake_model(case.wind.wake)
        self.turbulence = turbulence_for(case.wind, self.wake)
        self.rose = load_hub_rose(case.site, case.wind, self.turbine)
        self.min_spacing = case.wind.min_spacing or 2 * self.turbine.diameter
        self.count, self.points = counted_positions(case.design, "n_turbines", self.ground)
        self._draws_patterns = False
        self._check_wind_settings()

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
        region = Region(self.ground)
        scoring = self.case.optimize is None or self.scoring
        if scoring and self.points is None:
            raise InputError("There is no layout to score. Give design.layout, or design.x and design.y.")
        if not scoring and self.count > (most := region.most_points(self.min_spacing)):
            raise InputError(
                f"{self.count} turbines cannot fit: the ground holds at most {most} at "
                f"{self.min_spacing:g} m apart. Lower design.n_turbines or wind.min_spacing, or check that "
                "the boundary is in metres."
            )
        layout: Any
        if scoring or self.optimize.parameterization == "direct":
            rng = np.random.default_rng(self.optimize.seed)
            points = (
                scattered(region, self.count, self.min_spacing, rng) if self.points is None else self.points
            )
            layout = DirectLayout(points, region, self.min_spacing)
        else:
            layout = _GRIDS[self.optimize.parameterization](
                count=self.count, region=region, min_spacing=self.min_spacing
            )
        farm = WindLayoutGroup(
            layout=layout,
            energy=self._energy(),
            region=region,
            min_spacing=self.min_spacing,
            patterns=self._draws_patterns,
        )
        model.add_subsystem("farm", farm, promotes=["*"])

    def outcome(self, problem: om.Problem) -> Outcome:
        points, climate = np.stack([problem.get_val(name) for name in "xy"]), self._climate()
        energies, alone = (
            np.asarray(turbine_energies(self.wake, points, climate)),
            unwaked_energy(self.wake, climate),
        )
        curves, aep = turbine_table(self.turbine), scalar(problem, "aep")
        metrics = {
            "aep": aep,
            "wake_loss": scalar(problem, "wake_loss"),
            "gross_aep": self.count * alone.sum() / (1 - self.case.wind.loss),
            "capacity_factor": aep / (self.count * curves["power"].max() * HOURS_IN_A_ROSE_YEAR),
            **layout_metrics(points, Region(self.ground), self.min_spacing),
        }
        layout, geojson = layout_outputs(self.ground, *points)
        directions = {
            "direction": self.rose.directions,
            "frequency": self.rose.frequency.sum(axis=1),
            "aep": energies.sum(axis=1),
            "wake_loss": 1 - energies.mean(axis=1) / np.where(alone > 0, alone, np.nan),
        }
        tables = {
            "layout": layout.assign(
                aep=energies.sum(axis=0), wake_loss=1 - energies.sum(axis=0) / alone.sum()
            ),
            "directions": pd.DataFrame(directions),
            "wind_rose": rose_table(self.rose),
            "ground": ground_table(self.ground),
        }
        name = self.case.name or self.case.stem
        files = {
            "layout.geojson": geojson,
            "wind_farm.yaml": wind_farm_text(name, points[0], points[1], curves),
        }
        return Outcome({"n_turbines": self.count, "x": points[0], "y": points[1]}, metrics, tables, files)

    def describe(self) -> dict[str, Any]:
        curves = turbine_table(self.turbine)
        return {
            "ground": self.ground.describe(),
            "wind rose": self.rose.describe(),
            "turbines": {
                "number": self.count,
                "rating [MW]": curves["power"].max(),
                "spacing [m]": self.min_spacing,
            },
            "wake": repr(self.wake),
        }

    def _check_wind_settings(self) -> None:
        wind, rose = self.case.wind, self.case.site.wind_rose
        if wind.shear_exponent and rose and rose.height is None and len(self.wake.rotor_points()[1]) == 1:
            raise InputError(
                "wind.shear_exponent has no effect: the rose is at hub height and this wake model uses "
                "the hub alone. Write site.wind_rose as {file: ..., height: ...}, or remove the exponent."
            )
        if isinstance(self.turbine.thrust, ThrustFromPower) and not self.wake.speed_independent:
            assume("No thrust is given, so it is estimated from the power curve.")

    def _climate(self) -> Climate:
        wind = self.case.wind
        return Climate.of(self.turbine, self.rose, self.turbulence, wind.shear_exponent or 0.0, wind.loss)

    def _energy(self) -> FarmEnergy:
        rose, bins, wake = productive(self.rose, self.turbine), self.optimize.coarse_bins, self.wake
        coarse = coarsened(rose, self.turbine, bins.directions, bins.speeds)
        many_points = isinstance(wake, Bastankhah2016) and wake.n_rotor_points > 4
        return FarmEnergy(
            n_turbines=self.count,
            turbine=self.turbine,
            wake=wake,
            rose=rose,
            coarse_rose=None if coarse is rose else coarse,
            coarse_wake=replace(wake, n_rotor_points=4) if many_points else None,  # type: ignore[call-arg]
            turbulence_intensity=self.turbulence,
            shear_exponent=self.case.wind.shear_exponent or 0.0,
            loss=self.case.wind.loss,
        )
