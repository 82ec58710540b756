"""From a co-design case to its Problem and its result."""

from typing import Any

import numpy as np
import shapely

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.data.wind_rose import WindRose, speed_edges
from hybrid_mdao.disciplines.layout.block import BLOCK, area_for_turbines, block_polygon
from hybrid_mdao.disciplines.layout.parameterizations import evenly_spread
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.climate import coarsened
from hybrid_mdao.disciplines.wind.farm import Farm, turbine_spacing
from hybrid_mdao.disciplines.wind.farm_energy import Climate
from hybrid_mdao.disciplines.wind.farm_table import turbine_of
from hybrid_mdao.disciplines.wind.generic_turbine import rotor_diameter
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.wakes.catalog import turbulence_for, wake_model
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.groups.base import PlantGroup, Replacements
from hybrid_mdao.groups.cables import add_moving_substation
from hybrid_mdao.groups.codesign import CodesignGroup, LayoutRules, largest_rotor
from hybrid_mdao.groups.dwellings import fixed_sizes, load_neighbourhood
from hybrid_mdao.groups.site_inputs import load_farm_site, own_types
from hybrid_mdao.groups.sizing import SizingGroup, usual_hub_height
from hybrid_mdao.groups.turbine_inputs import UNNAMED, spec_of
from hybrid_mdao.groups.wind_inputs import top_site_speed
from hybrid_mdao.readers.boundary import load_site_area
from hybrid_mdao.readers.layout_types import named_types
from hybrid_mdao.readers.layouts import counted_positions
from hybrid_mdao.schema.codesign import ASPECT_RANGE, CodesignCase
from hybrid_mdao.schema.sizing import PlantDesign
from hybrid_mdao.studies.base import Outcome, scalar
from hybrid_mdao.studies.cable_outcome import route_final_cables
from hybrid_mdao.studies.codesign_site import SiteAreas
from hybrid_mdao.studies.plant.sensitivities import marginal_values
from hybrid_mdao.studies.plant.study import PlantStudy
from hybrid_mdao.studies.site_outcome import add_site_outcome, needs_rose, rose_of_series
from hybrid_mdao.studies.turbine_plant import TurbinePlantStudy

_OF_ONE_TYPE = ("rated_power", "specific_power", "rotor_diameter", "hub_height")
_COARSE_DIRECTIONS, _COARSE_SPEEDS = 72, 3
# The distance [m] and the share of a typical objective that count as 1; they size SLSQP's first steps.
_POSITION_SCALE, _OBJECTIVE_SHARE = 3000.0, 0.3


