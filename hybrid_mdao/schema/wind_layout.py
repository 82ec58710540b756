"""The case of a wind layout study."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import Field, field_validator, model_validator

from hybrid_mdao.schema.base import (
    Angle,
    Case,
    Count,
    Fraction,
    InputFile,
    Length,
    Loss,
    Section,
    Speed,
)
from hybrid_mdao.schema.boundary import BoundedSite
from hybrid_mdao.schema.cables import LayoutCables, SubstationPlace, SubstationSite
from hybrid_mdao.schema.dwellings import EdgeSetback, InhabitedSite
from hybrid_mdao.schema.layout import CellOptimize, TurbineCount, TurbinePlacement
from hybrid_mdao.schema.plant import WindResource
from hybrid_mdao.schema.site import WeatherFile, WeatherSite
from hybrid_mdao.schema.turbine import TurbineTypes, WakeSettings
from hybrid_mdao.schema.wind_site import Surroundings


class RoseFile(Section):
    file: InputFile
    """Frequencies by direction and speed; or by direction, with Weibull parameters; or a WAsP .tab or .lib.
    """
    height: Annotated[Length, Field(gt=0)] | None = None
    """Height of its speeds [m]; by default as the file says, or else the hub's."""
    roughness: Annotated[Length, Field(ge=0, le=5)] | None = None
    """Roughness length of the ground [m], for a generalized wind climate (.lib)."""

    @model_validator(mode="before")
    @classmethod
    def _from_file(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str | Path | pd.DataFrame) else data


class WindSite(SubstationSite, InhabitedSite, Surroundings, BoundedSite, WeatherSite):
    wind_rose: RoseFile | None = None
    """The wind climate, unless `weather` gives it."""
    weather: list[WeatherFile] = Field(default_factory=list)
    """Weather files with wind speed and direction, unless `wind_rose` is given."""
    direction_step: Annotated[Angle, Field(ge=0.25, le=90)] | None = None
    """Widest bin [deg] that sectors or weather are cut into; by default 3. A binned rose is used as given."""
    speed_step: Annotated[Speed, Field(ge=0.1, le=5)] | None = None
    """Width [m/s] of the bins that distributions or weather are cut into; by default 1."""

    @model_validator(mode="after")
    def _one_climate(self) -> Self:
        if bool(self.wind_rose) == bool(self.weather or self.resource_grid):
            raise ValueError(
                "give either wind_rose or weather; a resource_grid stands alone or goes with weather"
            )
        if (self.latitude is None) != (self.longitude is None) and not self.weather:
            raise ValueError("give both latitude and longitude, or neither")
        for key in WeatherSite.model_fields.keys() - {"latitude", "longitude"}:
            if not self.weather and getattr(self, key):
                raise ValueError(
                    f"{key} serves only to read weather files; with a wind_rose or a grid, remove it"
                )
        return self


class LayoutWind(TurbineTypes, WakeSettings, WindResource):
    loss: Loss = 0.0
    """Share of energy lost to everything but the farm's own wakes."""


class WindLayoutWind(EdgeSetback, LayoutWind):
    pass


class LayoutDesign(SubstationPlace, TurbinePlacement):
    n_turbines: TurbineCount | None = None
    """Number of turbines; by default as many as the layout has."""


class CoarseBins(Section):
    directions: Annotated[Count, Field(ge=4)] = 96
    """Most wind directions while searching."""
    speeds: Annotated[Count, Field(ge=1)] = 5
    """Most wind speeds while searching; twice as many on a resource grid."""
    rotor_points: Annotated[Count, Field(ge=1, le=1000)] = 4
    """Most points on each rotor while searching, for a wake model that has n_rotor_points."""


class LayoutOptimize(CellOptimize):
    objective: Literal["aep", "layout_value"] = "aep"
    """What to optimize: the energy, or its value by cables.energy_value less the cost of the cables."""
    parameterization: Literal["direct", "grid", "boundary_grid"] = "direct"
    """The design variables: every x and y, the four of a grid, or the five of a boundary-grid layout."""
    boundary_share: Annotated[Fraction, Field(lt=1)] = 0.45
    """For `boundary_grid`: the share of the turbines that stand on the boundary, if they fit."""
    coarse_bins: CoarseBins = CoarseBins()
    """A search runs on these. Every result is scored on the site's own bins."""


class WindLayoutCase(Case):
    study: Literal["wind_layout"] = "wind_layout"
    windio: InputFile | None = None
    """A windIO wind energy system. It supplies the boundary, wind, turbine and layout that the case omits."""
    windio_farm: Annotated[Count, Field(ge=1)] = 1
    """Which of the system's wind farms is designed, counted from 1. The others are its neighbours."""
    site: WindSite
    wind: WindLayoutWind = WindLayoutWind()
    cables: LayoutCables | None = None
    """Route the array cables."""
    design: LayoutDesign = LayoutDesign()
    optimize: LayoutOptimize | None = None

    @field_validator("wind", mode="before")
    @classmethod
    def _from_plain_wind(cls, wind: Any) -> Any:
        return wind.model_dump(exclude_unset=True) if type(wind) is LayoutWind else wind

    @model_validator(mode="after")
    def _cables_serve_the_objective(self) -> Self:
        objective, cables = self.optimize and self.optimize.objective, self.cables
        if objective == "layout_value" and not (cables and cables.energy_value):
            raise ValueError(
                "the objective layout_value needs cables.types and cables.energy_value; add them"
            )
        if objective == "aep" and cables and cables.move_substation:
            raise ValueError(
                "the substation's position has no effect on aep; choose the objective layout_value"
            )
        if not cables and (self.site.substation or self.site.substations):
            raise ValueError("a substation has no effect without cables; add a `cables` block, or remove it")
        return self
