"""From a hybrid layout case to its Problem and its search."""

from typing import Any

import numpy as np

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.long_tasks import LongTaskDriver
from hybrid_mdao.drivers.population import PopulationDriver, RandomSearchDriver
from hybrid_mdao.groups.base import Replacements
from hybrid_mdao.groups.hybrid_layout import HybridLayoutGroup
from hybrid_mdao.groups.wind_inputs import load_sited_farm
from hybrid_mdao.readers.boundary import load_site_area
from hybrid_mdao.readers.layouts import counted_positions
from hybrid_mdao.readers.weather_files import load_weather
from hybrid_mdao.schema.hybrid_layout import PARAMETERS, HybridLayoutCase, HybridOptimize
from hybrid_mdao.schema.optimize import Bounds
from hybrid_mdao.studies.base import Outcome, Study, add_design_variables, scalars
from hybrid_mdao.studies.hybrid_layout.alternatives import LOSSES
from hybrid_mdao.studies.hybrid_layout.outcome import hybrid_outcome
from hybrid_mdao.studies.site_outcome import add_site_outcome, needs_rose, rose_of_series

_OBJECTIVES = {"aep": "penalized_aep", "grid_utilization": "penalized_utilization"}
# The energy has many peaks, mostly on bounds, so many short searches find more than one long one.
_SEARCH: dict[str, Any] = {
    "population": 32,
    "patience": 10,
    "tolerance": 5e-5,
    "restarts": 1000,
    # A start from the prior has many turbines on the boundary, and most others have few. Either may be best.
    "restart_places": [
        *("prior", "prior", "good", "best_finely"),
        *("anywhere", "anywhere", "anywhere", "good", "best_finely"),
    ],
    "bound_slack": 2.5,
    "keep": 10,
}
_EVALUATIONS, _ENDLESS = 16_000, 10**6


class HybridLayoutStudy(Study[HybridLayoutCase]):
    default_driver = "cmaes"
    recorded = ("aep", "grid_utilization", *LOSSES)
    search_revision = 2

    def __init__(self, case: HybridLayoutCase, replace: Replacements) -> None:
        super().__init__(case, replace)
        self.optimize, self.site_area = case.optimize or HybridOptimize(), load_site_area(case.site)
        self.weather = load_weather(case.site)
        self.farm, self.site = load_sited_farm(
            case.site, case.wind, case.design, self.site_area, self.weather
        )
        self.usable = self.site.clear_of_neighbours(self.site_area, self.farm.min_spacing)
        count, self.points = counted_positions(case.design, "n_turbines", self.site_area, may_lack=True)
        self.design = case.design.model_copy(update={"n_turbines": count}).oriented(
            self.weather.location.latitude, case.solar.tracking is not None
        )
        self.count = count
        self.site.require_count(count)
        self.variables = self.optimize.varied()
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

    def prior(self) -> dict[str, tuple[float, float]]:
        return {name: self._prior(name, bounds) for name, bounds in self.variables.items()}

    def build_model(self, model: om.Group) -> None:
        searched, points = self.variables if self.searching else {}, self.points
        self.site.require_wind(self.usable, None if searched else points)
        if searched:
            self._require_room()
            add_design_variables(model, searched, self.design.parameters())
            if points is not None:
                assume("The search places the turbines itself; the design's positions serve only `evaluate`.")
        plant = HybridLayoutGroup(
            weather=self.weather,
            region=Region(self.usable),
            wind=self.farm,
            solar=self.case.solar,
            market=self.case.market,
            design=self.design,
            points=None if searched else points,
            bounds={name: (given.lower, given.upper) for name, given in searched.items()},
            coarse_bins=self.optimize.coarse_bins,
            replace=self.replace,
        )
        model.add_subsystem("plant", plant, promotes=["*"])
        model.add_objective(_OBJECTIVES[self.optimize.objective], scaler=-1.0)
        # For a script that brings a gradient driver, which would otherwise see no slope at all.
        model.approx_totals(step=1e-2)

    def outcome(self, problem: om.Problem) -> Outcome:
        names = ("dc_ac_ratio", "tilt", "azimuth")
        fixed = {name: getattr(self.design, name) for name in ("n_turbines", "solar_dc", *names)} | scalars(
            problem, names
        )
        outcome = Outcome(fixed, {}) | hybrid_outcome(problem, self.site_area, self.weather.axis)
        plant = problem.model.plant
        rose = rose_of_series(self.farm, *plant.hub_wind) if needs_rose(self.farm) else None
        add_site_outcome(
            outcome, self.farm, self.site, plant.layout.plan.points, rose, self.case.design.turbine
        )
        return outcome

    def utc_offset(self) -> float:
        return self.weather.standard_offset

    def mapped_area(self) -> BuildableArea:
        return self.site_area

    def describe(self) -> dict[str, Any]:
        return {
            "ground": self.site_area.describe(),
            "weather": self.weather.describe(),
            **self.farm.describe(self.count),
            **self.site.describe(),
            "PV land [km2]": self._solar_land(self.design.gcr),
        }

    def _prior(self, name: str, bounds: Bounds) -> tuple[float, float]:
        """The paper's, about the design's value, and narrower where the bounds are."""
        given = PARAMETERS[name]
        share = min((bounds.upper - bounds.lower) / min(given.upper - given.lower, 4 * given.deviation), 1)
        return float(
            np.clip(getattr(self.case.design, name), bounds.lower, bounds.upper)
        ), share * given.deviation

    def _solar_land(self, gcr: float) -> float:
        module = self.case.solar.module_size
        return self.case.design.solar_dc / module.power * module.width * module.length / gcr / 1e6

    def _require_room(self) -> None:
        """Refuse what no search could place."""
        densest = self.variables["gcr"].upper if "gcr" in self.variables else self.design.gcr
        area, land = self.site_area.polygons.area / 1e6, self._solar_land(densest)
        if land > area:
            raise InputError(
                f"The site is too small: {self.design.solar_dc:g} MW of PV needs {land:.3g} km2 even at a "
                f"gcr of {densest:g}, and the site has {area:.3g} km2. Lower design.solar_dc, or check "
                "that the boundary is in metres."
            )
        Region(self.usable).require_room(self.count, self.farm.min_spacing, "n_turbines", "wind.min_spacing")

    def _check_settings(self) -> None:
        wind, at_hub = self.case.wind, list(self.weather.wind_speed) == [self.farm.turbine.hub_height]
        if (
            wind.shear_exponent
            and at_hub
            and not wind.mean_speed
            and self.farm.uses_hub_alone
            and not self.farm.siting.shear_exponent
        ):
            warn("wind.shear_exponent has no effect: the wind is given at the hub, and used only there.")
        if self.weather.n_years > 1:
            assume(f"Energies are the mean of {self.weather.n_years} years of weather.")
