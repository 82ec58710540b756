"""Cutting the weather's steps into slices of like season and time of day, with all years pooled."""

import calendar
from dataclasses import dataclass

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.time_axis import HOURS_PER_DAY
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.schema.land_mix import Availability

SLICINGS = ("month", "week", "month_6h", "month_3h")
_BLOCK_HOURS = {"month_6h": 6, "month_3h": 3}
_WEEKS = 52


@dataclass(frozen=True, eq=False)
class Slices:
    """The steps in each slice, its label, and the hours per year that it stands for."""

    name: str
    steps: list[np.ndarray]
    labels: list[str]
    hours: np.ndarray

    @property
    def fewest_samples(self) -> int:
        return min(map(len, self.steps))

    def require_samples(self, least: int) -> None:
        if self.fewest_samples < least:
            label = self.labels[int(np.argmin([len(steps) for steps in self.steps]))]
            raise InputError(
                f"With the slicing {self.name}, '{label}' has too few samples: {self.fewest_samples}, where "
                f"availability.min_samples is {least}. Choose a coarser slicing, or add years of weather."
            )


def slices_of(weather: Weather, name: str, settings: Availability) -> Slices:
    """In local standard time. The last week takes the year's last day or two."""
    times = weather.local_times
    month, block_hours = np.asarray(times.month), _BLOCK_HOURS.get(name, HOURS_PER_DAY)
    season = np.minimum((np.asarray(times.day_of_year) - 1) // 7 + 1, _WEEKS) if name == "week" else month
    block = (np.asarray(times.hour) - settings.first_hour) % HOURS_PER_DAY // block_hours
    key = np.where(np.isin(month, settings.months or month), season * HOURS_PER_DAY + block, -1)

    def label(code: int) -> str:
        number, start = code // HOURS_PER_DAY, settings.first_hour + code % HOURS_PER_DAY * block_hours
        hours = (
            f" {start % HOURS_PER_DAY:02}-{(start + block_hours) % HOURS_PER_DAY:02}"
            if name in _BLOCK_HOURS
            else ""
        )
        return f"Week {number}" if name == "week" else calendar.month_abbr[number] + hours

    codes = np.unique(key[key >= 0])
    steps = [np.flatnonzero(key == code) for code in codes]
    hours = np.array([len(members) for members in steps]) * weather.axis.step / weather.n_years
    return Slices(name, steps, [label(code) for code in codes], hours)
