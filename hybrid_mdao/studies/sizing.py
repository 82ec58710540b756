"""The sizing study: how much wind, PV and battery to put behind one grid connection."""

from typing import Any

import openmdao.api as om

from hybrid_mdao.disciplines.absent import refuse_size
from hybrid_mdao.disciplines.wind.wake_surrogate import TABLE_AXES
from hybrid_mdao.groups.sizing import SizingGroup
from hybrid_mdao.groups.years import over_years
from hybrid_mdao.inputs.prices import load_prices
from hybrid_mdao.inputs.schema.sizing import SizingCase, SizingDesign
from hybrid_mdao.inputs.wake_table import read_wake_table
from hybrid_mdao.inputs.weather_files import load_weather
from hybrid_mdao.notes import assume
from hybrid_mdao.studies.base import Outcome, Study, add_design_variables, scalar
from hybrid_mdao.studies.plant_tables import PLANT_METRICS
from hybrid_mdao.studies.years import plant_results


class SizingStudy(Study[SizingCase]):
    default_driver = "ego"
    recorded = PLANT_METRICS

    def __init__(self, case: SizingCase) -> None:
        super().__init__(case)
        self.weather = load_weather(case.site)
        self.price = load_prices(case.market, self.weather)
        self.wake_table = read_wake_table(case.wind.wake_table)
        self.design = case.design.oriented(self.weather.location.latitude, case.solar.tracking is not None)
        self.variables = case.optimize.variables if case.optimize else {}
        self._check_data_covers_the_designs()
        unset = [
            name for name, _ in self.design if name not in {*case.design.model_fields_set, *self.variables}
        ]
        if unset:
            assume(
                "Design defaults: "
                + ", ".join(f"{name} {getattr(self.design, name):g}" for name in unset)
                + "."
            )

    def build_model(self, model: om.Group) -> None:
        case = self.case
        if case.optimize:
            add_design_variables(model, self.variables, self.design.quantities())
            typical = {"npv": -1e6 * case.market.grid_limit, "npv_over_capex": -1.0, "lcoe": 20.0}
            model.add_objective(case.optimize.objective, ref=typical[case.optimize.objective])
        blocks = {
            name: getattr(case, name) for name in ("market", "wind", "solar", "battery", "costs", "finance")
        }
        blocks |= {"wake_table": self.wake_table, "design": self.design}
        years, steps = self.weather.years(), self.weather.year_slices
        plant = over_years(
            lambda year: SizingGroup(weather=years[year], price=self.price[steps[year]], **blocks),
            len(years),
            shared=[*self.design.quantities(), *case.market.quantities()],
            averaged=PLANT_METRICS,
        )
        model.add_subsystem("plant", plant, promotes=["*"])

    def outcome(self, problem: om.Problem) -> Outcome:
        design = {name: scalar(problem, name) for name in SizingDesign.model_fields}
        design["n_turbines"] = round(design["n_turbines"])
        return Outcome(design, *plant_results(problem, self.weather, self.price, self.case.wind.loss))

    def describe(self) -> dict[str, Any]:
        prices = {"lowest": self.price.min(), "mean": self.price.mean(), "highest": self.price.max()}
        return {"weather": self.weather.describe(), "price": prices, "wake_table": self.wake_table.source}

    def _check_data_covers_the_designs(self) -> None:
        def extremes(name: str) -> list[float]:
            bounds = self.variables.get(name)
            return [getattr(self.design, name), *([bounds.lower, bounds.upper] if bounds else [])]

        if not self.weather.wind_speed:
            refuse_size("n_turbines", max(extremes("n_turbines")), "wind speed")
        if self.weather.ghi is None:
            refuse_size("solar_ac", max(extremes("solar_ac")), "irradiance")
        if max(extremes("n_turbines")) > 0:
            for name in TABLE_AXES:
                for value in extremes(name):
                    self.wake_table.require_covered(name, value)
