"""What the market pays and demands, step by step."""

from dataclasses import dataclass

import numpy as np

from hybrid_mdao.inputs.schema.plant import PeakDuty
from hybrid_mdao.inputs.time_axis import HOURS_PER_DAY

_PERIOD_HOURS = {"day": HOURS_PER_DAY, "week": 7 * HOURS_PER_DAY}


@dataclass(frozen=True, eq=False)
class Tariff:
    """Prices [currency/MWh] in steps of `step` hours, and any duty to deliver in peak hours."""

    price: np.ndarray
    step: float
    peak_quantile: float = 0.9
    duty: PeakDuty | None = None

    @property
    def peak_price(self) -> float:
        return float(np.quantile(self.price, self.peak_quantile))

    @property
    def is_peak(self) -> np.ndarray:
        return self.price >= self.peak_price

    @property
    def penalty_price(self) -> float:
        """Charge for each MWh of the duty that is not delivered."""
        return max(self.peak_price, 0.0) if self.duty else 0.0

    @property
    def period_steps(self) -> int:
        """Steps in one settlement period."""
        if self.duty is None or self.duty.settle == "year":
            return len(self.price)
        return round(_PERIOD_HOURS[self.duty.settle] / self.step)

    def hours_owed(self, n_steps: int) -> np.ndarray:
        """Hours at the grid limit owed in each period of `n_steps` steps; a short last one owes pro rata."""
        steps = np.diff(np.r_[np.arange(0, n_steps, self.period_steps), n_steps])
        return steps * self.step / HOURS_PER_DAY * (self.duty.hours_per_day if self.duty else 0.0)

    @property
    def ramp_price(self) -> np.ndarray:
        """Cost of changing battery power by 1 MW on entering each step, at a ramp penalty of 1.

        It is zero between peak hours, when the battery should be free to move.
        """
        below_peak = np.maximum(self.peak_price - self.price, 0)
        return np.r_[0.0, (below_peak[:-1] + below_peak[1:]) / 2]
