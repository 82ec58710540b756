"""What the studies share whose plant has dispatch and finance."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.memory import require_memory
from hybrid_mdao.disciplines.economics.risk import WeatherRisk
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.gradient_sizing import GradientSizingDriver
from hybrid_mdao.glossary import MINIMIZED, quantity_of
from hybrid_mdao.groups.base import PlantGroup, Replacements
from hybrid_mdao.groups.sizing import SizingGroup
from hybrid_mdao.groups.years import YearsGroup
from hybrid_mdao.readers.plant_series import load_plant_series
from hybrid_mdao.schema.sizing import PlantCase, PlantDesign
from hybrid_mdao.studies.base import Outcome, Study, add_design_variables, scalars
from hybrid_mdao.studies.plant.input_notes import note_inputs, refuse_kilowatts
from hybrid_mdao.studies.plant.outcome import RECORDED, plant_outcome

PlantCaseType = TypeVar("PlantCaseType", bound=PlantCase)
_BLOCKS = ("market", "wind", "solar", "battery", "costs", "finance", "generators", "loads")
_IDLE_WITHOUT = {
    "battery_power": ("battery_hours", "ramp_penalty"),
    "solar_ac": ("tilt", "azimuth", "dc_ac_ratio"),
    "n_turbines": ("tip_clearance", "specific_power", "rated_power", "wind_density"),
}
_PLAIN_SIZES = ("solar_ac", "battery_power", "battery_hours", "grid_limit")
_TYPICAL_PRICE, _TYPICAL_MONEY_PER_MW, _TYPICAL_HOURS = 100.0, 1e6, 4000.0
_UNSERVED_SCALE = 1e4
# Measured for wind, PV and a battery. Derivatives take half as much again.
_BYTES_PER_STEP = 850


class PlantStudy(Study[PlantCaseType]):
    derivative_mode = "rev"
    recorded: tuple[str, ...] = RECORDED

    def __init__(self, case: PlantCaseType, replace: Replacements) -> None:
        super().__init__(case, replace)
        self.data = load_plant_series(case)
        self.weather = self.data.weather
        require_memory(
            _BYTES_PER_STEP * self.weather.axis.size * case.finance.lifetime * (1.5 if case.optimize else 1),
            f"{self.weather.axis.size:,} time steps, each operated in {case.finance.lifetime} years of the "
            "life,",
            "Give fewer weather years, or a longer time step.",
        )
        self.variables = case.optimize.variables if case.optimize else {}
        sizes = {name: bounds.lower for name, bounds in self.variables.items() if name.endswith("_size")}
        design = case.design.model_copy(update=sizes | case.design.sizes)
        self.design: Any = design.oriented(self.weather.location.latitude, case.solar.tracking is not None)
        self._check_search()
        refuse_kilowatts(case, self.data, self.largest)
        note_inputs(case, self.design, self.data, self.unused_design_keys())

    def largest(self, name: str) -> float:
        """The highest value that a design key or the grid limit has, in the design or in the search."""
        start = (self.design.quantities() | self.case.market.quantities())[name]
        return max(start, self.variables[name].upper) if name in self.variables else start

    def unused_design_keys(self) -> set[str]:
        """Those of the parts that are neither in the design nor in the search."""
        absent = [size for size in _IDLE_WITHOUT if not self.largest(size)]
        return {name for size in absent for name in (size, *_IDLE_WITHOUT[size])}

    def usual_sizing_driver(self) -> str:
        if self.case.battery.ageing == "hydesign":  # That model has no derivatives.
            return "ego"
        return (
            "ego_polish" if any(bounds.integer for bounds in self.variables.values()) else "gradient_sizing"
        )

    def usual_options(self, driver: SearchDriver) -> dict[str, Any]:
        if not isinstance(driver, GradientSizingDriver):
            return {}
        # Profit is concave in the sizes of given profiles, but not in a turbine's or a panel's shape.
        is_concave = all(name.endswith("_size") or name in _PLAIN_SIZES for name in self.variables)
        shaped_by = {size: list(names) for size, names in _IDLE_WITHOUT.items() if size in self.variables}
        return {"starts": 1 if is_concave else 3, "shaped_by": shaped_by}

    def start_values(self) -> dict[str, Any]:
        return self.design.quantities() | self.case.market.quantities()

    def add_search(self, model: om.Group, objective_share: float = 1.0) -> None:
        """The case's variables, and its objective in units of a typical value times `objective_share`."""
        assert self.case.optimize
        objective = self.case.optimize.objective
        add_design_variables(model, self.variables, self.start_values())
        sign = 1 if objective in MINIMIZED else -1
        model.add_objective(objective, ref=sign * objective_share * self._typical(objective))

    def add_plant(
        self, model: PlantGroup, group: type[SizingGroup], design: PlantDesign, **options: Any
    ) -> None:
        """A `group` for each weather year, all fed by one design and one set of prices."""
        case, years = self.case, self.data.years()
        options |= {name: getattr(case, name) for name in _BLOCKS} | {
            "design": design,
            "replace": self.replace,
        }
        options["generators"] = {name: self._rated(name) for name in case.generators}

        def plant_in(year: int) -> SizingGroup:
            return group(
                weather=years[year].weather, price=years[year].price, series=years[year].series, **options
            )

        risk: dict[str, Any] = {
            "lifetime": case.finance.lifetime,
            "uncertainty": case.finance.energy_uncertainty,
        }
        if len(years) > 1:
            model.add("plant", YearsGroup(plant_in, [year.weather.axis.size for year in years], **risk))
        else:
            model.add("plant", plant_in(0))
            if case.finance.energy_uncertainty:
                model.add("risk", WeatherRisk(**risk))
        if any(load.must_be_served for load in case.loads.values()):
            model.add_constraint(
                "lifetime_unserved_energy", upper=0.0, ref=_UNSERVED_SCALE * case.finance.lifetime
            )

    def plant_outcome(self, problem: om.Problem, design_keys: list[str]) -> Outcome:
        names = [*design_keys, *self.design.sizes, *(self.variables.keys() & {"grid_limit"})]
        design: dict[str, Any] = scalars(problem, names)
        if "n_turbines" in design:
            design["n_turbines"] = round(design["n_turbines"])
        return Outcome(design, {}) | plant_outcome(problem, self.case, self.data)

    def utc_offset(self) -> float:
        return self.weather.standard_offset

    def idle_variables(self, design: Mapping[str, Any]) -> set[str]:
        return {name for size, names in _IDLE_WITHOUT.items() if not design.get(size) for name in names}

    def case_keys(self, problem: om.Problem) -> dict[str, Any]:
        keys: dict[str, Any] = {}
        for block in ("market", "costs", "finance"):
            given = {
                name: value
                for name, value in getattr(self.case, block).quantities().items()
                if getattr(self.case, block).has_key(name)
            }
            keys |= {
                f"{block}.{name}": value
                for name, value in scalars(problem, given).items()
                if value != given[name]
            }
        return keys

    def describe(self) -> dict[str, Any]:
        def extent(values: np.ndarray) -> dict[str, float]:
            return {"lowest": values.min(), "mean": values.mean(), "highest": values.max()}

        series = {key: extent(values) for key, values in self.data.series.items() if values.any()}
        return {"weather": self.weather.describe(), "price": extent(self.data.price), **series}

    def _rated(self, name: str) -> Any:
        """The generator with one rating for all weather years."""
        generator, output = self.case.generators[name], self.data.series.get(f"generators.{name}.output")
        return (
            generator
            if output is None or generator.size
            else generator.model_copy(update={"size": float(output.max())})
        )

    def _typical(self, name: str) -> float:
        quantity, market = quantity_of(name), self.case.market
        demand = sum(values.max() for key, values in self.data.series.items() if key.startswith("loads."))
        megawatts = max(market.grid_limit, market.import_limit, demand)
        currency = max(np.abs(self.data.price).mean() / _TYPICAL_PRICE, 1.0)
        if quantity.is_money:
            return currency * (
                0.2 * _TYPICAL_PRICE if "MWh" in quantity.unit else _TYPICAL_MONEY_PER_MW * megawatts
            )
        return _TYPICAL_HOURS * megawatts if quantity.unit == "MWh" else 0.1 if quantity.is_share else 1.0

    def _check_search(self) -> None:
        case, optimize = self.case, self.case.optimize
        if optimize is None:
            return
        if "grid_limit" in self.variables and not case.market.trades:
            raise InputError(
                "To search for grid_limit, give market.price and a market.grid_limit above 0 to start from."
            )
        if optimize.objective == "npv_p90" and self.weather.n_years == 1:
            raise InputError(
                "The objective npv_p90 needs several years of weather. Give them, or choose npv."
            )
        if "min_dscr" in (optimize.objective, *optimize.constraints) and not case.finance.debt:
            raise InputError("min_dscr needs debt. Add finance.debt, or leave it out of `optimize`.")
