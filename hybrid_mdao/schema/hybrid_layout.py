"""The case of a hybrid layout study."""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from hybrid_mdao.schema.base import Angle, Case, Count, Fraction, Number, Power, Section
from hybrid_mdao.schema.boundary import BoundedSite
from hybrid_mdao.schema.layout import FixedTurbineOptimize, TurbineCount, TurbinePlacement
from hybrid_mdao.schema.optimize import Bounds, parse_variables
from hybrid_mdao.schema.site import WeatherSite
from hybrid_mdao.schema.solar import Azimuth, HybridSolar, Oriented, Tilt
from hybrid_mdao.schema.wind_layout import LayoutWind
from hybrid_mdao.schema.wind_site import Surroundings


class Parameter(NamedTuple):
    lower: float
    upper: float
    mean: float
    deviation: float


PARAMETERS = {
    "boundary_spacing": Parameter(0.0, 100.0, 5.0, 5.0),
    "boundary_phase": Parameter(0.0, 1.0, 0.5, 2.0),
    "row_angle": Parameter(0.0, 180.0, 90.0, 180.0),
    "grid_aspect_power": Parameter(-4.0, 4.0, 0.0, 3.0),
    "row_phase": Parameter(0.0, 1.0, 0.5, 0.5),
    "solar_x": Parameter(0.0, 1.0, 0.5, 0.5),
    "solar_y": Parameter(0.0, 1.0, 0.5, 0.5),
    "solar_aspect_power": Parameter(-4.0, 4.0, 0.0, 3.0),
    "gcr": Parameter(0.2, 0.9, 0.5, 0.5),
    "solar_south_buffer": Parameter(0.0, 9.0, 4.0, 4.0),
    "solar_side_buffer": Parameter(0.0, 9.0, 4.0, 4.0),
}
"""The bounds and the prior with which Tripp et al. searched."""

_Spacings = Annotated[Number, Field(ge=0, le=1000)]
_LogRatio = Annotated[Number, Field(ge=-6, le=6)]


class LayoutParameters(Section):
    boundary_spacing: _Spacings = PARAMETERS["boundary_spacing"].mean
    boundary_phase: Fraction = PARAMETERS["boundary_phase"].mean
    row_angle: Annotated[Angle, Field(ge=-360, le=360)] = PARAMETERS["row_angle"].mean
    grid_aspect_power: _LogRatio = PARAMETERS["grid_aspect_power"].mean
    row_phase: Fraction = PARAMETERS["row_phase"].mean
    solar_x: Fraction = PARAMETERS["solar_x"].mean
    solar_y: Fraction = PARAMETERS["solar_y"].mean
    solar_aspect_power: _LogRatio = PARAMETERS["solar_aspect_power"].mean
    gcr: Annotated[Fraction, Field(ge=0.01)] = PARAMETERS["gcr"].mean
    solar_south_buffer: _Spacings = PARAMETERS["solar_south_buffer"].mean
    solar_side_buffer: _Spacings = PARAMETERS["solar_side_buffer"].mean


class HybridSizes(Oriented, LayoutParameters):
    n_turbines: TurbineCount
    solar_dc: Annotated[Power, Field(le=1e5)]
    dc_ac_ratio: Annotated[Number, Field(gt=0, le=5)] = 1.2
    tilt: Tilt = None
    azimuth: Azimuth = None

    def parameters(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in PARAMETERS}


class HybridDesign(TurbinePlacement, HybridSizes):
    """`evaluate` takes the turbines of `layout`, or of x and y, in place of those of the parameters."""

    n_turbines: TurbineCount | None = None  # type: ignore[assignment]
    """Number of turbines; by default as many as the layout has."""


class HybridSite(Surroundings, BoundedSite, WeatherSite):
    pass


class Connection(Section):
    grid_limit: Annotated[Power, Field(gt=0)] | None = None
    """Capacity of the grid connection [MW]; by default that of the turbines and inverters together."""


class SearchBins(Section):
    directions: Annotated[Count, Field(ge=4, le=1440)] = 120
    """Wind directions while searching."""
    speeds: Annotated[Count, Field(ge=1, le=50)] = 5
    """Wind speeds while searching."""


class HybridOptimize(FixedTurbineOptimize):
    objective: Literal["aep", "grid_utilization"] = "aep"
    """What to optimize."""
    variables: Annotated[dict[str, Bounds], Field(min_length=1)] | None = None
    """Layout parameters to vary, each with [lower, upper]; by default all eleven, in the paper's bounds."""
    coarse_bins: SearchBins | None = SearchBins()
    """A search solves the wakes in these bins; null uses every step, as the final scoring always does."""

    @field_validator("variables", mode="before")
    @classmethod
    def _parameter_bounds(cls, variables: Any) -> Any:
        for name in set(variables if isinstance(variables, dict) else ()) - set(PARAMETERS):
            if name in HybridDesign.model_fields:
                raise ValueError(f"{name} is fixed in this study. Vary any of: {', '.join(PARAMETERS)}")
        return parse_variables(variables, LayoutParameters)

    def varied(self) -> dict[str, Bounds]:
        return self.variables or {
            name: Bounds(lower=given.lower, upper=given.upper) for name, given in PARAMETERS.items()
        }


class HybridLayoutCase(Case):
    study: Literal["hybrid_layout"] = "hybrid_layout"
    site: HybridSite
    market: Connection = Connection()
    wind: LayoutWind = LayoutWind()
    solar: HybridSolar = HybridSolar()
    design: HybridDesign
    optimize: HybridOptimize | None = None

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        if self.optimize and self.optimize.objective == "grid_utilization" and not self.market.grid_limit:
            raise ValueError("the objective grid_utilization needs market.grid_limit; add it")
        if 0 < self.design.solar_dc < self.solar.module_size.power:
            raise ValueError("design.solar_dc is less than one module; give it in MW")
        return self
