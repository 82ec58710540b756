"""The hybrid layout study: where turbines and a PV block on one site deliver the most."""

from typing import Any

import numpy as np
import openmdao.api as om

from hybrid_mdao.disciplines.layout.hybrid import HybridLayout, Planner
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.solar.flicker_map import flicker_map
from hybrid_mdao.disciplines.solar.pvwatts import PVWattsArray, PVWattsYield
from hybrid_mdao.disciplines.wind.farm_series import FarmSeries
from hybrid_mdao.disciplines.wind.hub_wind import hub_series
from hybrid_mdao.disciplines.wind.turbine import ThrustFromPower
from hybrid_mdao.disciplines.wind.turbine_choice import load_turbine, turbine_table
from hybrid_mdao.disciplines.wind.wakes.catalog import turbulence_for, wake_model
from hybrid_mdao.disciplines.wind.wind_bins import WindBins
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.long_tasks import LongTaskDriver
from hybrid_mdao.drivers.population import PopulationDriver, RandomSearchDriver
from hybrid_mdao.errors import InputError
from hybrid_mdao.groups.hybrid_layout import HybridLayoutGroup
from hybrid_mdao.inputs.boundary import load_ground
from hybrid_mdao.inputs.layouts import load_positions
from hybrid_mdao.inputs.schema.hybrid_layout import PARAMETERS, HybridLayoutCase, HybridOptimize
from hybrid_mdao.inputs.schema.optimize import Bounds
from hybrid_mdao.inputs.schema.sizing import SizingDesign
from hybrid_mdao.inputs.weather_files import load_weather
from hybrid_mdao.notes import assume, warn
from hybrid_mdao.studies.base import Outcome, Study, add_design_variables
from hybrid_mdao.studies.hybrid_results import LOSSES, hybrid_outcome

_OBJECTIVES = {"aep": "penalized_aep", "grid_utilization": "penalized_utilization"}
# Rows so sparse that the map does not depend on the design's own spacing.
_FLICKER_GCR = 0.1
# The energy has many peaks, mostly on bounds, so many short searches find more than one long one.
_SEARCH: dict[str, Any] = {
    "population": 32,
    "patience": 10,
    "tolerance": 5e-5,
    "restarts": 1000,
    "bound_slack": 2.5,
    "keep": 10,
}
_EVALUATIONS, _ENDLESS = 16_000, 10**6


