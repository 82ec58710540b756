"""The floating wind study: where turbines give the most power for their cost."""

from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.time_axis import HOURS_PER_YEAR
from hybrid_mdao.disciplines.economics.offshore import floating_costs
from hybrid_mdao.disciplines.wind.climate import NO_YIELD, yields_nothing
from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power
from hybrid_mdao.groups.base import Replacements
from hybrid_mdao.groups.offshore import FloatingWindGroup
from hybrid_mdao.groups.wind_inputs import load_hub_rose, load_rose_weather, load_sited_farm
from hybrid_mdao.schema.floating_wind import FloatingWindCase
from hybrid_mdao.studies.base import Outcome, scalar
from hybrid_mdao.studies.device_array import DeviceArrayStudy
from hybrid_mdao.studies.layout_tables import cable_table
from hybrid_mdao.studies.rose_table import rose_table
from hybrid_mdao.studies.site_outcome import add_site_outcome


class FloatingWindStudy(DeviceArrayStudy):
    default_driver = "pattern_search"
    count_key = "n_turbines"
    spacing_key = "wind.min_spacing"
    recorded = ("cost_per_power", "power", "cost", "aep", "wake_loss", "cable_length")

    def __init__(self, case: FloatingWindCase, replace: Replacements) -> None:
        super().__init__(case, replace)
        weather = load_rose_weather(case.site)
        self.farm, self.site = load_sited_farm(case.site, case.wind, case.design, self.site_area, weather)
        if self.site.own_types:
            raise InputError(
                f"The layout has the types {', '.join(self.site.own_type_names)}, but a floating_wind study "
                "has one "
                "type of its own. Give the others as site.neighbours, or use a wind_layout study."
            )
        self.min_spacing = self.farm.min_spacing
        self.site_area = self.site.clear_of_neighbours(self.site_area, self.min_spacing)
        self.rose = load_hub_rose(
            case.site, case.wind, self.farm.turbine, case.site.steady_wind, self.farm.siting, weather
        )
        if yields_nothing(self.rose, self.farm.turbine, self.farm.siting):
            raise InputError(NO_YIELD)

    def plant(self) -> tuple[om.Group, dict[str, float]]:
        self.site.require_wind(
            self.site_area, None if self.case.optimize and not self.scoring else self.points
        )
        case, energy = self.case, FarmEnergy(n_turbines=self.count, rose=self.rose, **self.farm.options())
        sea = {"water_depth": case.site.water_depth, "shore_distance": case.site.shore_distance}
        group = FloatingWindGroup(
            energy=energy, costs=case.costs, finance=case.finance, replace=self.replace, **sea
        )
        power = self.count * energy.energy_alone() / HOURS_PER_YEAR
        cost = sum(floating_costs(group.farm, case.costs, 0.0).values())
        return group, {"power": power, "cost_per_power": cost / power}

    def outcome(self, problem: om.Problem) -> Outcome:
        outcome = super().outcome(problem)
        plant = problem.model.plant
        if "wakes" not in self.replace:
            outcome.tables["layout"]["device_power"] = (
                plant.options["energy"].device_yields() / HOURS_PER_YEAR
            )
        if "costs" not in self.replace:
            items = floating_costs(plant.farm, self.case.costs, scalar(problem, "cable_length"))
            outcome.tables["costs"] = pd.DataFrame({"item": list(items), "cost": list(items.values())})
        outcome.tables["cables"] = cable_table(np.stack([outcome.design["x"], outcome.design["y"]]))
        outcome.tables["wind_rose"] = rose_table(self.rose)
        points = np.stack([outcome.design["x"], outcome.design["y"]])
        add_site_outcome(
            outcome, self.farm, self.site, points, None if "wakes" in self.replace else self.rose
        )
        return outcome

    def describe(self) -> dict[str, Any]:
        return super().describe() | {
            "wind rose": self.rose.describe(),
            "rating [MW]": rated_power(self.farm.turbine),
        }
