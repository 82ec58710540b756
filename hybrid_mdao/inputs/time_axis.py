"""The one object that knows how long a step is and how many there are."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

HOURS_PER_DAY = 24
# Where there is no time series, as with a wind rose, a year has 365 days.
HOURS_PER_YEAR = 365 * HOURS_PER_DAY


@dataclass(frozen=True, eq=False)
class TimeAxis:
    """Equal steps, each known by its time stamp.

    Args:
        stamps: Time-zone-aware stamps, in order.
        step: Length of a step [h].
    """

    stamps: pd.DatetimeIndex
    step: float

    @property
    def size(self) -> int:
        return len(self.stamps)

    @property
    def hours(self) -> float:
        return self.size * self.step

    def ages(self, years: int) -> np.ndarray:
        """Age [years] at the start of each step when this year is repeated; one row per year."""
        return np.arange(years * self.size).reshape(years, self.size) / self.size
