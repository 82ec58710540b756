"""The case of a floating wind study. Defaults are those of Sharp et al. and Miller's BigFan model, in USD."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hybrid_mdao.schema.base import Angle, Case, Count, Fraction, Length, Section, Speed, Years
from hybrid_mdao.schema.boundary import BoundedSite
from hybrid_mdao.schema.layout import ArrayOptimize
from hybrid_mdao.schema.money import Money, PerEnergy, PerMetre, PerPower, YearlyPerPower
from hybrid_mdao.schema.turbine import WakeChoice
from hybrid_mdao.schema.wind_layout import LayoutDesign, LayoutWind, WindSite


class SteadyWind(Section):
    speed: Annotated[Speed, Field(gt=0)]
    """At hub height [m/s]."""
    direction: Angle
    """Where the wind comes from [deg, clockwise from north]."""


class FloatingSite(WindSite):
    steady_wind: SteadyWind | None = None
    """One wind that blows all year, in place of a rose or weather."""
    water_depth: Annotated[Length, Field(gt=0)]
    """Depth of the sea [m]."""
    shore_distance: Annotated[Length, Field(ge=0)]
    """Length of the export cable [m]; it may be written as '32 km'."""

    @model_validator(mode="after")
    def _one_climate(self) -> Self:
        if self.steady_wind is None:
            return WindSite._one_climate(self)  # type: ignore[operator]
        for key in WindSite.model_fields.keys() - {*BoundedSite.model_fields, "neighbours"}:
            if getattr(self, key):
                raise ValueError(f"{key} has no use with a steady_wind; remove one of the two")
        return self


class FloatingWind(LayoutWind):
    wake: WakeChoice = WakeChoice(model="jensen3d")
    """The wake model and its settings."""


class FloatingCosts(Section):
    turbine_cost: PerPower = 1_480_000
    """Turbine and platform, per MW."""
    mooring_lines: Count = 4
    """For each turbine."""
    anchor_cost: Money = 140_148
    """For each mooring line."""
    mooring_cost: PerMetre = 274
    """For each mooring line, per metre of depth."""
    installation_cost: Money = 977_620
    """For each turbine."""
    substation_cost: Money = 2_000_000
    """The fixed part."""
    substation_power_cost: PerPower = 20_000
    """Per MW."""
    array_cable_cost: PerMetre = 307
    export_cable_cost: PerMetre = 492
    """Per metre."""
    fixed_om: YearlyPerPower = 133_000
    """Per MW and year."""
    lease_price: PerEnergy = 100
    """The price per MWh on which the lease is reckoned. The source takes 0.1, its price per kWh."""
    early_lease_rate: Fraction = 0.02
    """In the first eight years."""
    later_lease_rate: Fraction = 0.04
    """After those."""


class Life(Section):
    lifetime: Annotated[Years, Field(gt=0, le=100)] = 20
    """Years of operation."""


class FloatingWindCase(Case):
    study: Literal["floating_wind"] = "floating_wind"
    currency: str = "USD"
    """Label for money. Nothing is converted."""
    site: FloatingSite
    wind: FloatingWind
    costs: FloatingCosts = FloatingCosts()
    finance: Life = Life()
    design: LayoutDesign = LayoutDesign()
    optimize: ArrayOptimize | None = None
