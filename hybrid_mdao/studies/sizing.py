"""The sizing study: how much wind, PV and battery to put behind one grid connection."""

from typing import Any

import openmdao.api as om

from hybrid_mdao.disciplines.absent import refuse_size
from hybrid_mdao.disciplines.wind.wake_surrogate import TABLE_AXES
from hybrid_mdao.groups.sizing import SizingGroup
from hybrid_mdao.inputs.prices import load_prices
from hybrid_mdao.inputs.schema.sizing import SizingCase, SizingDesign
from hybrid_mdao.inputs.wake_table import read_wake_table
from hybrid_mdao.inputs.weather_files import load_weather
from hybrid_mdao.studies.base import Outcome, Study, scalar
from hybrid_mdao.studies.plant.input_notes import note_design_defaults, warn_of_prices_per_kilowatt
from hybrid_mdao.studies.plant.model import add_plant, add_sizing_problem
from hybrid_mdao.studies.plant.tables import PLANT_METRICS
from hybrid_mdao.studies.plant.years import plant_results


class SizingStudy(Study[SizingCase]):
    derivative_mode = "rev"
    recorded = PLANT_METRICS

    def __init__(self, case: SizingCase) -> None:
        super().__init__(case)
        # HyDesign's battery ageing has no derivatives to polish with.
        self.default_driver = "ego" if case.battery.ageing == "hydesign" else "ego_polish"
        self.weather = load_weather(case.site)
        self.price = load_prices(case.market, self.weather)
        self.wake_table = read_wake_table(case.wind.wake_table)
        self.design = case.design.oriented(self.weather.location.latitude, case.solar.tracking is not None)
        self.variables = case.optimize.variables if case.optimize else {}
        self._check_data_covers_the_designs()
        note_design_defaults(self.design, case.design, self.variables)
        warn_of_prices_per_kilowatt(case, self.price)

    def build_model(self, model: om.Group) -> None:
        if self.case.optimize:
            add_sizing_problem(model, self.case, self.design)
        data = self.design, self.weather, self.price
        add_plant(model, SizingGroup, self.case, *data, PLANT_METRICS, wake_table=self.wake_table)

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
