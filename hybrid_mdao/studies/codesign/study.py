"""From a co-design case to its Problem and its result."""

from typing import Any

import numpy as np
import openmdao.api as om
import pandas as pd
import shapely

from hybrid_mdao.disciplines.layout.block import CORNERS
from hybrid_mdao.disciplines.layout.constraints import FEASIBLE_WITHIN, layout_metrics
from hybrid_mdao.disciplines.layout.parameterizations import evenly_spread
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.farm import require_clear_rotors
from hybrid_mdao.disciplines.wind.generic_turbine import rotor_diameter
from hybrid_mdao.disciplines.wind.wakes.catalog import wake_model
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.errors import InputError
from hybrid_mdao.groups.codesign import CodesignGroup, add_codesign_constraints
from hybrid_mdao.groups.years import year_models
from hybrid_mdao.inputs.boundary import load_ground
from hybrid_mdao.inputs.layouts import counted_positions
from hybrid_mdao.inputs.prices import load_prices
from hybrid_mdao.inputs.schema.codesign import ASPECT_RANGE, CodesignCase
from hybrid_mdao.inputs.schema.sizing import PlantDesign
from hybrid_mdao.inputs.weather_files import load_weather
from hybrid_mdao.notes import assume, warn, warn_infeasible
from hybrid_mdao.results.layout_files import position_table
from hybrid_mdao.studies.base import Outcome, Study, scalar
from hybrid_mdao.studies.codesign.placing import BLOCK, block_polygon, wind_ground
from hybrid_mdao.studies.codesign.sensitivities import sensitivities
from hybrid_mdao.studies.layout_tables import cable_table, layout_outcome
from hybrid_mdao.studies.plant.input_notes import note_design_defaults, warn_of_prices_per_kilowatt
from hybrid_mdao.studies.plant.model import add_plant, add_sizing_problem
from hybrid_mdao.studies.plant.tables import PLANT_METRICS
from hybrid_mdao.studies.plant.years import plant_results

_LAYOUT_METRICS = ("gcr_loss", "flicker_loss", "cable_length")
# The distance [m] and the share of a typical objective that count as 1; they size SLSQP's first steps.
_POSITION_SCALE, _OBJECTIVE_SHARE = 3000.0, 0.3


