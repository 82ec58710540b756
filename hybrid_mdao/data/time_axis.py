"""The one object that knows how long a step is and how many there are."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)
HOURS_PER_DAY = 24
# Where there is no time series, as with a wind rose, a year has 365 days.
HOURS_PER_YEAR = 365 * HOURS_PER_DAY


@dataclass(frozen=True, eq=False)
class TimeAxis:
    """Equal steps, each known by its time stamp.

    Args:
        stamps: Time-zone-aware stamps, in order. They skip a 29 February or a year that the data leaves out.
        step: Length of a step [h].
        lead: Time from the start of a step to its stamp [h].
    """

    stamps: pd.DatetimeIndex
    step: float
    lead: float = 0.0

    @property
    def starts(self) -> pd.DatetimeIndex:
        return self.stamps - pd.Timedelta(minutes=round(60 * self.lead))

    @property
    def middles(self) -> pd.DatetimeIndex:
        return self.starts + pd.Timedelta(hours=self.step / 2)

    @property
    def size(self) -> int:
        return len(self.stamps)

    @property
    def hours(self) -> float:
        return self.size * self.step

    @property
    def labels(self) -> pd.Index:
        """The stamps as result tables write them."""
        # strftime takes far longer on times that have a zone, so it writes each offset only once.
        wall = self.stamps.tz_localize(None)
        _, firsts, kinds = np.unique(wall.asi8 - self.stamps.asi8, return_index=True, return_inverse=True)
        return wall.strftime("%Y-%m-%d %H:%M:%S").str[:-3] + self.stamps[firsts].strftime("%z")[kinds]

    def part(self, steps: slice | np.ndarray) -> "TimeAxis":
        return replace(self, stamps=self.stamps[steps])

    def middle_year(self, steps: slice) -> int:
        """The calendar year by which these steps are known: that of the middle one."""
        return self.stamps[(steps.start + steps.stop) // 2].year

    def has_stamps_of(self, other: "TimeAxis") -> bool:
        return self.size == other.size and bool((self.stamps == other.stamps).all())

    def ages(self, years: int) -> np.ndarray:
        """Age [years] at the start of each step when this year is repeated; one row per year."""
        return np.arange(years * self.size).reshape(years, self.size) / self.size
