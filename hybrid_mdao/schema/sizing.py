"""The case of a sizing study."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from hybrid_mdao.common.errors import suggest
from hybrid_mdao.glossary.named import GENERATOR_QUANTITIES, LOAD_QUANTITIES
from hybrid_mdao.schema.base import Case, Count, Hours, Length, Number, Power, Section, in_unit
from hybrid_mdao.schema.battery import Battery
from hybrid_mdao.schema.costs import Costs
from hybrid_mdao.schema.finance import Finance
from hybrid_mdao.schema.generators import Load, SeriesGenerator, require_free_names
from hybrid_mdao.schema.layout import TypeName
from hybrid_mdao.schema.market import Market
from hybrid_mdao.schema.optimize import Bounds, Optimize, parse_variables
from hybrid_mdao.schema.plant import AgeingWind, SizingWind
from hybrid_mdao.schema.site import WeatherFile, WeatherSite
from hybrid_mdao.schema.solar import Azimuth, Oriented, SizingSolar, Tilt


class PlantDesign(Oriented):
    """The turbine defaults to about the reference turbine of the costs; every size defaults to zero.

    A generator that has a profile adds the key `<name>_size`.
    """

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Power] = Field(init=False)

    turbine: TypeName | None = None
    """A real turbine in place of the generic one: a name in wind.turbines, or that of a reference turbine."""
    tip_clearance: Annotated[Length, Field(ge=0, le=200)] = 27.5
    specific_power: Annotated[float, in_unit("W/m2"), Field(ge=50, le=1000)] = 300.0
    rated_power: Annotated[Power, Field(gt=0, le=50)] = 5.0
    n_turbines: Count = 0
    solar_ac: Power = 0.0
    tilt: Tilt = None
    azimuth: Azimuth = None
    dc_ac_ratio: Annotated[Number, Field(gt=0, le=5)] = 1.5
    battery_power: Power = 0.0
    battery_hours: Hours = 4.0
    ramp_penalty: Annotated[Number, Field(ge=0, le=1000)] = 0.0

    @classmethod
    def has_key(cls, key: Any) -> bool:
        return key in cls.model_fields or str(key).endswith("_size")

    @property
    def sizes(self) -> dict[str, float]:
        """The generators' sizes [MW] by key."""
        return dict(self.model_extra or {})

    def quantities(self) -> dict[str, Any]:
        numbers = {name: value for name, value in super().quantities().items() if name != "turbine"}
        return numbers | self.sizes


class SizingDesign(PlantDesign):
    wind_density: Annotated[float, in_unit("MW/km2"), Field(gt=0)] = 7.0


class GridVariable(Section):
    """The one variable that is not a key of `design`."""

    grid_limit: Power = 0.0


class _SizingVariables(GridVariable, SizingDesign):
    pass


PlantObjective = Literal[
    "npv_over_capex", "npv", "lcoe", "irr", "equity_npv", "equity_irr", "break_even_price", "payback",
    "min_dscr", "npv_p90", "capex", "opex", "penalty", "land", "aep", "grid_utilization", "curtailment",
    "dispatch_profit", "exported_energy", "imported_energy", "unserved_energy", "shortfall_energy",
]  # fmt: skip


class PlantOptimize(Optimize):
    objective: PlantObjective = "npv_over_capex"
    """What to optimize."""
    variables: Annotated[dict[str, Bounds], Field(min_length=1)]
    """Design keys or grid_limit to vary, each with [lower, upper] or {lower, upper, integer}; or turbine:
    {choices}.
    """

    def varied(self) -> dict[str, Bounds]:
        return self.variables


class SizingOptimize(PlantOptimize):
    @field_validator("variables", mode="before")
    @classmethod
    def _design_bounds(cls, variables: Any) -> Any:
        return parse_variables(variables, _SizingVariables)


class SizingSite(WeatherSite):
    weather: list[WeatherFile] = Field(default_factory=list)
    """Weather files, for modelled wind or PV: other quantities for the same time, or other years."""


class PlantCase(Case):
    """What the studies of a plant with dispatch and finance share."""

    site: WeatherSite
    generators: dict[str, SeriesGenerator] = Field(default_factory=dict)
    """Generators that are given as a series, by name."""
    loads: dict[str, Load] = Field(default_factory=dict)
    """Loads on the site, by name."""
    market: Market = Market(grid_limit=0)
    """The grid connection and its prices. Only a site with loads can do without."""
    wind: AgeingWind = AgeingWind()
    solar: SizingSolar = SizingSolar()
    battery: Battery = Battery()
    costs: Costs = Costs()
    finance: Finance = Finance()
    design: PlantDesign = PlantDesign()
    optimize: PlantOptimize | None = None

    @field_validator("generators")
    @classmethod
    def _generator_names(cls, generators: dict[str, SeriesGenerator]) -> dict[str, SeriesGenerator]:
        return require_free_names(generators, GENERATOR_QUANTITIES)

    @field_validator("loads")
    @classmethod
    def _load_names(cls, loads: dict[str, Load]) -> dict[str, Load]:
        return require_free_names(loads, LOAD_QUANTITIES)

    @model_validator(mode="after")
    def _ageing_covers_the_life(self) -> Self:
        for key, curve in {"wind.ageing": self.wind.ageing, "solar.ageing": self.solar.ageing}.items():
            if curve[0][0] > 0 or curve[-1][0] < self.finance.lifetime:
                raise ValueError(f"{key} must run from age 0 to {self.finance.lifetime} years; extend it")
        return self

    @model_validator(mode="after")
    def _solar_ages_as_in_hydesign(self) -> Self:
        """A case that asks for HyDesign's battery ageing wants to repeat that program's results."""
        where = "ac" if self.battery.ageing == "hydesign" else "dc"
        if "ageing_applies_to" not in self.solar.model_fields_set and self.solar.ageing_applies_to != where:
            self.__dict__["solar"] = self.solar.model_copy()
            self.solar.derive_defaults({"ageing_applies_to": where})
        return self

    @model_validator(mode="after")
    def _energy_has_a_use(self) -> Self:
        if not (self.market.grid_limit or self.loads):
            raise ValueError("nothing takes the plant's energy. Give market.grid_limit above 0, or loads")
        return self

    @model_validator(mode="after")
    def _sizes_belong_to_profiles(self) -> Self:
        sized = {
            f"{name}_size": given for name, given in self.generators.items() if given.profile is not None
        }
        variables = self.optimize.variables if self.optimize else {}
        for block, keys in {"design": list(self.design.sizes), "optimize.variables": list(variables)}.items():
            for key in keys:
                if key.endswith("_size") and key not in sized:
                    hint = suggest(key, sized) if sized else "Add it to generators, or remove the key."
                    raise ValueError(f"{block}.{key}: no generator of that name has a profile. {hint}")
        for key, generator in sized.items():
            if key in variables and generator.existing:
                raise ValueError(f"{key} is the size of an existing generator; remove it from the variables")
            if key not in variables and key not in self.design.sizes:
                raise ValueError(f"design.{key} is missing. Add the size [MW] that the profile is scaled to")
        return self


class SizingCase(PlantCase):
    study: Literal["sizing"] = "sizing"
    site: SizingSite = SizingSite()
    wind: SizingWind = SizingWind()
    design: SizingDesign = SizingDesign()
    optimize: SizingOptimize | None = None