class CodesignStudy(Study[CodesignCase]):
    derivative_mode = "rev"
    recorded = (*PLANT_METRICS, *_LAYOUT_METRICS)

    def __init__(self, case: CodesignCase) -> None:
        super().__init__(case)
        sequential = case.optimize and case.optimize.strategy == "sequential"
        self.default_driver = "sequential" if sequential else "codesign"
        self.weather, self.ground = load_weather(case.site), load_ground(case.site)
        if not (self.weather.wind_speed and self.weather.wind_direction) or self.weather.ghi is None:
            raise InputError("Co-design needs wind speed, wind direction and GHI. Add them to site.weather.")
        self.price = load_prices(case.market, self.weather)
        self.wake = wake_model(case.wind.wake)
        self.variables = case.optimize.variables if case.optimize else {}
        self.design = case.design.oriented(self.weather.location.latitude, case.solar.tracking is not None)
        note_design_defaults(self.design, case.design, self.variables)
        warn_of_prices_per_kilowatt(case, self.price)
        self.min_spacing = self._min_spacing()
        self.has_solar = self.design.solar_ac > 0 or "solar_ac" in self.variables
        self.setback = (case.solar.setback or self.min_spacing) if self.has_solar else None
        self.substation = self._substation()
        if self.design.block_x is None:
            widest = shapely.get_coordinates(shapely.maximum_inscribed_circle(self.ground.polygons))[0]
            self.design = self.design.model_copy(update={"block_x": widest[0], "block_y": widest[1]})
        self.points = self._start_points()

    def make_driver(self) -> SearchDriver | None:
        optimize = self.case.optimize
        if optimize:
            named = optimize.driver.name if optimize.driver else self.default_driver
            if named in ("codesign", "sequential") and self.case.battery.ageing != "xu":
                raise InputError(
                    "Both strategies need derivatives, so set battery.ageing to xu, or name cmaes."
                )
            if (named == "sequential") != (optimize.strategy == "sequential"):
                raise InputError(
                    f"optimize.strategy is {optimize.strategy}, but the driver is {named}. "
                    "Remove optimize.driver."
                )
            fewest = (
                self.variables["n_turbines"].lower
                if "n_turbines" in self.variables
                else self.design.n_turbines
            )
            Region(self.ground).require_room(int(fewest), self.min_spacing, "n_turbines", "wind.min_spacing")
        return super().make_driver()

    def build_model(self, model: om.Group) -> None:
        case, region = self.case, Region(self.ground)
        if case.optimize:
            add_sizing_problem(model, case, self.design, _OBJECTIVE_SHARE)
            for names, (lower, upper) in zip(
                (("x", "block_x"), ("y", "block_y")), region.bounds, strict=True
            ):
                for name in names[: 1 + self.has_solar]:
                    model.add_design_var(
                        name, lower=lower, upper=upper, ref0=lower, ref=lower + _POSITION_SCALE
                    )
            if self.has_solar:
                model.add_design_var("block_aspect", lower=ASPECT_RANGE[0], upper=ASPECT_RANGE[1], ref=4.0)
        ground = {"region": region, "points": self.points, "substation": self.substation}
        blocks = {**ground, "wake": self.wake, "direction_step": case.site.direction_step}
        sizes = self.design.model_copy(update=dict.fromkeys(["x", "y", "layout"]))  # The points hold them.
        add_plant(model, CodesignGroup, case, sizes, self.weather, self.price, self.recorded, **blocks)
        add_codesign_constraints(model, self.points.shape[1], region, self.min_spacing, self.setback)
        start = {**self.design.quantities(), "x": self.points[0], "y": self.points[1]}
        for name in {"x", "y", "n_turbines", "solar_ac", "dc_ac_ratio", *BLOCK} - self.variables.keys():
            model.set_input_defaults(name, start[name])
        model.set_input_defaults("solar_land_use", case.costs.solar_land_use)

    def outcome(self, problem: om.Problem) -> Outcome:
        design: dict[str, Any] = {name: scalar(problem, name) for name in (*PlantDesign.model_fields, *BLOCK)}
        design["n_turbines"] = count = round(design["n_turbines"])
        points = np.stack([problem.get_val(name)[:count] for name in "xy"])
        metrics, tables = plant_results(problem, self.weather, self.price, self.case.wind.loss)
        metrics |= {name: scalar(problem, name) for name in _LAYOUT_METRICS}
        metrics |= layout_metrics(points, Region(self.ground), self.min_spacing)
        metrics["min_setback"] = self._checked_setback(problem) if design["solar_ac"] > 0 else None
        tables["cables"] = cable_table(np.c_[self.substation, points])
        tables["substation"] = pd.DataFrame([self.substation], columns=["x", "y"])
        if design["solar_ac"] > 0:
            sides = [year_models(problem)[0].get_val(name) for name in ("block_width", "block_height")]
            corners = np.array([[design["block_x"]], [design["block_y"]]]) + CORNERS * sides
            tables["solar_block"] = position_table(self.ground, *corners)
        if self.case.battery.ageing == "xu":
            values, tables["sensitivities"] = sensitivities(problem)
            metrics |= values
        else:
            warn("battery.ageing: hydesign has no derivatives, so there are no sensitivities.")
        return Outcome(design, metrics, tables) | layout_outcome(self.ground, points)

    def describe(self) -> dict[str, Any]:
        return {
            "weather": self.weather.describe(),
            "ground": self.ground.describe(),
            "mean price": self.price.mean(),
        }

    def _min_spacing(self) -> float:
        rating, specific = (self.variables.get(name) for name in ("rated_power", "specific_power"))
        largest = (
            rating.upper if rating else self.design.rated_power,
            specific.lower if specific else self.design.specific_power,
        )
        diameter = float(rotor_diameter(*largest))
        if self.case.wind.min_spacing:
            require_clear_rotors(self.case.wind.min_spacing, diameter)
            return self.case.wind.min_spacing
        spacing = 2 * diameter
        assume(
            f"Turbines are at least {spacing:.0f} m apart, two of the largest rotors; see wind.min_spacing."
        )
        return spacing

    def _substation(self) -> np.ndarray:
        if self.case.site.substation:
            return np.ravel(self.ground.from_user(*np.array(self.case.site.substation)[:, None]))
        assume("The substation stands in the middle of the ground; site.substation moves it.")
        centre = shapely.get_coordinates(self.ground.polygons.centroid).T
        return Region(self.ground).pulled_inside(centre).ravel()

    def _start_points(self) -> np.ndarray:
        """The design's turbines, then places for any more that the search may ask for."""
        count, given = counted_positions(self.design, "n_turbines", self.ground)
        if given is None:
            assume("The design has no positions, so its turbines are spread evenly over the ground.")
        slots = max(count, int(self.variables["n_turbines"].upper) if "n_turbines" in self.variables else 0)
        block = block_polygon({**self.design.quantities(), "solar_land_use": self.case.costs.solar_land_use})
        free = wind_ground(Region(self.ground), block, self.setback)
        return evenly_spread(free, slots, np.zeros((2, 0)) if given is None else given)

    def _checked_setback(self, problem: om.Problem) -> float:
        closest, room = problem.get_val("setback_distance").min(), problem.get_val("block_room").min()
        if closest < (self.setback or 0.0) - FEASIBLE_WITHIN:
            warn_infeasible(f"a turbine is only {closest:,.6g} m from the panels.")
        if room < -FEASIBLE_WITHIN:
            warn_infeasible(f"the PV block reaches {-room:,.6g} m off the usable ground.")
        return closest
