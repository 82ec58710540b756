"""The case of a sizing study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hybrid_mdao.inputs.schema.base import Case, Count, Hours, Length, Number, Power, in_unit
from hybrid_mdao.inputs.schema.economics import Costs, Finance
from hybrid_mdao.inputs.schema.optimize import Bounds, Optimize, parse_variables
from hybrid_mdao.inputs.schema.plant import AgeingWind, Battery, Market, SandiaSolar, SizingWind
from hybrid_mdao.inputs.schema.site import WeatherSite
from hybrid_mdao.inputs.schema.solar import Azimuth, Oriented, Tilt


class PlantDesign(Oriented):
    """The turbine defaults to about the reference turbine of the costs; every size defaults to zero."""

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


class SizingDesign(PlantDesign):
    wind_density: Annotated[float, in_unit("MW/km2"), Field(gt=0)] = 7.0


class SizingOptimize(Optimize):
    objective: Literal["npv_over_capex", "npv", "lcoe"] = "npv_over_capex"
    """What to optimize."""
    variables: Annotated[dict[str, Bounds], Field(min_length=1)]
    """Design keys to vary, each with [lower, upper] or {lower, upper, integer}. The others stay fixed."""

    @field_validator("variables", mode="before")
    @classmethod
    def _design_bounds(cls, variables: Any) -> Any:
        return parse_variables(variables, SizingDesign)


class PlantCase(Case):
    """What the studies of a plant with dispatch and finance share."""

    site: WeatherSite
    market: Market
    wind: AgeingWind = AgeingWind()
    solar: SandiaSolar = SandiaSolar()
    battery: Battery = Battery()
    costs: Costs = Costs()
    finance: Finance = Finance()

    @model_validator(mode="after")
    def _ageing_covers_the_life(self) -> Self:
        for key, curve in {"wind.ageing": self.wind.ageing, "solar.ageing": self.solar.ageing}.items():
            if curve[0][0] > 0 or curve[-1][0] < self.finance.lifetime:
                raise ValueError(f"{key} must run from age 0 to {self.finance.lifetime} years; extend it")
        return self


class SizingCase(PlantCase):
    study: Literal["sizing"] = "sizing"
    wind: SizingWind = SizingWind()
    design: SizingDesign = SizingDesign()
    optimize: SizingOptimize | None = None
