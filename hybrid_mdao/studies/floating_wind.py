"""The floating wind study: where turbines give the most power for their cost."""

from typing import Any

import numpy as np
import openmdao.api as om
import pandas as pd

from hybrid_mdao.disciplines.economics.offshore import FloatingFarm, floating_costs
from hybrid_mdao.disciplines.wind.climate import load_hub_rose
from hybrid_mdao.disciplines.wind.farm_energy import HOURS_IN_A_ROSE_YEAR, FarmEnergy, unwaked_energy
from hybrid_mdao.disciplines.wind.generic_turbine import STANDARD_AIR_DENSITY
from hybrid_mdao.disciplines.wind.turbine_choice import load_turbine, turbine_table
from hybrid_mdao.disciplines.wind.wakes.catalog import turbulence_for, wake_model
from hybrid_mdao.errors import InputError
from hybrid_mdao.groups.offshore import FloatingWindGroup
from hybrid_mdao.inputs.schema.floating_wind import FloatingWindCase
from hybrid_mdao.inputs.wind_rose import WindRose
from hybrid_mdao.studies.base import Outcome, scalar
from hybrid_mdao.studies.device_array import DeviceArrayStudy
from hybrid_mdao.studies.layout_tables import cable_table
from hybrid_mdao.studies.rose_table import rose_table


class FloatingWindStudy(DeviceArrayStudy):
    default_driver = "pattern_search"
    count_key = "n_turbines"
    recorded = ("cost_per_power", "power", "cost", "aep", "wake_loss", "cable_length")

    def __init__(self, case: FloatingWindCase) -> None:
        super().__init__(case)
        site, wind = case.site, case.wind
        self.turbine, self.wake = load_turbine(wind.turbine), wake_model(wind.wake)
        self.turbulence = turbulence_for(wind, self.wake)
        self.min_spacing = wind.min_spacing or 2 * self.turbine.diameter
        if site.steady_wind is None:
            self.rose = load_hub_rose(site, wind, self.turbine)
        elif wind.mean_speed:
            raise InputError("wind.mean_speed scales weather files, not a steady wind. Remove it.")
        else:
            speed = site.steady_wind.speed * np.cbrt(
                (wind.air_density or STANDARD_AIR_DENSITY) / STANDARD_AIR_DENSITY
            )
            self.rose = WindRose(
                np.array([site.steady_wind.direction % 360]), np.array([speed]), np.ones((1, 1))
            )
        rating = float(turbine_table(self.turbine)["power"].max())
        sea = site.water_depth, site.shore_distance
        self.farm = FloatingFarm(self.count, rating, *sea, case.finance.lifetime, 1 - wind.loss)

    def plant(self) -> tuple[om.Group, dict[str, float]]:
        wind = self.case.wind
        energy = FarmEnergy(
            n_turbines=self.count,
            turbine=self.turbine,
            wake=self.wake,
            rose=self.rose,
            turbulence_intensity=self.turbulence,
            shear_exponent=wind.shear_exponent or 0.0,
            loss=wind.loss,
        )
        power = (
            self.count * unwaked_energy(self.wake, energy.climate_for(self.rose)).sum() / HOURS_IN_A_ROSE_YEAR
        )
        cost = sum(floating_costs(self.farm, self.case.costs, 0.0).values())
        group = FloatingWindGroup(energy=energy, farm=self.farm, costs=self.case.costs)
        return group, {"power": power, "cost_per_power": cost / power}

    def outcome(self, problem: om.Problem) -> Outcome:
        outcome = super().outcome(problem)
        items = floating_costs(self.farm, self.case.costs, scalar(problem, "cable_length"))
        outcome.tables["layout"]["device_power"] = (
            problem.model.plant.energy.device_yields() / HOURS_IN_A_ROSE_YEAR
        )
        outcome.tables["costs"] = pd.DataFrame({"item": list(items), "cost": list(items.values())})
        outcome.tables["cables"] = cable_table(np.stack([outcome.design["x"], outcome.design["y"]]))
        outcome.tables["wind_rose"] = rose_table(self.rose)
        return outcome

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"wind rose": self.rose.describe(), "rating [MW]": self.farm.rated_power}
