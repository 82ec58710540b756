"""Keys that say what to optimize, and how."""

from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError, model_validator

from hybrid_mdao.errors import suggest
from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.inputs.schema.base import Count, Number, Section, in_unit
from hybrid_mdao.inputs.units import parse_quantity


class DriverChoice(Section):
    """A driver's name; the other keys are that driver's options."""

    model_config = ConfigDict(extra="allow")

    name: str
    """Name of the driver."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return {"name": data} if isinstance(data, str) else data


class Optimize(Section):
    driver: DriverChoice | None = None
    """The driver and its options; by default the study's own."""
    seed: Count = 0
    """Seed of the random numbers."""
    max_evaluations: Annotated[Count, Field(ge=1)] | None = None
    """Stop after this many evaluations."""
    time_limit: Annotated[float, in_unit("s"), Field(gt=0)] | None = None
    """Stop after this many seconds."""

    def varied(self) -> "dict[str, Bounds]":
        """The design keys that the search varies, in a study that lets a case choose them."""
        return getattr(self, "variables", None) or {}


class Bounds(Section):
    lower: Number
    """Lowest value."""
    upper: Number
    """Highest value."""
    integer: bool = False
    """Whether only whole numbers are allowed. A count always is one."""

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if self.lower >= self.upper:
            raise ValueError("lower must be below upper; to fix a value, leave it out of the variables")
        if self.integer and not (self.lower.is_integer() and self.upper.is_integer()):
            raise ValueError("an integer variable needs whole numbers as bounds")
        return self


def parse_variables(variables: Any, design: type[Section]) -> Any:
    """Bounds, written as pairs or mappings, in the unit and valid range of the design key they belong to."""
    if not isinstance(variables, dict):
        return variables
    names = [name for name in design.model_fields if name in GLOSSARY]
    parsed = {}
    for name, given in variables.items():
        if name not in names:
            raise ValueError(f"'{name}' is not a design key. {suggest(str(name), names)}")
        bounds = dict(given) if isinstance(given, dict | Bounds) else None
        if isinstance(given, list | tuple) and len(given) == 2:
            bounds = {"lower": given[0], "upper": given[1]}
        if bounds is None:
            raise ValueError(f"write the bounds of {name} as [lower, upper]")
        field = design.model_fields[name]
        for side in bounds.keys() & {"lower", "upper"}:
            bounds[side] = parse_quantity(bounds[side], GLOSSARY[name].unit)
            try:
                TypeAdapter(field.rebuild_annotation()).validate_python(bounds[side])
            except ValidationError as error:
                reason = error.errors()[0]["msg"].lower()
                raise ValueError(f"the {side} bound of {name} is {bounds[side]}, but {reason}") from None
        if field.annotation is int:
            if bounds.get("integer") is False:
                raise ValueError(f"{name} is a count and always an integer; remove 'integer: false'")
            bounds["integer"] = True
        parsed[name] = bounds
    return parsed