class CodesignStudy(TurbinePlantStudy[CodesignCase]):
    recorded = (*PlantStudy.recorded, "gcr_loss", "flicker_loss", "cable_length")
    search_revision = 2

    def __init__(self, case: CodesignCase, replace: Replacements) -> None:
        named = named_types(case.design) and (case.wind.turbines or case.design.types)
        types = own_types(case.design, case.wind) if named else []
        super().__init__(case, replace, types[0] if types else None)
        if len(types) > 1 and (varied := self.variables.keys() & {"n_turbines", "turbine"}):
            raise InputError(
                f"optimize.variables.{min(varied)}: the design names each turbine's type, and a search keeps "
                "the number of each. Remove the variable, or give all turbines one type."
            )
        sequential = case.optimize and case.optimize.strategy == "sequential"
        self.default_driver = "sequential" if sequential else "codesign"
        self.site_area = load_site_area(case.site, ("wind", "solar", *["cables"] * bool(case.cables)))
        if not (self.weather.wind_speed and self.weather.wind_direction) or self.weather.ghi is None:
            raise InputError("Co-design needs wind speed, wind direction and GHI. Add them to site.weather.")
        self.wake = wake_model(case.wind.wake)
        turbine = (
            self.catalogue.turbines[self.catalogue.chosen] if self.catalogue else self._generic_turbine()
        )
        names = types or [self.catalogue.chosen if self.catalogue else UNNAMED]
        varies = self.catalogue is None or "turbine" in self.variables
        self.site = load_farm_site(case.site, case.wind, self.site_area, turbine, names, self.weather, varies)
        self.site.require_count(self.design.n_turbines)
        self.min_spacing = self._min_spacing()
        type_names = (
            self.site.own_type_names
            if self.site.own_types
            else self.catalogue.names
            if self.catalogue
            else []
        )
        dwellings = load_neighbourhood(case.site, case.wind, type_names, self.site_area, self.position())
        count = self.variables.get("n_turbines")
        self._fewest = int(count.lower if count else self.design.n_turbines)
        self.has_solar = self.design.solar_ac > 0 or "solar_ac" in self.variables
        self.areas = SiteAreas(
            case, self.site_area, self.site, dwellings, self.min_spacing, self._fewest, self.has_solar
        )
        if self.design.block_x is None:
            widest = shapely.get_coordinates(shapely.maximum_inscribed_circle(self.areas.solar.polygons))[0]
            self.design = self.design.model_copy(update={"block_x": widest[0], "block_y": widest[1]})
        self.points = self._start_points()

    def make_driver(self) -> SearchDriver | None:
        optimize = self.case.optimize
        if optimize:
            named = optimize.driver.name if optimize.driver else self.default_driver
            if named in ("codesign", "sequential") and self.case.battery.ageing == "hydesign":
                raise InputError(
                    "Both strategies need derivatives, so set battery.ageing to xu, or name cmaes."
                )
            if (named == "sequential") != (optimize.strategy == "sequential"):
                raise InputError(
                    f"optimize.strategy is {optimize.strategy}, but the driver is {named}. "
                    "Remove optimize.driver."
                )
            Region(self.areas.wind).require_room(
                self._fewest, self.min_spacing, "n_turbines", "wind.min_spacing"
            )
        return super().make_driver()

    def build_model(self, model: PlantGroup) -> None:
        case, areas = self.case, self.areas
        searches = case.optimize and not self.scoring
        self.site.require_wind(areas.wind, None if searches else self.points[:, : self.design.n_turbines])
        if case.optimize:
            self.add_search(model, _OBJECTIVE_SHARE)
            for names, (lower, upper) in zip(
                (("x", "block_x"), ("y", "block_y")), Region(self.site_area).bounds, strict=True
            ):
                for name in names[: 1 + self.has_solar]:
                    model.add_design_var(
                        name, lower=lower, upper=upper, ref0=lower, ref=lower + _POSITION_SCALE
                    )
            if self.has_solar:
                model.add_design_var("block_aspect", lower=ASPECT_RANGE[0], upper=ASPECT_RANGE[1], ref=4.0)
        siting = {
            "region": Region(self.site_area),
            "siting": self.site.siting,
            "points": self.points,
            "substation": areas.substation,
            "cables": areas.cables,
            "fields": areas.fields,
        }
        if self.site.own_types:
            siting["type_prices"] = [spec_of(case.wind, name).price for name in self.site.own_type_names]
        blocks = {**siting, "wake": self.wake, "direction_step": case.site.direction_step}
        sizes = self.design.model_copy(
            update=dict.fromkeys(["x", "y", "layout", "types"])
        )  # The points hold them.
        self.add_plant(
            model, CodesignGroup, sizes, **blocks, **{"catalogue": self.catalogue} if self.catalogue else {}
        )
        self._add_rules(model)

    def _add_rules(self, model: PlantGroup) -> None:
        areas, slots = self.areas, self.points.shape[1]
        region, solar = Region(areas.wind), Region(areas.solar)
        rules = LayoutRules(
            region, solar, slots, self.min_spacing, areas.block_setback, self._energy_model, areas.fields
        )
        model.add("rules", rules)
        if areas.dwellings:
            fixed = {}
            if self.catalogue and self.site.own_types:
                fixed = fixed_sizes(self.catalogue.turbines[self.catalogue.chosen], self.site.siting, slots)
            rules.constraint_names += areas.dwellings.add_to(model, slots, fixed, region)
        if areas.cables:
            rules.constraint_names += add_moving_substation(model, areas.cables, slots, _POSITION_SCALE)

    def outcome(self, problem: om.Problem) -> Outcome:
        route_final_cables(problem)
        outcome = self.plant_outcome(problem, [*PlantDesign.model_fields, *BLOCK])
        points = np.stack([problem.get_val(name)[: outcome.design["n_turbines"]] for name in "xy"])
        outcome |= self.areas.outcome(problem, points) | Outcome({}, marginal_values(problem))
        if self.site.own_types:  # These would be the first type's alone.
            del outcome.design["turbine"]
            outcome.metrics = {
                name: value for name, value in outcome.metrics.items() if name not in _OF_ONE_TYPE
            }
        farm = self._farm(problem)
        add_site_outcome(
            outcome,
            farm,
            self.site,
            points,
            rose_of_series(farm, *self._hub_wind(problem)) if needs_rose(farm) else None,
        )
        return outcome

    def mapped_area(self) -> BuildableArea:
        return self.site_area

    def describe(self) -> dict[str, Any]:
        return (
            super().describe()
            | {"ground": self.site_area.describe(), "mean price": self.data.price.mean()}
            | self.site.describe()
        )

    def _generic_turbine(self) -> Turbine:
        """Its sizes alone, at the design."""
        diameter = float(rotor_diameter(self.design.rated_power, self.design.specific_power))
        return Turbine(diameter, self.design.tip_clearance + diameter / 2, None, None)

    def _farm(self, problem: om.Problem) -> Farm:
        """With the turbine at which the Problem stands."""
        diameter, height = (problem.get_val(name)[0] for name in ("rotor_diameter", "hub_height"))
        power = scalar(problem, "rated_power") * problem.get_val("power_curve")
        speeds = next(problem.model.system_iter(typ=SizingGroup)).speeds
        turbine = turbine_of(diameter, height, power, problem.get_val("thrust_curve", copy=True), speeds)
        wind = self.case.wind
        return Farm(
            wind, turbine, self.wake, turbulence_for(wind, self.wake), self.min_spacing, self.site.siting
        )

    def _hub_wind(self, problem: om.Problem) -> tuple[np.ndarray, np.ndarray]:
        return self.weather.direction_near(usual_hub_height(self.catalogue)), problem.get_val(
            "equivalent_wind_speed"
        )

    def _energy_model(self, problem: om.Problem) -> tuple[WakeModel, Climate]:
        """The turbine and the wind at which the Problem stands, on coarse bins."""
        farm = self._farm(problem)
        turbine, siting = farm.turbine, farm.siting
        edges = speed_edges(top_site_speed(turbine, siting), None)
        rose = WindRose.from_series(*self._hub_wind(problem), 360 / _COARSE_DIRECTIONS, edges)
        coarse = coarsened(rose, turbine, _COARSE_DIRECTIONS, _COARSE_SPEEDS, siting)
        climate = Climate.of(turbine, coarse, farm.turbulence_intensity, siting=siting)
        if siting.terrain:
            climate = climate.standing_in_for(
                Climate.of(turbine, rose, farm.turbulence_intensity, siting=siting)
            )
        return self.wake, climate

    def _min_spacing(self) -> float:
        rating, specific = (self.variables.get(name) for name in ("rated_power", "specific_power"))
        largest = (
            rating.upper if rating else self.design.rated_power,
            specific.lower if specific else self.design.specific_power,
        )
        diameter = largest_rotor(self.catalogue) if self.catalogue else float(rotor_diameter(*largest))
        spacing = turbine_spacing(self.case.wind.min_spacing, self.site.siting.largest_rotor(diameter))
        if not self.case.wind.min_spacing:
            assume(
                f"Turbines are at least {spacing:.0f} m apart, two of the largest rotors; see "
                "wind.min_spacing."
            )
        return spacing

    def _start_points(self) -> np.ndarray:
        """The design's turbines, then places for any more that the search may ask for."""
        count, given = counted_positions(self.design, "n_turbines", self.site_area)
        if given is None:
            assume("The design has no positions, so its turbines are spread evenly over the site.")
        slots = max(count, int(self.variables["n_turbines"].upper) if "n_turbines" in self.variables else 0)
        block = block_polygon({**self.design.quantities(), "solar_land_use": self.case.costs.solar_land_use})
        free = area_for_turbines(Region(self.areas.wind), block, self.areas.block_setback)
        return evenly_spread(free, slots, np.zeros((2, 0)) if given is None else given)
