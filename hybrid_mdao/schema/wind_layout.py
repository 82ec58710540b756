"""The case of a wind layout study."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from hybrid_mdao.schema.base import (
    Angle,
    Case,
    Count,
    InputFile,
    Length,
    Loss,
    Section,
    Speed,
)
from hybrid_mdao.schema.boundary import BoundedSite
from hybrid_mdao.schema.layout import CellOptimize, Placement, TurbineCount
from hybrid_mdao.schema.plant import WindResource
from hybrid_mdao.schema.site import WeatherFile, WeatherSite
from hybrid_mdao.schema.turbine import TurbineSpec, WakeSettings


class RoseFile(Section):
    file: InputFile
    """Frequencies by direction and speed; or by direction, with Weibull parameters or a mean speed."""
    height: Annotated[Length, Field(gt=0)] | None = None
    """Height of its speeds [m]; by default the hub's."""

    @model_validator(mode="before")
    @classmethod
    def _from_file(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str | Path | pd.DataFrame) else data


class WindSite(BoundedSite, WeatherSite):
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
        if bool(self.wind_rose) == bool(self.weather):
            raise ValueError("give either wind_rose or weather")
        for key in WeatherSite.model_fields:
            if self.wind_rose and getattr(self, key):
                raise ValueError(f"{key} serves only to read weather files; with a wind_rose, remove it")
        return self


class LayoutWind(WakeSettings, WindResource):
    turbine: TurbineSpec
    """The turbine."""
    loss: Loss = 0.0
    """Share of energy lost to everything but the farm's own wakes."""


class LayoutDesign(Placement):
    n_turbines: TurbineCount | None = None
    """Number of turbines; by default as many as the layout has."""


class CoarseBins(Section):
    directions: Annotated[Count, Field(ge=4)] = 96
    """Most wind directions while searching."""
    speeds: Annotated[Count, Field(ge=1)] = 5
    """Most wind speeds while searching."""


class LayoutOptimize(CellOptimize):
    objective: Literal["aep"] = "aep"
    """What to optimize."""
    parameterization: Literal["direct", "grid", "boundary_grid"] = "direct"
    """The design variables: every x and y, the four of a grid, or the five of a boundary-grid layout."""
    coarse_bins: CoarseBins = CoarseBins()
    """A search runs on these. Every result is scored on the site's own bins."""


class WindLayoutCase(Case):
    study: Literal["wind_layout"] = "wind_layout"
    windio: InputFile | None = None
    """A windIO wind energy system. It supplies the boundary, wind, turbine and layout that the case omits."""
    site: WindSite
    wind: LayoutWind
    design: LayoutDesign = LayoutDesign()
    optimize: LayoutOptimize | None = None
