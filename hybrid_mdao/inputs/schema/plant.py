"""Keys that describe the plant's equipment and its market.

Defaults are from Table 1 of Murcia Leon et al. (HyDesign) unless a key names another source.
"""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from hybrid_mdao.inputs.schema.base import (
    Angle,
    Count,
    Fraction,
    Hours,
    InputFile,
    Length,
    Loss,
    Number,
    Power,
    Section,
    Speed,
    Years,
    in_unit,
)
from hybrid_mdao.inputs.schema.prices import Prices


def _rising_ages(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if any(later[0] <= earlier[0] for earlier, later in pairwise(points)):
        raise ValueError("list the [age, loss] pairs by rising age")
    return points


AgeingCurve = Annotated[list[tuple[Years, Loss]], Field(min_length=2), AfterValidator(_rising_ages)]
Efficiency = Annotated[Fraction, Field(gt=0)]
AirDensity = Annotated[float, in_unit("kg/m3"), Field(ge=0.5, le=1.6)]
HALF_PERCENT_A_YEAR = [(0.0, 0.0), (100.0, 0.5)]


class PeakDuty(Section):
    hours_per_day: Annotated[Hours, Field(le=24)] = 2.55
    """Hours at the grid limit owed per day, to be delivered in peak hours."""
    settle: Literal["day", "week", "year"] = "week"
    """Period over which a shortfall is counted. It is charged at the peak price."""


class Market(Section):
    grid_limit: Annotated[Power, Field(gt=0)]
    price: Prices | None = None
    """Per MWh: a number, {time_of_day: ...} or a file; by default the weather file's price column."""
    peak_quantile: Fraction = 0.9
    """The peak price is this quantile of the prices; steps at or above it are peak hours."""
    peak_duty: PeakDuty | None = None
    """An obligation to deliver in peak hours; by default there is none."""

    def quantities(self) -> dict[str, Any]:
        """The price is data, not a variable."""
        return {name: value for name, value in super().quantities().items() if name != "price"}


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


class AgeingWind(WindResource):
    loss: Loss = 0.0
    """Share of wind power lost to everything but wakes and ageing."""
    ageing: AgeingCurve = HALF_PERCENT_A_YEAR
    """[age in years, share of energy lost] pairs, joined by straight lines."""
    ageing_shift_share: Fraction = 0.5
    """Share of ageing that shifts the power curve to higher speeds; the rest scales it down."""


class SizingWind(AgeingWind):
    wake_table: InputFile | None = None
    """A wake-loss table; by default the bundled one."""


class Tracking(Section):
    max_angle: Annotated[Angle, Field(gt=0, le=90)] = 60.0
    """Largest rotation of a single-axis tracker [deg]; the default is a common commercial limit."""
    backtrack: bool = True
    """Whether rows turn back at low sun so as not to shade each other."""


class SandiaTracking(Tracking):
    gcr: Annotated[Fraction, Field(gt=0)] = 2 / 7
    """Ground coverage ratio used for backtracking; the default is pvlib's."""


class SandiaSolar(Section):
    loss: Loss = 0.14
    """System loss before the AC limit; the default is PVWatts' (Dobos 2014)."""
    tracking: SandiaTracking | None = None
    """Single-axis trackers; by default the panels are fixed."""
    albedo: Fraction = 0.25
    """Reflectance of the ground; the default is pvlib's."""
    spectral_correction: bool = True
    """Whether to apply the module's air-mass correction."""
    module: str = "Canadian_Solar_CS5P_220M___2009_"
    """Name in pvlib's Sandia module database."""
    inverter: str = "ABB__MICRO_0_25_I_OUTD_US_208__208V_"
    """Name in pvlib's CEC database of a micro-inverter for one module."""
    ageing: AgeingCurve = HALF_PERCENT_A_YEAR
    """[age in years, share of energy lost] pairs, joined by straight lines."""


class Battery(Section):
    depth_of_discharge: Annotated[Fraction, Field(gt=0)] = 0.9
    """Share of the capacity that may be used."""
    charge_efficiency: Efficiency = 0.98
    """Energy stored over energy taken in."""
    discharge_efficiency: Efficiency = 0.98
    """Energy given out over energy drawn from store."""
    ageing: Literal["xu", "hydesign"] = "xu"
    """Ageing model: that of Xu et al. (2016), or HyDesign's variant of it."""
    replacement_health: Annotated[Fraction, Field(gt=0, lt=1)] = 0.7
    """Health at which the battery is replaced."""
    max_batteries: Annotated[Count, Field(ge=1, le=100)] = 5
    """Batteries allowed over the life, the first included. After the last there is no storage."""
