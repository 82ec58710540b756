"""Weather on one time axis, whatever files it came from."""

from dataclasses import KW_ONLY, dataclass, field, fields, replace
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.time_axis import TimeAxis
from hybrid_mdao.data.zones import fixed_zone, offset_name


@dataclass(frozen=True)
class Location:
    """Latitude [deg north], longitude [deg east] and altitude [m]."""

    latitude: float
    longitude: float
    altitude: float = 0.0


@dataclass(frozen=True, eq=False)
class Weather:
    """One value per step of `axis` in each series. What the source lacks is None or empty.

    It may hold several years, one after another; `years` gives them singly.

    Args:
        wind_speed: Speed [m/s] by height [m].
        wind_direction: Where the wind comes from [deg, clockwise from north], by height [m].
        air_temperature: Near the ground [degC].
        pressure: At the ground [Pa].
        ghi, dni, dhi: Global horizontal, direct normal and diffuse horizontal irradiance [W/m2].
        sun_offset: Time from a stamp to the middle of the period that its irradiance stands for [h].
        price: Electricity price, where it came with the weather [currency/MWh].
        ground_wind_speed: A solar file's wind by height, where another file gives `wind_speed`.
        temperature_aloft, pressure_aloft: By height [m], where a file gives them above the ground.
        utc_offset: Hours that the site's standard time is ahead of UTC, where that is known.
        year_sizes: Steps in each year; empty stands for one year.
        step_weights: Each step's share of all time, for a wind rose from a record with gaps; else None.
        files: What was read from each file.
    """

    axis: TimeAxis
    location: Location
    _: KW_ONLY
    wind_speed: dict[float, np.ndarray] = field(default_factory=dict)
    wind_direction: dict[float, np.ndarray] = field(default_factory=dict)
    air_temperature: np.ndarray | None = None
    pressure: np.ndarray | None = None
    ghi: np.ndarray | None = None
    dni: np.ndarray | None = None
    dhi: np.ndarray | None = None
    sun_offset: float = 0.0
    price: np.ndarray | None = None
    ground_wind_speed: dict[float, np.ndarray] = field(default_factory=dict)
    temperature_aloft: dict[float, np.ndarray] = field(default_factory=dict)
    pressure_aloft: dict[float, np.ndarray] = field(default_factory=dict)
    utc_offset: float | None = None
    year_sizes: tuple[int, ...] = ()
    step_weights: np.ndarray | None = None
    files: list[dict[str, Any]] = field(default_factory=list, repr=False)

    @property
    def n_years(self) -> int:
        return len(self.year_sizes) or 1

    @property
    def has_resource(self) -> bool:
        """Whether there is wind or irradiance, and not only a time axis."""
        return bool(self.wind_speed) or self.ghi is not None

    @property
    def year_slices(self) -> list[slice]:
        """The steps of each year, to cut prices or any other series on this axis."""
        return [slice(*ends) for ends in pairwise(accumulate(self.year_sizes or [self.axis.size], initial=0))]

    def years(self) -> list["Weather"]:
        return [self._part(steps) for steps in self.year_slices]

    def _part(self, steps: slice) -> "Weather":
        cut: dict[str, Any] = {}
        for name in (entry.name for entry in fields(self)):
            value = getattr(self, name)
            if isinstance(value, np.ndarray):
                cut[name] = value[steps]
            elif isinstance(value, dict):
                cut[name] = {height: values[steps] for height, values in value.items()}
        return replace(self, axis=self.axis.part(steps), year_sizes=(), **cut)

    @property
    def standard_offset(self) -> float:
        """`utc_offset`, or else the whole hour nearest to solar time."""
        if self.utc_offset is not None:
            return self.utc_offset
        offset = float(round(self.location.longitude / 15))
        assume(f"By the longitude, local standard time is {offset_name(offset)}; set site.utc_offset if not.")
        return offset

    @property
    def local_times(self) -> pd.DatetimeIndex:
        """The middle of each step in the site's standard time."""
        return self.axis.middles.tz_convert(fixed_zone(self.standard_offset))

    @property
    def lowest_wind(self) -> tuple[float, np.ndarray] | None:
        """The height [m] and speed of the wind nearest the ground, which cools PV panels."""
        speeds = self.wind_speed | self.ground_wind_speed
        return (min(speeds), speeds[min(speeds)]) if speeds else None

    def direction_near(self, height: float) -> np.ndarray:
        """The wind direction at whichever of its heights is nearest to this one [m]."""
        return self.wind_direction[min(self.wind_direction, key=lambda known: abs(known - height))]

    @property
    def sun_times(self) -> pd.DatetimeIndex:
        """The instants at which to place the sun."""
        return self.axis.stamps + pd.Timedelta(hours=self.sun_offset)

    def describe(self) -> dict[str, Any]:
        """The clock, the place and the mean of each series."""
        series = {f"wind speed at {height:g} m [m/s]": speed for height, speed in self.wind_speed.items()}
        units = {"air_temperature": "degC", "pressure": "Pa", "ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2"}
        series |= {f"{name} [{unit}]": getattr(self, name) for name, unit in units.items()}
        return {
            **vars(self.location),
            "from": str(self.axis.stamps[0]),
            "to": str(self.axis.stamps[-1]),
            "years": self.n_years,
            "steps": self.axis.size,
            "step [h]": self.axis.step,
            "sun from stamp [h]": self.sun_offset,
            "means": {name: float(values.mean()) for name, values in series.items() if values is not None},
            "files": self.files,
        }
