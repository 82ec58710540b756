"""Shadow flicker at dwellings in the astronomical worst case, counted minute by minute.

The sun always shines, and each rotor always turns and faces it. A minute counts once, however many turbines
shade it.
"""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import pvlib

from hybrid_mdao.disciplines.dwellings.receivers import AtDwellings, Penalty
from hybrid_mdao.schema.dwellings import FlickerRule

_YEAR, _LEAST_ELEVATION, _REACH_IN_DIAMETERS = 2025, 3.0, 10.0
_MINUTES_PER_DAY = 24 * 60
# The count is a step function, so its slope is taken over this distance [m] to each side.
_SOFTENING = 8.0
# About how far a turbine must move to change the count by one hour.
_METRES_PER_HOUR = 6.0
_SIZES = ("rotor_diameter", "hub_height")


class SunMinutes:
    """The minutes of a year with the sun high enough, in the order of its azimuth."""

    def __init__(self, longitude: float, latitude: float) -> None:
        times = pd.date_range(str(_YEAR), str(_YEAR + 1), freq="min", tz="UTC", inclusive="left")
        sun = pvlib.solarposition.ephemeris(times, latitude, longitude)
        minutes = np.flatnonzero(sun["elevation"] >= _LEAST_ELEVATION)
        minutes = minutes[np.argsort(sun["azimuth"].to_numpy()[minutes])]
        self._azimuth, elevation = (
            np.radians(sun[key].to_numpy()[minutes]) for key in ("azimuth", "elevation")
        )
        level = np.cos(elevation)
        self._towards = np.c_[level * np.sin(self._azimuth), level * np.cos(self._azimuth), np.sin(elevation)]
        self.days = (minutes + round(4 * longitude)) // _MINUTES_PER_DAY % 365

    def behind(self, to_hub: np.ndarray, radius: float) -> np.ndarray:
        """Indices of the minutes in which the sun is behind a rotor. `to_hub` is east, north and up [m]."""
        across, spans = np.hypot(*to_hub[:2]), [(0, len(self._azimuth))]
        if across > radius:  # Only a narrow range of azimuths can then hit the rotor.
            ends = np.arctan2(*to_hub[:2]) + np.arcsin(radius / across) * np.array([-1, 1])
            spans = [tuple(np.searchsorted(self._azimuth, ends + turn)) for turn in (0, 2 * np.pi)]
        least = np.sqrt(max(to_hub @ to_hub - radius**2, 0))
        return np.concatenate(
            [start + np.flatnonzero(self._towards[start:stop] @ to_hub > least) for start, stop in spans]
        )


_sun_minutes = lru_cache(2)(SunMinutes)


