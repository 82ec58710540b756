"""The case of a co-design study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hybrid_mdao.schema.base import Angle, Length, Number
from hybrid_mdao.schema.boundary import BoundedSite
from hybrid_mdao.schema.cables import Cables, SubstationPlace, SubstationSite
from hybrid_mdao.schema.costs import Costs
from hybrid_mdao.schema.dwellings import EdgeSetback, InhabitedSite
from hybrid_mdao.schema.layout import TurbineCount, TurbinePlacement
from hybrid_mdao.schema.money import PerMetre
from hybrid_mdao.schema.optimize import Bounds, parse_variables
from hybrid_mdao.schema.plant import AgeingWind
from hybrid_mdao.schema.site import WeatherSite
from hybrid_mdao.schema.sizing import GridVariable, PlantCase, PlantDesign, PlantObjective, PlantOptimize
from hybrid_mdao.schema.solar import CodesignSolar
from hybrid_mdao.schema.turbine import WakeSettings
from hybrid_mdao.schema.wind_site import Surroundings

ASPECT_RANGE = (0.2, 5.0)


class CodesignSite(SubstationSite, InhabitedSite, Surroundings, BoundedSite, WeatherSite):
    direction_step: Annotated[Angle, Field(ge=0.5, le=30)] = 3.0
    """Widest step [deg] of the table of farm power by wind direction."""


class CodesignWind(EdgeSetback, WakeSettings, AgeingWind):
    pass


class LaidOutCosts(Costs):
    array_cable_cost: PerMetre = 100
    """Per metre. The default is a round estimate of ours for buried medium-voltage cable. With cables.types
    it is the cost of laying alone, and 0 by default."""


class CodesignDesign(SubstationPlace, TurbinePlacement, PlantDesign):
    n_turbines: TurbineCount
    block_x: Length | None = None
    """Centre of the PV block, east [m]; by default where the site is widest."""
    block_y: Length | None = None
    """Centre of the PV block, north [m]."""
    block_aspect: Annotated[Number, Field(ge=ASPECT_RANGE[0], le=ASPECT_RANGE[1])] = 1.0

    @model_validator(mode="after")
    def _whole_centre(self) -> Self:
        if (self.block_x is None) != (self.block_y is None):
            raise ValueError("give both block_x and block_y, or neither")
        return self


class _Sizes(GridVariable, PlantDesign):
    n_turbines: TurbineCount = 1


class CodesignOptimize(PlantOptimize):
    objective: PlantObjective = "npv"
    """What to optimize."""
    strategy: Literal["joint", "sequential"] = "joint"
    """Choose layout and sizes together; or choose the sizes first, then lay out for energy."""
    variables: dict[str, Bounds] = Field(default_factory=dict)
    """Sizes to vary, as in a sizing case. The turbines' positions and the PV block are always free."""

    always_free = (*PlantOptimize.always_free, "block_x", "block_y", "block_aspect")
    needs_variables = False

    @field_validator("variables", mode="before")
    @classmethod
    def _design_bounds(cls, variables: Any) -> Any:
        return parse_variables(variables, _Sizes)

    def keys_for_driver(self, name: str) -> dict[str, Any]:
        return {"optimize.strategy": "sequential" if name == "sequential" else "joint"}


class CodesignCase(PlantCase):
    study: Literal["codesign"] = "codesign"
    site: CodesignSite
    wind: CodesignWind = CodesignWind()
    solar: CodesignSolar = CodesignSolar()
    cables: Cables | None = None
    """Route the array cables. Without this block they are the minimum spanning tree."""
    costs: LaidOutCosts = LaidOutCosts()
    design: CodesignDesign
    optimize: CodesignOptimize | None = None

    @model_validator(mode="after")
    def _prices_cables_once(self) -> Self:
        if self.cables and self.cables.types:
            self.__dict__["costs"] = self.costs.model_copy()
            self.costs.derive_defaults({"array_cable_cost": 0.0})
        return self
