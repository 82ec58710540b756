"""Weather on one time axis, whatever files it came from."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.inputs.time_axis import TimeAxis


@dataclass(frozen=True)
class Location:
    """Latitude [deg north], longitude [deg east] and altitude [m]."""

    latitude: float
    longitude: float
    altitude: float = 0.0


@dataclass(frozen=True, eq=False)
class Weather:
    """One value per step of `axis` in each series. What the source lacks is None or empty.

    Args:
        wind_speed: Speed [m/s] by height [m].
        wind_direction: Where the wind comes from [deg, clockwise from north], by height [m].
        air_temperature: Near the ground [degC].
        pressure: At the ground [Pa].
        ghi, dni, dhi: Global horizontal, direct normal and diffuse horizontal irradiance [W/m2].
        sun_offset: Time from a stamp to the middle of the period that its irradiance stands for [h].
        price: Electricity price, where it came with the weather [currency/MWh].
    """

    axis: TimeAxis
    location: Location
    wind_speed: dict[float, np.ndarray] = field(default_factory=dict)
    wind_direction: dict[float, np.ndarray] = field(default_factory=dict)
    air_temperature: np.ndarray | None = None
    pressure: np.ndarray | None = None
    ghi: np.ndarray | None = None
    dni: np.ndarray | None = None
    dhi: np.ndarray | None = None
    sun_offset: float = 0.0
    price: np.ndarray | None = None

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
            "steps": self.axis.size,
            "step [h]": self.axis.step,
            "sun from stamp [h]": self.sun_offset,
            "means": {name: float(values.mean()) for name, values in series.items() if values is not None},
        }
