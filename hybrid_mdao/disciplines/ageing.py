"""Prescribed loss of output with age, for wind and PV alike."""

import numpy as np

from hybrid_mdao.data.time_axis import TimeAxis


def loss_over_life(curve: list[tuple[float, float]], axis: TimeAxis, years: int) -> np.ndarray:
    """Share of energy lost in each step, one row per year, from (age [years], loss) points."""
    ages, losses = zip(*curve, strict=True)
    return np.interp(axis.ages(years), ages, losses)
