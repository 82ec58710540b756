"""Keys for routed array cables and their substations."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hybrid_mdao.schema.base import Count, Fraction, InputFile, Length, Number, Section, in_unit
from hybrid_mdao.schema.money import PerEnergy


class SubstationSite(Section):
    substation: tuple[Number, Number] | None = None
    """Where the array cables meet, in the boundary's coordinates; by default the middle of the site."""
    substations: InputFile | None = None
    """A table or a map of one or more substations, in place of `substation`."""

    @model_validator(mode="after")
    def _one_key_for_substations(self) -> Self:
        if self.substation and self.substations:
            raise ValueError("give substation or substations, not both")
        return self


class SubstationPlace(Section):
    substation_x: Length | None = None
    """With cables.move_substation: its position, east [m], like design.x; by default site.substation."""
    substation_y: Length | None = None
    """With cables.move_substation: its position, north [m]."""

    @model_validator(mode="after")
    def _has_both_coordinates(self) -> Self:
        if (self.substation_x is None) != (self.substation_y is None):
            raise ValueError("give both substation_x and substation_y, or neither")
        return self


class Cables(Section):
    capacity: Annotated[Count, Field(ge=1)] | None = None
    """Most turbines on one feeder; by default as many as the largest of the `types` carries."""
    types: InputFile | None = None
    """A table with voltage_kv, section_mm2, current_a, resistance_ohm_per_km and cost_per_m."""
    power_factor: Annotated[Fraction, Field(ge=0.5)] = 0.95
    """With `types`: the power factor at which the cables are rated."""
    may_leave_site: bool = False
    """Whether cables may cross the land between the site's parcels, and its bays."""
    move_substation: bool = False
    """Whether the search chooses the position of the substation."""
    time_limit: Annotated[float, in_unit("s"), Field(gt=0)] = 20.0
    """Most seconds for the integer program that improves the final network."""

    @model_validator(mode="after")
    def _has_a_capacity(self) -> Self:
        if not (self.capacity or self.types):
            raise ValueError("give capacity, the turbines on a feeder; or types, a table of cables")
        if not (self.types or self.has_default("power_factor")):
            raise ValueError("power_factor rates the cables of `types`; add those, or remove it")
        return self


class LayoutCables(Cables):
    energy_value: Annotated[PerEnergy, Field(gt=0)] | None = None
    """For `layout_value`: the present value of one MWh in every year of the plant's life."""

    @model_validator(mode="after")
    def _has_prices(self) -> Self:
        if self.energy_value is not None and not self.types:
            raise ValueError("energy_value is weighed against the cables' cost; give their types")
        return self
