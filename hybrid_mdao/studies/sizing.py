"""The sizing study: how much generation and storage to put behind one grid connection."""

from typing import Any

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume
from hybrid_mdao.disciplines.absent import lacking_for_solar, lacking_for_wind, refuse_size
from hybrid_mdao.disciplines.wind.wake_surrogate import TABLE_AXES
from hybrid_mdao.groups.base import PlantGroup, Replacements
from hybrid_mdao.groups.sizing import SizingGroup
from hybrid_mdao.readers.wake_table import read_wake_table
from hybrid_mdao.schema.sizing import SizingCase, SizingDesign
from hybrid_mdao.studies.base import Outcome
from hybrid_mdao.studies.turbine_plant import TurbinePlantStudy


class SizingStudy(TurbinePlantStudy[SizingCase]):
    search_revision = 2

    def __init__(self, case: SizingCase, replace: Replacements) -> None:
        super().__init__(case, replace)
        self.default_driver = self.usual_sizing_driver()
        if "turbine" in self.variables and self.default_driver == "ego_polish":
            self.default_driver = "ego_turbines"
        self.wake_table = read_wake_table(case.wind.wake_table) if self.weather.has_resource else None
        self._check_data_covers_the_designs()
        if self.largest("solar_ac") and case.solar.gcr is None and "solar_array" not in replace:
            assume("The PV rows do not shade each other; solar.gcr gives them a spacing.")

    def build_model(self, model: PlantGroup) -> None:
        if self.case.optimize:
            self.add_search(model)
        data = {"wake_table": self.wake_table, "catalogue": self.catalogue}
        self.add_plant(
            model, SizingGroup, self.design, **{name: value for name, value in data.items() if value}
        )

    def outcome(self, problem: om.Problem) -> Outcome:
        return self.plant_outcome(problem, list(SizingDesign.model_fields))

    def describe(self) -> dict[str, Any]:
        return super().describe() | ({"wake_table": self.wake_table.source} if self.wake_table else {})

    def _check_data_covers_the_designs(self) -> None:
        if "hub_wind" not in self.replace:
            refuse_size(
                "n_turbines", self.largest("n_turbines"), lacking_for_wind(self.weather, self.case.wind)
            )
        if "solar_array" not in self.replace:
            refuse_size("solar_ac", self.largest("solar_ac"), lacking_for_solar(self.weather))
        if not (self.wake_table and self.largest("n_turbines")) or "wakes" in self.replace:
            return
        if self.catalogue:
            assume("A real turbine has the wake loss of the generic turbine of the same specific power.")
            for name in self.catalogue.names:
                if fault := self.wake_table.fault_of(
                    "specific_power", self.catalogue.sizes(name)["specific_power"]
                ):
                    raise InputError(f"The turbine {name}: {fault}")
        for name in TABLE_AXES:
            bounds = self.variables.get(name)
            for value in [getattr(self.design, name), *([bounds.lower, bounds.upper] if bounds else [])]:
                if fault := self.wake_table.fault_of(name, value):
                    raise InputError(fault)