class DwellingFlicker(AtDwellings):
    """Hours of shadow flicker per year at each dwelling, and the most. Values are exact, slopes softened."""

    def initialize(self) -> None:
        super().initialize()
        self.declare_block("flicker", FlickerRule)
        self.options.declare("position", types=tuple, desc="Longitude and latitude of the site [deg]")

    def setup(self) -> None:
        self._fixed, fed = self.fixed_and_fed([*_SIZES, "turbine_placed"])
        count = self.options["n_turbines"]
        for name in "xy":
            self.add_input(name, shape=count)
        self._varied = ["x", "y", *(name for name in fed if name in _SIZES)]
        for name in self._varied[2:]:
            self.add_input(name)
        if "turbine_placed" in fed:
            self.add_input("turbine_placed", 1.0, shape=count)
        self.add_output("flicker_hours", shape=self.options["dwellings"].shape[1])
        self.add_output("max_flicker_hours")
        self.declare_partials("*", self._varied)

    def compute(self, inputs: Any, outputs: Any) -> None:
        turbines = self._turbines(inputs)
        hours = [np.count_nonzero(self._shading(turbines, home)) / 60 for home in self._homes]
        outputs["flicker_hours"], outputs["max_flicker_hours"] = hours, max(hours)

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        turbines, counts, rows = self._turbines(inputs), [], []
        for home in self._homes:
            shading = self._shading(turbines, home)
            counts.append(np.count_nonzero(shading))
            rows.append(self._slopes(turbines, home, shading, self._varied))
        for name, by_turbine in zip(self._varied, np.swapaxes(rows, 0, 1), strict=True):
            block = by_turbine.sum(axis=1, keepdims=True) if name in _SIZES else by_turbine
            partials["flicker_hours", name] = block
            partials["max_flicker_hours", name] = block[np.argmax(counts)]

    def position_penalty(self) -> Penalty | None:
        """For the turbines' sizes and number as they stand."""
        limit, given = self.options["flicker"].limit, self._inputs_now()

        def penalty(points: np.ndarray) -> tuple[float, np.ndarray]:
            turbines = self._turbines(given | self.positions(points))[: points.shape[1]]
            total, gradient = 0.0, np.zeros_like(points)
            for home in self._homes:
                shading = self._shading(turbines, home)
                if (excess := _METRES_PER_HOUR * (np.count_nonzero(shading) / 60 - limit)) > 0:
                    total += excess**2
                    gradient += (
                        2 * excess * _METRES_PER_HOUR * self._slopes(turbines, home, shading, ["x", "y"])
                    )
            return total, gradient

        return None if limit is None else penalty

    def worst_days(self) -> list[int]:
        """For each dwelling, the most minutes in one day, for the turbines as they stand."""
        turbines = self._turbines(self._inputs_now())
        shaded_days = (self._sun.days[self._shading(turbines, home) > 0] for home in self._homes)
        return [int(np.bincount(days, minlength=1).max()) for days in shaded_days]

    def _slopes(
        self, turbines: list[dict[str, float]], home: np.ndarray, shading: np.ndarray, names: list[str]
    ) -> np.ndarray:
        """Of a dwelling's hours [h/m], by name and turbine."""
        slopes = np.zeros((len(names), len(turbines)))
        for column, turbine in enumerate(turbines):
            own = self._minutes(turbine, home)
            shading[own] -= 1
            for row, name in enumerate(names):
                moved = (turbine | {name: turbine[name] + step} for step in (_SOFTENING, -_SOFTENING))
                more, less = (np.sum(shading[self._minutes(other, home)] == 0) for other in moved)
                slopes[row, column] = (more - less) / (60 * 2 * _SOFTENING)
            shading[own] += 1
        return slopes

    def _inputs_now(self) -> dict[str, np.ndarray]:
        return {name: self.get_val(name, copy=True) for name in self.get_io_metadata("input")}

    @property
    def _homes(self) -> np.ndarray:
        return self.options["dwellings"].T

    @property
    def _sun(self) -> SunMinutes:
        return _sun_minutes(*self.options["position"])

    def _turbines(self, inputs: Any) -> list[dict[str, float]]:
        values = self._fixed | {name: inputs[name] for name in inputs}
        return [
            dict(zip(values, row, strict=True))
            for row in zip(*np.broadcast_arrays(*values.values()), strict=True)
        ]

    def _shading(self, turbines: list[dict[str, float]], home: np.ndarray) -> np.ndarray:
        """How many turbines shade the dwelling in each minute."""
        count = np.zeros(len(self._sun.days), dtype=np.int16)
        for turbine in turbines:
            count[self._minutes(turbine, home)] += 1
        return count

    def _minutes(self, turbine: dict[str, float], home: np.ndarray) -> np.ndarray:
        rule, diameter = self.options["flicker"], turbine["rotor_diameter"]
        to_hub = np.array(
            [turbine["x"] - home[0], turbine["y"] - home[1], turbine["hub_height"] - rule.receiver_height]
        )
        if not turbine["turbine_placed"] or np.hypot(*to_hub[:2]) > (
            rule.reach or _REACH_IN_DIAMETERS * diameter
        ):
            return np.zeros(0, dtype=int)
        return self._sun.behind(to_hub, diameter / 2)
