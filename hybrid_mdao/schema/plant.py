"""Keys that describe the wind resource and the ageing of generators.

Defaults are from Table 1 of Murcia Leon et al. (HyDesign) unless a key names another source.
"""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field

from hybrid_mdao.schema.base import (
    Fraction,
    InputFile,
    Length,
    Loss,
    Number,
    Section,
    Speed,
    Years,
    in_unit,
)
from hybrid_mdao.schema.turbine import TurbineTypes


def _rising_ages(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if any(later[0] <= earlier[0] for earlier, later in pairwise(points)):
        raise ValueError("list the [age, loss] pairs by rising age")
    return points


AgeingCurve = Annotated[list[tuple[Years, Loss]], Field(min_length=2), AfterValidator(_rising_ages)]
Efficiency = Annotated[Fraction, Field(gt=0)]
AirDensity = Annotated[float, in_unit("kg/m3"), Field(ge=0.5, le=1.6)]
HALF_PERCENT_A_YEAR = [(0.0, 0.0), (100.0, 0.5)]


class MeanSpeed(Section):
    speed: Annotated[Speed, Field(gt=0, le=30)]
    """Long-term mean wind speed [m/s]."""
    height: Annotated[Length, Field(gt=0)]
    """Height at which it is known [m]."""


class WindResource(Section):
    air_density: AirDensity | None = None
    """A fixed air density [kg/m3]; by default it follows the weather and the altitude."""
    mean_speed: MeanSpeed | None = None
    """Scales every wind speed to a known long-term mean."""
    shear_exponent: Annotated[Number, Field(ge=-0.5, le=1)] | None = None
    """Power-law exponent, for weather that has wind at one height only."""


class AgeingWind(TurbineTypes, WindResource):
    loss: Loss = 0.0
    """Share of wind power lost to everything but wakes and ageing."""
    ageing: AgeingCurve = HALF_PERCENT_A_YEAR
    """[age in years, share of energy lost] pairs, joined by straight lines."""
    ageing_shift_share: Fraction = 0.5
    """Share of ageing that shifts the power curve to higher speeds; the rest scales it down."""


class SizingWind(AgeingWind):
    wake_table: InputFile | None = None
    """A wake-loss table; by default the bundled one."""
