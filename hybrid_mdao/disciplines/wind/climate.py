"""The part of a wind rose that matters to a turbine, and a coarser rose for searching."""

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.wind_rose import WindRose
from hybrid_mdao.disciplines.wind.turbine import Turbine, evaluated


def productive(rose: WindRose, turbine: Turbine) -> WindRose:
    """Without the speeds that never occur, or at which not even an unwaked turbine has started."""
    kept = np.maximum.accumulate(evaluated(turbine.power, rose.speeds) > 0) & rose.frequency.any(axis=0)
    if not kept.any():
        raise InputError("The turbine yields nothing at any speed of the wind rose. Check the units of both.")
    return WindRose(rose.directions, rose.speeds[kept], rose.frequency[:, kept])


def coarsened(rose: WindRose, turbine: Turbine, n_directions: int, n_speeds: int) -> WindRose:
    """A rose of at most so many bins that loses about as much energy to wakes; `rose` itself if it fits."""
    if len(rose.directions) > n_directions:
        rose = rose.in_sectors(n_directions)
    at_stake = _at_stake(turbine, rose.speeds)
    weight = at_stake * rose.frequency.sum(axis=0)
    if len(rose.speeds) <= n_speeds or not weight.any():
        return rose
    middle = (np.cumsum(weight) - weight / 2) / weight.sum()
    member = np.minimum(middle * n_speeds, n_speeds - 1).astype(int)[:, None] == np.arange(n_speeds)
    member = member[:, weight @ member > 0]
    speeds = (weight * rose.speeds) @ member / (weight @ member)
    frequency = (
        (rose.frequency * at_stake) @ member / np.maximum(_at_stake(turbine, speeds), 1e-3 * at_stake.max())
    )
    return WindRose(rose.directions, speeds, frequency)


def _at_stake(turbine: Turbine, speeds: np.ndarray) -> np.ndarray:
    """The power [MW] that typical wakes take from a turbine."""
    waked = evaluated(turbine.power, np.outer([0.97, 0.92, 0.82], speeds)).mean(axis=0)
    return np.maximum(evaluated(turbine.power, speeds) - waked, 0)
