"""Keys that describe the battery. Defaults are from Table 1 of Murcia Leon et al. (HyDesign)."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from hybrid_mdao.schema.base import Count, Fraction, Number, Section, Years
from hybrid_mdao.schema.money import PerEnergy
from hybrid_mdao.schema.plant import Efficiency

Health = Annotated[Fraction, Field(gt=0, lt=1)]


class Warranty(Section):
    cycles: Annotated[Number, Field(ge=100)]
    """Full cycles of the usable capacity after which the health is `end_health`."""
    years: Annotated[Years, Field(ge=1, le=100)]
    """Years after which it is `end_health` in any case. Health falls evenly to whichever comes first."""
    end_health: Health = 0.7
    """Share of the capacity that is left then."""

    @property
    def table(self) -> list[tuple[float, float]]:
        return [(0.0, 1.0), (self.years, self.end_health)]

    @property
    def cycles_per_year(self) -> float:
        return self.cycles / self.years


class HealthTable(Section):
    table: Annotated[list[tuple[Years, Annotated[Fraction, Field(gt=0)]]], Field(min_length=2)]
    """A vendor's [age in years, health] pairs from age 0, joined by straight lines."""
    cycles_per_year: Annotated[Number, Field(gt=0)] = 365.0
    """Full cycles per year for which the table holds. More cycles age the battery faster in proportion."""

    @field_validator("table")
    @classmethod
    def _falls_with_age(cls, table: list[tuple[float, float]]) -> list[tuple[float, float]]:
        in_order = all(old[0] > new[0] and old[1] <= new[1] for new, old in pairwise(table))
        if table[0][0] != 0 or not in_order or table[-1][1] == table[0][1]:
            raise ValueError("list [age, health] pairs from age 0, with rising age and falling health")
        return table

    @property
    def end_health(self) -> float:
        return self.table[-1][1]


def _kind_of_ageing(value: Any) -> str:
    if isinstance(value, HealthTable) or (isinstance(value, dict) and "table" in value):
        return "by_table"
    return "by_warranty" if isinstance(value, dict | Warranty) else "by_name"


def _from_short_forms(value: Any) -> Any:
    return {"table": value} if isinstance(value, list) else value


Ageing = Annotated[
    Annotated[Literal["xu", "hydesign", "none"], Tag("by_name")]
    | Annotated[Warranty, Tag("by_warranty")]
    | Annotated[HealthTable, Tag("by_table")],
    Discriminator(_kind_of_ageing),
    BeforeValidator(_from_short_forms),
]


class Battery(Section):
    depth_of_discharge: Annotated[Fraction, Field(gt=0)] = 0.9
    """Share of the capacity that may be used."""
    charge_efficiency: Efficiency = 0.98
    """Energy stored over energy taken in."""
    discharge_efficiency: Efficiency = 0.98
    """Energy given out over energy drawn from store."""
    cycling_cost: PerEnergy = 0.0
    """Per MWh discharged. It steers the plan, and is paid in cash only with `ageing: none`."""
    ageing: Ageing = "xu"
    """The model of Xu et al. (2016), HyDesign's variant of it, no ageing, a warranty, or a vendor's table."""
    temperature: Annotated[Number, Field(ge=-40, le=60)] | None = None
    """Of the cells in a cooled or heated container [degC]; by default that of the air."""
    replacement_health: Health = 0.7
    """Health at which the battery is replaced. With a warranty or a table, the default is its end health."""
    max_batteries: Annotated[Count, Field(ge=1, le=100)] = 5
    """Batteries allowed over the life, the first included. After the last there is no storage."""
    operation: Literal["replay", "replan", "every_year"] | None = None
    """Repeat the first year's plan, plan again at a few ages, or plan every year. The default is `replan`,
    but `replay` for a plant that only exports modelled wind and PV at one year's prices."""

    derived_keys = ("replacement_health",)

    @model_validator(mode="after")
    def _replaced_within_the_vendors_data(self) -> Self:
        if isinstance(self.ageing, Warranty | HealthTable):
            self.derive_defaults({"replacement_health": self.ageing.end_health})
            if not self.ageing.end_health <= self.replacement_health < self.ageing.table[0][1]:
                raise ValueError(
                    f"replacement_health is {self.replacement_health:g}, outside the health that `ageing` "
                    f"covers, which ends at {self.ageing.end_health:g}. Raise or remove it"
                )
        return self
