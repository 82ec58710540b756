"""The wind layout study: where turbines yield the most energy."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.disciplines.layout.parameterizations import (
    BoundaryGridLayout,
    DirectLayout,
    GridLayout,
    scattered,
)
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.routing.components import RoutedCables
from hybrid_mdao.disciplines.wind.climate import NO_YIELD, coarsened, productive, yields_nothing
from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy, turbine_energies, unwaked_energies
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power, turbine_table
from hybrid_mdao.disciplines.wind.wakes.engine import farm_power
from hybrid_mdao.disciplines.wind.wakes.gaussian import Bastankhah2016
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.gradient import GradientDriver
from hybrid_mdao.groups.base import PlantGroup, Replacements
from hybrid_mdao.groups.cables import add_moving_substation, load_cable_planner, within_reach
from hybrid_mdao.groups.dwellings import fixed_sizes, load_neighbourhood
from hybrid_mdao.groups.wind_inputs import load_hub_rose, load_rose_weather, load_sited_farm
from hybrid_mdao.groups.wind_layout import WindLayoutGroup
from hybrid_mdao.readers.boundary import load_site_area
from hybrid_mdao.readers.layouts import counted_positions
from hybrid_mdao.readers.wind_file_check import is_wasp_tab
from hybrid_mdao.readers.windio import note_windio
from hybrid_mdao.results.layout_files import mixed_farm_text, wind_farm_text
from hybrid_mdao.schema.wind_layout import LayoutOptimize, WindLayoutCase
from hybrid_mdao.studies.base import Outcome, Study, scalars
from hybrid_mdao.studies.cable_outcome import cable_outcome, route_final_cables
from hybrid_mdao.studies.dwelling_outcome import dwelling_outcome
from hybrid_mdao.studies.layout_tables import checked_layout, layout_outcome
from hybrid_mdao.studies.rose_table import rose_table
from hybrid_mdao.studies.site_outcome import add_site_outcome

_GRIDS = {"grid": GridLayout, "boundary_grid": BoundaryGridLayout}
_GRID_STARTS, _VALUE_STARTS = 50, 8


class WindLayoutStudy(Study[WindLayoutCase]):
    recorded = ("wake_loss", "x", "y")
    search_revision = 2

    def __init__(self, case: WindLayoutCase, replace: Replacements) -> None:
        super().__init__(case, replace)
        self.optimize = case.optimize or LayoutOptimize()
        # layout_search knows no objective but the energy of the built-in wakes.
        is_energy_alone = self.optimize.objective == "aep" and not replace
        is_direct = self.optimize.parameterization == "direct"
        self.default_driver = "layout_search" if is_direct and is_energy_alone else "slsqp"
        uses = ("wind", "cables") if case.cables else ("wind",)
        self.site_area = load_site_area(case.site, uses).open_to("wind", case.wind.edge_setback)
        weather = load_rose_weather(case.site)
        self.farm, self.site = load_sited_farm(case.site, case.wind, case.design, self.site_area, weather)
        self.rose = load_hub_rose(case.site, case.wind, self.farm.turbine, None, self.farm.siting, weather)
        self.count, self.points = counted_positions(case.design, "n_turbines", self.site_area)
        self._draws_patterns = False
        self._check_settings()
        own_names = self.site.own_type_names
        self.dwellings = load_neighbourhood(case.site, case.wind, own_names, self.site_area, self.position())
        self.cables = load_cable_planner(case, self.site_area, self.dwellings)
        self.usable = self.site.clear_of_neighbours(self.site_area, self.farm.min_spacing)
        self.usable = within_reach(self.usable, self.cables, "turbines")
        if self.dwellings:
            self.usable = self.dwellings.clear_of_setback(self.usable, self.count, self.farm.min_spacing)
        self.crs = note_windio(case, self.farm.wake.deficit_combination) if case.windio else None

    def usual_options(self, driver: SearchDriver) -> dict[str, Any]:
        on_grid = self.optimize.parameterization in _GRIDS
        if self.optimize.driver or not (on_grid or self.optimize.objective == "layout_value"):
            return {}
        return {"starts": _GRID_STARTS} if on_grid else {"starts": _VALUE_STARTS}

    def make_driver(self) -> SearchDriver | None:
        driver = super().make_driver()
        choice = self.optimize.driver
        if choice and choice.name == "layout_search" and self.optimize.objective != "aep":
            raise InputError("layout_search knows no objective but aep. Choose slsqp.")
        if self.optimize.parameterization in _GRIDS and driver:
            if choice and choice.name == "layout_search":
                raise InputError(
                    "layout_search moves each turbine. Remove the parameterization, or choose slsqp."
                )
            self._draws_patterns = isinstance(driver, GradientDriver) and driver.options["starts"] > 1
        return driver

    def build_model(self, model: PlantGroup) -> None:
        region, spacing = Region(self.usable), self.farm.min_spacing
        scoring = self.case.optimize is None or self.scoring
        if scoring and self.points is None:
            raise InputError("There is no layout to score. Give design.layout, or design.x and design.y.")
        self.site.require_wind(self.usable, self.points if scoring else None)
        if yields_nothing(self.rose, self.farm.turbine, self.farm.siting):
            if not scoring:
                raise InputError(NO_YIELD)
            warn(NO_YIELD)
        if not scoring:
            region.require_room(self.count, spacing, "n_turbines", "wind.min_spacing")
        layout: Any
        if scoring or self.optimize.parameterization == "direct":
            rng = np.random.default_rng(self.optimize.seed)
            points = scattered(region, self.count, spacing, rng) if self.points is None else self.points
            layout = DirectLayout(points, region, spacing)
        else:
            options = {"n_turbines": self.count, "region": region, "min_spacing": spacing}
            if self.optimize.parameterization == "boundary_grid":
                options["boundary_share"] = self.optimize.boundary_share
            layout = _GRIDS[self.optimize.parameterization](**options)
        farm = WindLayoutGroup(
            layout=layout,
            energy=self._energy(),
            region=region,
            min_spacing=spacing,
            patterns=self._draws_patterns,
            replace=self.replace,
            objective=self.optimize.objective,
            energy_value=self.case.cables.energy_value if self.case.cables else None,
        )
        model.add_subsystem("farm", farm, promotes=["*"])
        if self.dwellings or self.cables:
            self._add_site_rules(model, farm, region)

    def _add_site_rules(self, model: PlantGroup, farm: PlantGroup, region: Region) -> None:
        turbine, siting = self.farm.turbine, self.farm.siting
        if self.dwellings:
            self.dwellings.add_to(model, self.count, fixed_sizes(turbine, siting, self.count), region)
        if self.cables:
            rating = max(map(rated_power, siting.own_turbines(turbine, self.count)))
            # Beside the farm they would make a loop, as it gives their positions and reads their cost.
            farm.add("cables", RoutedCables(n_turbines=self.count, planner=self.cables, rated_power=rating))
            add_moving_substation(model, self.cables, self.count, self.farm.turbine.rotor_diameter)

    def outcome(self, problem: om.Problem) -> Outcome:
        route_final_cables(problem)
        points = np.stack([problem.get_val(name) for name in "xy"])
        metrics = scalars(problem, ["aep", "wake_loss", "gross_aep", "capacity_factor", "layout_value"])
        metrics |= checked_layout(self.site_area, points, self.farm.min_spacing, self.case.wind.edge_setback)
        windio = self._as_windio(points)
        outcome = Outcome({"n_turbines": self.count}, metrics, {}, {"wind_farm.yaml": windio})
        outcome.tables["wind_rose"] = rose_table(self.rose)
        outcome |= layout_outcome(self.site_area, points) | dwelling_outcome(problem, self.dwellings, points)
        outcome |= cable_outcome(problem, self.site_area)
        if energy := problem.model.farm.farm_energy:
            self._add_energy_tables(outcome, energy, points)
            for factor in scalars(problem, ["wind_cable_factor"]).values():
                outcome.metrics["cable_loss"] = factor * self._squared_power(energy, points)
        add_site_outcome(
            outcome, self.farm, self.site, points, self.rose if energy else None, self.case.design.turbine
        )
        return outcome

    def _as_windio(self, points: np.ndarray) -> str:
        siting, crs = self.farm.siting, self.site_area.local_crs or self.crs
        if self.site_area.is_projected:
            points, crs = np.array(self.site_area.to_user(*points)), self.site_area.crs
        if siting.own_types is None:
            return wind_farm_text(
                self.case.title, points[0], points[1], turbine_table(self.farm.turbine), crs
            )
        numbers = siting.own_types.astype(int)
        types = (self.farm.turbine, *siting.other_types)[: numbers.max() + 1]
        tables = dict(zip(self.site.type_names, map(turbine_table, types), strict=False))
        return mixed_farm_text(self.case.title, points[0], points[1], tables, numbers, crs)

    def _add_energy_tables(self, outcome: Outcome, energy: FarmEnergy, points: np.ndarray) -> None:
        wake, climate = energy.fine_model
        energies = np.asarray(turbine_energies(wake, points, climate))
        unwaked = np.asarray(unwaked_energies(wake, points, climate))
        alone = unwaked.mean(axis=1)
        directions = {
            "direction": self.rose.directions,
            "frequency": self.rose.frequency.sum(axis=1),
            "aep": energies.sum(axis=1),
            "wake_loss": 1 - energies.mean(axis=1) / np.where(alone > 0, alone, np.nan),
        }
        outcome.tables["directions"], each = pd.DataFrame(directions), energies.sum(axis=0)
        wake_loss = 1 - np.divide(
            each, unwaked.sum(axis=0), out=np.ones(len(each)), where=unwaked.any(axis=0)
        )
        outcome.tables["layout"][["aep", "wake_loss"]] = np.c_[each, wake_loss]

    def _squared_power(self, energy: FarmEnergy, points: Any) -> float:
        """The farm's power squared, summed over a year [MW2 h]. The climate's hours hold its loss once."""
        wake, climate = energy.fine_model
        power = np.asarray(farm_power(wake, climate.fleet(points), climate.inflow))
        return (1 - self.case.wind.loss) * float((np.asarray(climate.hours) * power**2).sum())

    def mapped_area(self) -> BuildableArea:
        return self.site_area

    def describe(self) -> dict[str, Any]:
        return {
            "ground": self.site_area.describe(),
            "wind rose": self.rose.describe(),
            **self.farm.describe(self.count),
            **self.site.describe(),
        }

    def _check_settings(self) -> None:
        wind, rose = self.case.wind, self.case.site.wind_rose
        self.site.require_count(self.count)
        if self.optimize.parameterization != "boundary_grid" and not self.optimize.has_default(
            "boundary_share"
        ):
            warn("optimize.boundary_share has no effect unless the parameterization is boundary_grid.")
        if not (
            isinstance(self.farm.wake, Bastankhah2016)
            or self.optimize.coarse_bins.has_default("rotor_points")
        ):
            warn(f"optimize.coarse_bins.rotor_points has no effect on the wake model {wind.wake.model}.")
        at_hub = (
            rose
            and rose.height is None
            and not is_wasp_tab(rose.file)
            and not self.farm.siting.shear_exponent
        )
        if wind.shear_exponent and at_hub and self.farm.uses_hub_alone:
            raise InputError(
                "wind.shear_exponent has no effect: the rose is at hub height and this wake model uses "
                "the hub alone. Write site.wind_rose as {file: ..., height: ...}, or remove the exponent."
            )

    def _energy(self) -> FarmEnergy:
        turbine, wake, bins = self.farm.turbine, self.farm.wake, self.optimize.coarse_bins
        rose = productive(self.rose, turbine, self.farm.siting)
        coarse = coarsened(rose, turbine, bins.directions, bins.speeds, self.farm.siting)
        many_points = isinstance(wake, Bastankhah2016) and wake.n_rotor_points > bins.rotor_points
        return FarmEnergy(
            n_turbines=self.count,
            rose=rose,
            coarse_rose=None if coarse is rose else coarse,
            coarse_wake=dataclasses.replace(wake, n_rotor_points=bins.rotor_points) if many_points else None,  # type: ignore[call-arg]
            **self.farm.options(),
        )
