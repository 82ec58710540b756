"""The part of a wind rose that matters to a turbine, and a coarser rose for searching."""

import numpy as np

from hybrid_mdao.data.wind_rose import WindRose
from hybrid_mdao.disciplines.wind.siting import PLAIN, Siting
from hybrid_mdao.disciplines.wind.terrain import Terrain
from hybrid_mdao.disciplines.wind.turbine import Turbine, evaluated

NO_YIELD = "The turbine yields nothing at any speed of the wind rose. Check the units of both."
# On a resource grid, wakes take energy between these reference speeds [m/s], whatever the speed-up.
_SPEEDS_WITH_WAKES = 2.0, 24.0
# Speed-ups spread the turbines' speeds, so a grid needs so many times the speeds of a flat site.
_MORE_SPEEDS = 2


def productive(rose: WindRose, turbine: Turbine, siting: Siting = PLAIN) -> WindRose:
    """Without the speeds that never occur, or at which not even an unwaked turbine has started."""
    if siting.terrain and siting.terrain.gives_frequencies:
        return rose  # Each turbine has frequencies of its own, in bins that follow from these speeds.
    kept = np.maximum.accumulate(_has_power(rose, turbine, siting)) & rose.frequency.any(axis=0)
    if not kept.any():
        return rose
    return WindRose(rose.directions, rose.speeds[kept], rose.frequency[:, kept])


def yields_nothing(rose: WindRose, turbine: Turbine, siting: Siting = PLAIN) -> bool:
    return not (_has_power(rose, turbine, siting) & rose.frequency.any(axis=0)).any()


def _has_power(rose: WindRose, turbine: Turbine, siting: Siting) -> np.ndarray:
    """For each speed, whether some unwaked turbine may run."""
    has_power = np.zeros(len(rose.speeds), dtype=bool)
    for kind, least, most in siting.speed_ups(turbine):
        for speed_up in {least, most}:
            has_power |= evaluated(kind.power, speed_up * rose.speeds) > 0
    return has_power


def coarsened(
    rose: WindRose, turbine: Turbine, n_directions: int, n_speeds: int, siting: Siting = PLAIN
) -> WindRose:
    """A rose of at most so many bins that loses about as much energy to wakes; `rose` itself if it fits."""
    if siting.terrain:
        n_speeds *= _MORE_SPEEDS
        if siting.terrain.gives_frequencies:
            return _coarse_bins_of_grid(rose, siting.terrain, n_directions, n_speeds)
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


def _coarse_bins_of_grid(rose: WindRose, terrain: Terrain, n_directions: int, n_speeds: int) -> WindRose:
    """Every sector of the grid is still cut evenly."""
    sectors = len(terrain.reference_scale)
    parts = max(min(n_directions, len(rose.directions)) // sectors, 1)
    return terrain.mean_rose(360 / (sectors * parts), np.geomspace(*_SPEEDS_WITH_WAKES, n_speeds + 1))


def _at_stake(turbine: Turbine, speeds: np.ndarray) -> np.ndarray:
    """The power [MW] that typical wakes take from a turbine."""
    waked = evaluated(turbine.power, np.outer([0.97, 0.92, 0.82], speeds)).mean(axis=0)
    return np.maximum(evaluated(turbine.power, speeds) - waked, 0)
