"""The case of a co-design study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hybrid_mdao.inputs.schema.base import Angle, Fraction, Length, Number
from hybrid_mdao.inputs.schema.boundary import BoundedSite
from hybrid_mdao.inputs.schema.economics import Costs
from hybrid_mdao.inputs.schema.layout import Placement, TurbineCount
from hybrid_mdao.inputs.schema.money import PerMetre
from hybrid_mdao.inputs.schema.optimize import Bounds, Optimize, parse_variables
from hybrid_mdao.inputs.schema.plant import AgeingWind, SandiaSolar, Tracking
from hybrid_mdao.inputs.schema.site import WeatherSite
from hybrid_mdao.inputs.schema.sizing import PlantCase, PlantDesign
from hybrid_mdao.inputs.schema.solar import FlickerSettings
from hybrid_mdao.inputs.schema.turbine import WakeSettings

ASPECT_RANGE = (0.2, 5.0)


class CodesignSite(BoundedSite, WeatherSite):
    substation: tuple[Number, Number] | None = None
    """Where the array cables meet, in the boundary's coordinates; by default the middle of the ground."""
    direction_step: Annotated[Angle, Field(ge=0.5, le=30)] = 3.0
    """Widest step [deg] of the table of farm power by wind direction."""


class CodesignWind(WakeSettings, AgeingWind):
    pass


class CodesignSolar(SandiaSolar):
    tracking: Tracking | None = None  # type: ignore[assignment]
    """Single-axis trackers; by default the panels are fixed."""
    gcr: Annotated[Fraction, Field(ge=0.01)] = 0.4
    """Ground coverage ratio, for the rows' shade only; the default is PVWatts'."""
    flicker: FlickerSettings = FlickerSettings()
    """The turbines' shadows on the panels."""
    setback: Annotated[Length, Field(gt=0)] | None = None
    """Least distance from a turbine to the panels [m]; by default wind.min_spacing."""

    def lone_row(self) -> SandiaSolar:
        """The same panels with no other row to shade them or to turn back for."""
        keys = self.model_dump(include=set(SandiaSolar.model_fields))
        return SandiaSolar(**keys | {"tracking": self.tracking and {**keys["tracking"], "backtrack": False}})


class LaidOutCosts(Costs):
    array_cable_cost: PerMetre = 100
    """Per metre. The default is a round estimate of ours for buried medium-voltage cable."""

    def without_cables(self) -> Costs:
        return Costs(**self.model_dump(exclude={"array_cable_cost"}))


class CodesignDesign(Placement, PlantDesign):
    n_turbines: TurbineCount
    block_x: Length | None = None
    """Centre of the PV block, east [m]; by default where the ground is widest."""
    block_y: Length | None = None
    """Centre of the PV block, north [m]."""
    block_aspect: Annotated[Number, Field(ge=ASPECT_RANGE[0], le=ASPECT_RANGE[1])] = 1.0

    @model_validator(mode="after")
    def _whole_centre(self) -> Self:
        if (self.block_x is None) != (self.block_y is None):
            raise ValueError("give both block_x and block_y, or neither")
        return self


class _Sizes(PlantDesign):
    n_turbines: TurbineCount = 1


class CodesignOptimize(Optimize):
    objective: Literal["npv", "npv_over_capex", "lcoe"] = "npv"
    """What to optimize."""
    strategy: Literal["joint", "sequential"] = "joint"
    """Choose layout and sizes together; or size on the wake surrogate, then lay out for energy."""
    variables: dict[str, Bounds] = Field(default_factory=dict)
    """Sizes to vary, as in a sizing case. The turbines' positions and the PV block are always free."""

    @field_validator("variables", mode="before")
    @classmethod
    def _design_bounds(cls, variables: Any) -> Any:
        return parse_variables(variables, _Sizes)


class CodesignCase(PlantCase):
    study: Literal["codesign"] = "codesign"
    site: CodesignSite
    wind: CodesignWind = CodesignWind()
    solar: CodesignSolar = CodesignSolar()
    costs: LaidOutCosts = LaidOutCosts()
    design: CodesignDesign
    optimize: CodesignOptimize | None = None
