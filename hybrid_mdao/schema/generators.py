"""Keys of generators that are given as a series, and of loads."""

import re
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.schema.base import Loss, Section, WholeYears, in_unit
from hybrid_mdao.schema.money import PerEnergy, PerPower, YearlyPerPower
from hybrid_mdao.schema.value_series import DailyValues, PowerSeries


class SeriesGenerator(Section):
    output: PowerSeries | None = None
    """Available power [MW]: a number, {time_of_day: ...} or a file."""
    profile: PowerSeries | None = None
    """The same per MW of design.<name>_size. A backup generator has the profile 1."""
    size: Annotated[float, in_unit("MW"), Field(gt=0)] | None = None
    """With `output`, the rating [MW] that the costs are for; by default the highest output."""
    capex: PerPower = 0.0
    """Per MW."""
    fixed_om: YearlyPerPower = 0.0
    """Per MW and year."""
    variable_om: PerEnergy = 0.0
    """O&M and fuel per MWh. The generator runs only when its energy is worth this much."""
    degradation: Loss = 0.0
    """Share of its output that it loses each year, from year 2."""
    existing: bool = False
    """Whether it is already built. The results are then those of what is added to it."""
    remaining_life: WholeYears | None = None
    """Years that an existing generator still runs; by default the plant's life."""
    land: Annotated[float, in_unit("km2"), Field(ge=0)] = 0.0
    """Land [km2] that an existing generator has, and that the addition may use without buying it."""

    @property
    def is_backup(self) -> bool:
        """A wind farm may have a variable_om too, but its power comes from a file."""
        power = self.output if self.profile is None else self.profile
        return self.variable_om > 0 and isinstance(power, float | int | DailyValues)

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        if (self.output is None) == (self.profile is None):
            raise ValueError("give either output, in MW, or profile, per MW")
        if self.size and self.profile is not None:
            raise ValueError("the size of a profile is design.<name>_size; move it there")
        if self.existing and self.capex:
            raise ValueError("an existing generator is already paid for; remove capex")
        for key in ("remaining_life", "land"):
            if getattr(self, key) and not self.existing:
                raise ValueError(f"{key} is for an existing generator; set existing: true, or remove it")
        return self


class Load(Section):
    demand: PowerSeries
    """Power that the load asks for [MW]: a number, {time_of_day: ...} or a file."""
    value: PerEnergy | None = None
    """Income per MWh served. A load with only a value is flexible: it is served when that pays."""
    unserved_cost: PerEnergy | None = None
    """Cost per MWh not served. A load with neither key must be served in every step."""

    @property
    def must_be_served(self) -> bool:
        return self.value is None and self.unserved_cost is None

    @property
    def is_firm(self) -> bool:
        return self.must_be_served or self.unserved_cost is not None


def require_free_names(names: dict[str, Any], patterns: dict[str, Any]) -> dict[str, Any]:
    """Refuse a name that would give a variable the name of another quantity."""
    taken = set(GLOSSARY)
    for name in names:
        if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name):
            raise ValueError(f"'{name}' cannot be part of a variable's name; use letters, digits and _ only")
        for variable in (pattern.format(name) for pattern in patterns):
            if variable in taken:
                raise ValueError(f"the name '{name}' collides with the quantity {variable}; choose another")
            taken.add(variable)
    return names
