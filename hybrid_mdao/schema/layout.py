"""Keys that place devices."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hybrid_mdao.data.limits import MAX_TURBINES
from hybrid_mdao.schema.base import Count, InputFile, Length, Section
from hybrid_mdao.schema.optimize import Optimize
from hybrid_mdao.schema.selection import Selection

TurbineCount = Annotated[Count, Field(ge=1, le=MAX_TURBINES)]
TypeName = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]
Positions = Annotated[
    list[Annotated[Length, Field(gt=-1e8, lt=1e8)]], Field(min_length=1, max_length=MAX_TURBINES)
]


class Placement(Section):
    layout: InputFile | None = None
    """A table of x and y, or of longitude and latitude; or a map with points."""
    layout_select: Selection | None = None
    """Which of that file's points to take: a name, in which * stands for any letters, or {attribute: name}.
    """
    x: Positions | None = None
    """Positions east [m], in the boundary's projection if it has one.

    With y, they take the place of `layout`.
    """
    y: Positions | None = None

    @model_validator(mode="after")
    def _whole_positions(self) -> Self:
        if len(self.x or ()) != len(self.y or ()):
            raise ValueError(
                f"x has {len(self.x or ())} values and y {len(self.y or ())}; give as many of each"
            )
        if self.layout_select is not None and not (self.layout or self.x):
            raise ValueError("layout_select picks points of a layout file; give layout, or remove it")
        return self


class TurbinePlacement(Placement):
    turbine: TypeName | None = None
    """The turbine type: a name in wind.turbines, or that of a reference turbine."""
    types: Annotated[list[TypeName], Field(min_length=1, max_length=MAX_TURBINES)] | None = None
    """Each turbine's type, in place of the layout's column `type`."""


class FixedTurbineOptimize(Optimize):
    """The search of a study that moves turbines, but does not choose their type."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_turbine_choices(cls, keys: Any) -> Any:
        variables = keys.get("variables") if isinstance(keys, dict) else None
        if isinstance(variables, dict) and "turbine" in variables:
            given = variables["turbine"]
            choices = given.get("choices") if isinstance(given, dict) else given
            names = ", ".join(map(str, choices)) if isinstance(choices, list) else "one type, another"
            raise ValueError(
                "only sizing and codesign choose a turbine type, so remove optimize.variables.turbine. To "
                f'compare types, run `hybrid-mdao sweep CASE --vary "design.turbine=[{names}]"`, with your '
                "types under wind.turbines and no wind.turbine"
            )
        return keys


class CellOptimize(FixedTurbineOptimize):
    cell_size: Annotated[Length, Field(gt=0)] | None = None
    """Side [m] of the cells of the evolutionary, genetic and annealing drivers; by default the spacing."""

    def driver_options(self) -> dict[str, Any]:
        return {"cell_size": self.cell_size} if self.cell_size else {}


class ArrayOptimize(CellOptimize):
    objective: Literal["cost_per_power", "power"] = "cost_per_power"
    """What to optimize."""
