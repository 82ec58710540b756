"""Keys that say what to optimize, and how."""

from difflib import get_close_matches
from typing import Annotated, Any, ClassVar, Self

from pydantic import (
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)
from pydantic.fields import FieldInfo

from hybrid_mdao.common.errors import suggest
from hybrid_mdao.data.units import parse_quantity
from hybrid_mdao.glossary import GLOSSARY, find_quantity, quantity_of
from hybrid_mdao.schema.base import Count, Number, Power, Section, in_unit
from hybrid_mdao.schema.money import parse_money


class DriverChoice(Section):
    """A driver's name; the other keys are that driver's options."""

    model_config = ConfigDict(extra="allow")

    name: str
    """Name of the driver."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return {"name": data} if isinstance(data, str) else data


class Constraint(Section):
    lower: float | None = None
    """Lowest value allowed."""
    upper: float | None = None
    """Highest value allowed."""

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.lower is None and self.upper is None:
            raise ValueError("give lower, upper or both")
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise ValueError("lower is above upper, so no design can meet it; swap them")
        return self


class Optimize(Section):
    objective: str
    constraints: dict[str, Constraint] = Field(default_factory=dict)
    """Limits on metrics, such as {capex: {upper: 230e6}}."""
    driver: DriverChoice | None = None
    """The driver and its options; by default the study's own."""
    seed: Count = 0
    """Seed of the random numbers."""
    max_evaluations: Annotated[Count, Field(ge=1)] | None = None
    """Stop after this many evaluations."""
    time_limit: Annotated[float, in_unit("s"), Field(gt=0)] | None = None
    """Stop after this many seconds."""

    always_free: ClassVar[tuple[str, ...]] = ("x", "y", "layout")
    """Design keys that a search moves although they are not among its variables."""
    needs_variables: ClassVar[bool] = True
    """False if there is something to optimize even with no variables."""

    @field_validator("constraints", mode="before")
    @classmethod
    def _limits_in_their_units(cls, constraints: Any, info: ValidationInfo) -> Any:
        if not isinstance(constraints, dict):
            return {} if constraints is None else constraints
        return {name: _parsed_limits(str(name), limits, info) for name, limits in constraints.items()}

    def driver_options(self) -> dict[str, Any]:
        """Keys of this block that are options of some drivers."""
        return {}

    def keys_for_driver(self, name: str) -> dict[str, Any]:
        """Other keys, by dotted name, that must change when this driver is chosen."""
        return {}

    def varied(self) -> "dict[str, Bounds]":
        """The design keys that the search varies, in a study that lets a case choose them."""
        return {}


class Bounds(Section):
    lower: Number
    """Lowest value."""
    upper: Number
    """Highest value."""
    integer: bool = False
    """Whether only integers are allowed. A count always is one."""
    choices: list[str] | None = None
    """For `turbine`, in place of bounds: the names of the types to choose from."""

    @model_serializer(mode="wrap")
    def _choices_or_bounds(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in dump(self).items() if (key == "choices") == bool(self.choices)}

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if self.lower >= self.upper:
            raise ValueError("lower must be below upper; to fix a value, leave it out of the variables")
        if self.integer and not (self.lower.is_integer() and self.upper.is_integer()):
            raise ValueError("an integer variable needs integers as bounds")
        return self


def _parsed_limits(name: str, limits: Any, info: ValidationInfo) -> Any:
    quantity = find_quantity(name)
    if quantity is None:
        nearest = get_close_matches(name.lower(), GLOSSARY, n=1)
        hint = f"Did you mean '{nearest[0]}'?" if nearest else "Use a name from the result's metrics."
        raise ValueError(f"'{name}' is not a metric. {hint}")
    if isinstance(limits, Constraint):
        return limits
    if not isinstance(limits, dict):
        raise ValueError(f"write the limits of {name} as {{lower: ..., upper: ...}}")
    parsed = dict(limits)
    for side in ("lower", "upper"):
        if limits.get(side) is None:
            continue
        if quantity.is_money:
            parsed[side] = parse_money(limits[side], info, tuple(quantity.unit.split("/")[1:]))
        else:
            parsed[side] = parse_quantity(limits[side], quantity.unit)
        if quantity.is_share and isinstance(parsed[side], int | float) and parsed[side] > 1:
            raise ValueError(f"{name} is a fraction; write {parsed[side] / 100:g} or {parsed[side]:g} %")
    return parsed


def _numbered_choices(given: Any) -> dict[str, Any]:
    """A choice is an integer variable that counts from 0."""
    choices = given.get("choices") if isinstance(given, dict) and len(given) == 1 else None
    if not isinstance(choices, list | tuple):
        raise ValueError("write turbine as {choices: [one type, another]}")
    names = [str(name) for name in choices]
    if len(set(names)) < max(len(names), 2):
        raise ValueError("turbine needs two or more choices, each once; to fix the type, set design.turbine")
    return {"lower": 0, "upper": len(names) - 1, "integer": True, "choices": names}


def parse_variables(variables: Any, design: type[Section]) -> Any:
    """Bounds, written as pairs or mappings, in the unit and valid range of the design key they belong to."""
    if not isinstance(variables, dict):
        return variables
    names = [name for name in design.model_fields if name in GLOSSARY]
    parsed = {}
    for name, given in variables.items():
        if name not in names and (name in design.model_fields or not design.has_key(name)):
            raise ValueError(f"'{name}' is not a design key. {suggest(str(name), names)}")
        bounds = dict(given) if isinstance(given, dict | Bounds) else None
        if name == "turbine":
            parsed[name] = _numbered_choices(given.model_dump() if isinstance(given, Bounds) else given)
            continue
        if bounds and bounds.get("choices"):
            raise ValueError(f"only turbine has choices; write the bounds of {name} as [lower, upper]")
        if isinstance(given, list | tuple) and len(given) == 2:
            bounds = {"lower": given[0], "upper": given[1]}
        if bounds is None:
            raise ValueError(f"write the bounds of {name} as [lower, upper]")
        field = design.model_fields.get(name) or FieldInfo.from_annotation(Power)
        for side in bounds.keys() & {"lower", "upper"}:
            bounds[side] = parse_quantity(bounds[side], quantity_of(name).unit)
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
