"""Keys for what shapes the wind on a site: its terrain, and the turbines of other farms."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from hybrid_mdao.schema.base import InputFile, Number, Section
from hybrid_mdao.schema.layout import TurbineCount, TurbinePlacement


class Neighbour(TurbinePlacement):
    """Turbines that do not move. Without `turbine` or types, they are of the farm's own type."""

    n_turbines: TurbineCount | None = None
    """Number of turbines, as a check on the layout."""

    @model_validator(mode="after")
    def _has_positions(self) -> Self:
        if not (self.layout or self.x):
            raise ValueError("give a layout, or x and y")
        return self


class GridFile(Section):
    file: InputFile
    """A WAsP resource grid (.wrg), or for a fixed layout a resource file (.rsf)."""
    reference: tuple[Number, Number] | None = None
    """With `weather`: the point for which that holds, in the boundary's coordinates."""
    crs: str | None = None
    """The grid's coordinate system, such as EPSG:32632, if it is not the boundary's."""

    @model_validator(mode="before")
    @classmethod
    def _from_file(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str | Path) else data


class Surroundings(Section):
    neighbours: Annotated[list[Neighbour], Field(max_length=100)] = Field(default_factory=list)
    """Other wind farms, each as {layout: ..., turbine: ...}. Their wakes count, but not their energy."""
    resource_grid: GridFile | None = None
    """The wind over the terrain: the whole climate, or with `weather` each place's speed-up by sector."""

    @field_validator("neighbours", mode="before")
    @classmethod
    def _as_list_of_farms(cls, value: Any) -> Any:
        farms = [] if value is None else value if isinstance(value, list) else [value]
        return [farm if isinstance(farm, dict | Neighbour) else {"layout": farm} for farm in farms]
