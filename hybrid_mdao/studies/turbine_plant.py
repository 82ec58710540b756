"""What sizing and co-design share when their turbine is a real one, or one of several."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.drivers.plant.turbine_choices import ComparesTurbines
from hybrid_mdao.groups.base import Replacements
from hybrid_mdao.groups.site_inputs import describe_turbine
from hybrid_mdao.groups.turbine_inputs import UNNAMED, load_catalogue
from hybrid_mdao.studies.base import Outcome, scalar, scalars
from hybrid_mdao.studies.plant.study import PlantCaseType, PlantStudy

_GENERIC_KEYS = ("rated_power", "specific_power", "tip_clearance")
_COMPARED = (
    "npv",
    "capex",
    "aep",
    "wind_aep",
    "wake_loss",
    "n_turbines",
    "wind_capacity",
    "solar_ac",
    "battery_power",
)


class TurbinePlantStudy(PlantStudy[PlantCaseType]):
    """`catalogue` is None if the plant has the generic turbine."""

    def __init__(self, case: PlantCaseType, replace: Replacements, turbine: str | None = None) -> None:
        """`turbine` is the type that the design's layout names, if it names one."""
        variables = case.optimize.variables if case.optimize else {}
        choices = variables["turbine"].choices if "turbine" in variables else None
        self.catalogue = load_catalogue(case.wind, turbine or case.design.turbine, choices or ())
        if self.catalogue:
            _refuse_generic_keys(case, variables, replace)
        super().__init__(case, replace)
        if self.catalogue and not self.weather.wind_speed and "hub_wind" not in replace:
            raise InputError(
                "A real turbine needs wind speeds. Add them to site.weather, or remove the turbine."
            )
        if self.catalogue and len(self.catalogue.prices) < len(self.catalogue.names):
            assume("A real turbine with no `price` costs costs.wind_turbine_cost per MW, whatever its size.")

    def largest(self, name: str) -> float:
        if self.catalogue and name == "rated_power":
            return max(self.catalogue.sizes(each)[name] for each in self.catalogue.names)
        return super().largest(name)

    def unused_design_keys(self) -> set[str]:
        return super().unused_design_keys() | set(_GENERIC_KEYS if self.catalogue else ())

    def start_values(self) -> dict[str, Any]:
        return super().start_values() | ({"turbine": self.catalogue.number} if self.catalogue else {})

    def idle_variables(self, design: Mapping[str, Any]) -> set[str]:
        # The first and the last of the choices are no bounds beyond which a better design could lie.
        return super().idle_variables(design) | {"turbine"}

    def describe(self) -> dict[str, Any]:
        turbines = self.catalogue.turbines if self.catalogue else {}
        described = {name: describe_turbine(turbine) for name, turbine in turbines.items()}
        return super().describe() | ({"turbines": described} if described else {})

    def turbine_name(self, problem: om.Problem) -> str:
        assert self.catalogue
        return self.catalogue.names[round(scalar(problem, "turbine"))]

    def plant_outcome(self, problem: om.Problem, design_keys: list[str]) -> Outcome:
        if self.catalogue is None:
            return super().plant_outcome(problem, design_keys)
        compared = self._best_with_each(problem) if "turbine" in self.variables else None
        outcome = super().plant_outcome(
            problem, [key for key in design_keys if key not in (*_GENERIC_KEYS, "turbine")]
        )
        outcome.metrics |= scalars(problem, ["rated_power", "specific_power"])
        if (name := self.turbine_name(problem)) != UNNAMED:
            outcome.design = {"turbine": name, **outcome.design}
        if compared is not None:
            outcome.tables["turbines"] = compared
        return outcome

    def _best_with_each(self, problem: Any) -> pd.DataFrame | None:
        driver, rows = problem.driver, []
        if not (self.catalogue and self.case.optimize and problem.stands_where_driver_left_it()):
            return None
        if not isinstance(driver, ComparesTurbines):
            if not self.scoring:
                assume("Only the study's default driver compares the best plant with each turbine.")
            return None
        assert driver.best
        for found in sorted(driver.best_by_turbine.values(), key=driver.rank):
            driver.evaluator.evaluate(found.point)
            values: dict[str, Any] = scalars(
                problem, dict.fromkeys([self.case.optimize.objective, *_COMPARED, *self.variables])
            )
            values |= {"turbine": self.turbine_name(problem), "n_turbines": round(values["n_turbines"])}
            rows.append({"turbine": None, "feasible": driver.is_feasible(found)} | values)
        driver.evaluator.evaluate(driver.best.point)
        if missing := set(self.catalogue.names) - {row["turbine"] for row in rows}:
            warn(
                f"The search ended before it tried {', '.join(sorted(missing))}. Give it more time or "
                "evaluations."
            )
        return pd.DataFrame(rows)


def _refuse_generic_keys(case: Any, variables: Mapping[str, Any], replace: Replacements) -> None:
    for key in _GENERIC_KEYS:
        if key in variables or not case.design.has_default(key):
            block = "optimize.variables" if key in variables else "design"
            raise InputError(
                f"{block}.{key} shapes the generic turbine, and this plant has a real one. Remove it."
            )
    if "turbine" in replace:
        raise InputError(
            "The part in the slot turbine replaces the case's real turbine. Remove one of the two."
        )
