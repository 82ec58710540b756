"""The case of a land mix study. Defaults are those of Sengupta et al."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hybrid_mdao.schema.base import Area, Case, Count, Fraction, Power, Section
from hybrid_mdao.schema.plant import WindResource
from hybrid_mdao.schema.site import WeatherSite
from hybrid_mdao.schema.turbine import TurbineSpec

Level = Annotated[Fraction, Field(gt=0, lt=1)]
_USUAL_LEVELS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
_MOST_TURBINES = 2000


class Plot(WeatherSite):
    area: Area
    """Area of the plot [km2]."""


class PlotWind(WindResource):
    turbine: TurbineSpec
    """The turbine."""
    footprint: Area
    """Ground that one turbine takes from the panels [km2]."""
    spacing_area: Area
    """Ground that one turbine needs to stay clear of the others' wakes [km2]."""

    def most_turbines(self, area: float) -> int:
        return int(area / self.spacing_area * (1 + 1e-12))


class PlotSolar(Section):
    efficiency: Annotated[Fraction, Field(gt=0)] = 0.12
    """Power over the light that falls on the panels' ground."""


class Availability(Section):
    level: Level = 0.7
    """Share of the time, in each slice, for which power must be firm."""
    slicing: Literal["month", "week", "month_3h", "month_6h", "auto"] = "month_3h"
    """Time slices; `auto` takes those with the best cross-validation score."""
    estimator: Literal["kernel", "parametric", "empirical"] = "kernel"
    """How the distributions of a slice are found."""
    rank_by: Literal["scaled", "firm_energy"] = "scaled"
    """Rank mixes by firm power scaled to each slice's best, or by firm energy."""
    first_hour: Annotated[Count, Field(le=23)] = 1
    """Local hour at which a block of hours starts."""
    months: Annotated[list[Annotated[Count, Field(ge=1, le=12)]], Field(min_length=1)] | None = None
    """Months that count; by default all."""
    min_samples: Annotated[Count, Field(ge=2)] = 20
    """Fewest samples that a slice may have."""
    max_clearness: Annotated[Fraction, Field(gt=0)] = 0.864
    """Upper limit of the clearness index, for the parametric estimator."""
    levels: Annotated[tuple[Level, ...], Field(min_length=1, max_length=100)] = _USUAL_LEVELS
    """Availabilities of the trade-off curve."""
    demand: Power | Annotated[list[Power], Field(min_length=24, max_length=24)] | None = None
    """A demand [MW] to report the loss of supply for: one value, or one for each local hour."""


class MixDesign(Section):
    n_turbines: Count | None = None
    """The mix that `evaluate` scores; by default the best. `run` always chooses."""


class LandMixCase(Case):
    study: Literal["land_mix"] = "land_mix"
    site: Plot
    wind: PlotWind
    solar: PlotSolar = PlotSolar()
    availability: Availability = Availability()
    design: MixDesign = MixDesign()

    @property
    def most_turbines(self) -> int:
        return self.wind.most_turbines(self.site.area)

    @model_validator(mode="after")
    def _turbines_fit(self) -> Self:
        area, needed = (
            f"site.area is {self.site.area:g} km2",
            f"wind.spacing_area, {self.wind.spacing_area:g} km2",
        )
        if self.most_turbines < 1:
            raise ValueError(f"{area}, less than one turbine needs ({needed}). Check both, and their units")
        if self.most_turbines > _MOST_TURBINES:
            raise ValueError(
                f"{area}, room for {self.most_turbines} turbines ({needed}); the limit is {_MOST_TURBINES}. "
                "A plain number is in km2; write '20 acre' or '8 ha' for others"
            )
        if self.wind.turbine.thrust_curve or self.wind.turbine.thrust_coefficient is not None:
            raise ValueError("this study has no wakes, so remove the thrust from wind.turbine")
        if self.wind.footprint > self.wind.spacing_area:
            raise ValueError(f"wind.footprint is larger than {needed}. Check both, and their units")
        if (self.design.n_turbines or 0) > self.most_turbines:
            raise ValueError(f"design.n_turbines is more than the {self.most_turbines} that fit. Lower it")
        return self