class HybridLayoutStudy(Study[HybridLayoutCase]):
    default_driver = "cmaes"
    recorded = ("aep", "grid_utilization", *LOSSES)

    def __init__(self, case: HybridLayoutCase) -> None:
        super().__init__(case)
        self.optimize, self.ground = case.optimize or HybridOptimize(), load_ground(case.site)
        self.weather = load_weather(case.site)
        self.turbine, self.wake = load_turbine(case.wind.turbine), wake_model(case.wind.wake)
        self.turbulence = turbulence_for(case.wind, self.wake)
        self.min_spacing = case.wind.min_spacing or 2 * self.turbine.diameter
        positions = load_positions(case.design, self.ground)
        self.points = None if positions is None else np.stack(positions)
        if not (count := case.design.n_turbines or len(positions[0] if positions else ())):
            raise InputError("Give design.n_turbines, or a layout.")
        self.count: int = count
        self.facing = SizingDesign(tilt=case.design.tilt, azimuth=case.design.azimuth).oriented(
            self.weather.location.latitude, case.solar.tracking is not None
        )
        self.variables = self.optimize.variables or {
            name: Bounds(lower=given.lower, upper=given.upper) for name, given in PARAMETERS.items()
        }
        self._check_settings()

    @property
    def searching(self) -> bool:
        return self.case.optimize is not None and not self.scoring

    def usual_options(self, driver: SearchDriver) -> dict[str, Any]:
        if not isinstance(driver, PopulationDriver):
            return {}
        options = _SEARCH | {"max_iterations": _ENDLESS}
        if isinstance(driver, RandomSearchDriver):
            options |= {"restarts": 0, "patience": _ENDLESS}
        if self.optimize.max_evaluations is None:
            assume(f"The search ends after {_EVALUATIONS:,} evaluations; see optimize.max_evaluations.")
            options["max_evaluations"] = _EVALUATIONS
        return options

    def make_driver(self) -> SearchDriver | None:
        driver = super().make_driver()
        if isinstance(driver, LongTaskDriver):
            raise InputError(
                "optimize.driver: this layout moves in jumps and has no gradient. Choose cmaes, "
                "cross_entropy or random_search."
            )
        return driver

    def build_problem(self) -> om.Problem:
        problem = super().build_problem()
        problem.prior = {name: self._prior(name, bounds) for name, bounds in self.variables.items()}
        return problem

    def build_model(self, model: om.Group) -> None:
        case, design = self.case, self.case.design
        array = PVWattsArray(self.weather, case.solar, self.facing.tilt or 0.0, self.facing.azimuth or 0.0)
        planner, start = (
            self._planner(array.rows_north_south),
            {name: getattr(design, name) for name in PARAMETERS},
        )
        bounds = {
            name: (min(given.lower, start[name]), max(given.upper, start[name]))
            for name, given in PARAMETERS.items()
        }
        if self.searching:
            bounds |= {name: (given.lower, given.upper) for name, given in self.variables.items()}
            self._require_room(planner, bounds["gcr"][1] if "gcr" in self.variables else design.gcr)
            add_design_variables(model, self.variables, start)
        self.flicker_map = flicker_map(
            *(self.weather, self.turbine.diameter, self.turbine.hub_height),
            array.irradiance(_FLICKER_GCR),
            case.solar.flicker,
            rows_north_south=array.rows_north_south,
            module_length=case.solar.module.length,
        )
        capacity = (
            self.count * turbine_table(self.turbine)["power"].max() + design.solar_dc / design.dc_ac_ratio
        )
        if case.market.grid_limit is None:
            assume(f"The grid connection takes all {capacity:.4g} MW; set market.grid_limit if not.")
        plant = HybridLayoutGroup(
            layout=HybridLayout(planner=planner, bounds=bounds),
            wind=self._farm(),
            solar=PVWattsYield(array=array, dc_ac_ratio=design.dc_ac_ratio, gcr_range=bounds["gcr"]),
            flicker_map=self.flicker_map,
            grid_limit=case.market.grid_limit or float(capacity),
        )
        plant.set_defaults(start)
        model.add_subsystem("plant", plant, promotes=["*"])
        model.add_objective(_OBJECTIVES[self.optimize.objective], scaler=-1.0)
        # For a script that brings a gradient driver, which would otherwise see no slope at all.
        model.approx_totals(step=1e-2)

    def outcome(self, problem: om.Problem) -> Outcome:
        outcome = hybrid_outcome(problem, self.ground, self.weather.axis, self.flicker_map)
        fixed = {"n_turbines": self.count, **self.case.design.model_dump(include={"solar_dc", "dc_ac_ratio"})}
        outcome.design = fixed | self.facing.model_dump(include={"tilt", "azimuth"}) | outcome.design
        return outcome

    def describe(self) -> dict[str, Any]:
        rating = turbine_table(self.turbine)["power"].max()
        return {
            "ground": self.ground.describe(),
            "weather": self.weather.describe(),
            "turbines": {"number": self.count, "rating [MW]": rating, "spacing [m]": self.min_spacing},
            "PV land [km2]": self._solar_land(self.case.design.gcr),
            "wake": repr(self.wake),
        }

    def _prior(self, name: str, bounds: Bounds) -> tuple[float, float]:
        """The paper's, about the design's value, and narrower where the bounds are."""
        given = PARAMETERS[name]
        share = min((bounds.upper - bounds.lower) / min(given.upper - given.lower, 4 * given.deviation), 1)
        return float(
            np.clip(getattr(self.case.design, name), bounds.lower, bounds.upper)
        ), share * given.deviation

    def _planner(self, rows_north_south: bool) -> Planner:
        solar, points = self.case.solar, self.points
        if points is not None and self.searching:
            assume("The search places the turbines itself; the design's positions serve only `evaluate`.")
            points = None
        if points is not None and points.shape[1] > self.count:
            raise InputError(
                f"design.n_turbines is {self.count}, but the layout has {points.shape[1]} positions. "
                "Correct the number, or leave the layout out."
            )
        sizes = self.count, self.case.design.solar_dc, self.min_spacing, solar.setback or self.min_spacing
        return Planner(self.ground.polygons, *sizes, solar.module, rows_north_south, points)

    def _farm(self) -> FarmSeries:
        settings, bins = self.case.wind, self.optimize.coarse_bins
        wind = hub_series(self.weather, settings, self.turbine.hub_height)
        return FarmSeries(
            n_turbines=self.count,
            turbine=self.turbine,
            wake=self.wake,
            wind=wind,
            bins=WindBins.of(wind, self.turbine, bins.directions, bins.speeds, self.wake) if bins else None,
            step=self.weather.axis.step / self.weather.n_years,
            turbulence_intensity=self.turbulence,
            shear_exponent=settings.shear_exponent or 0.0,
            loss=settings.loss,
        )

    def _solar_land(self, gcr: float) -> float:
        module = self.case.solar.module
        return self.case.design.solar_dc / module.power * module.width * module.length / gcr / 1e6

    def _require_room(self, planner: Planner, densest: float) -> None:
        """Refuse what no search could place."""
        area, land, ground = self.ground.polygons.area / 1e6, self._solar_land(densest), Region(self.ground)
        check = "or check that the boundary is in metres."
        if land > area:
            raise InputError(
                f"The site is too small: {planner.solar_dc:g} MW of PV needs {land:.3g} km2 even at a gcr of "
                f"{densest:g}, and the ground has {area:.3g} km2. Lower design.solar_dc, {check}"
            )
        if self.count > (most := ground.most_points(self.min_spacing)):
            raise InputError(
                f"The site is too small: it holds at most {most} turbines {self.min_spacing:g} m apart, not "
                f"{self.count}. Lower design.n_turbines or wind.min_spacing, {check}"
            )

    def _check_settings(self) -> None:
        wind, at_hub = self.case.wind, list(self.weather.wind_speed) == [self.turbine.hub_height]
        if wind.shear_exponent and at_hub and not wind.mean_speed and len(self.wake.rotor_points()[1]) == 1:
            warn("wind.shear_exponent has no effect: the wind is given at the hub, and used only there.")
        if isinstance(self.turbine.thrust, ThrustFromPower) and not self.wake.speed_independent:
            assume("No thrust is given, so it is estimated from the power curve.")
        if self.weather.n_years > 1:
            assume(f"Energies are the mean of {self.weather.n_years} years of weather.")
