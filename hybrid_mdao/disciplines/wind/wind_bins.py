"""A small table of directions and speeds that is a surrogate for every step of the weather."""

from typing import Any, NamedTuple

import numpy as np

from hybrid_mdao.disciplines.wind.hub_wind import HubSeries
from hybrid_mdao.disciplines.wind.turbine import Turbine, evaluated
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel

# Speed deficits of typical wakes, over the thrust coefficient.
_DEFICITS = np.array([0.03, 0.08, 0.2])


class WindBins(NamedTuple):
    """Solve the wakes at `directions` [deg] and `speeds` [m/s], and let `in_steps` spread the loss.

    The loss changes quickly with speed, but nearly as a typical wake's does. Only the ratio to that is
    interpolated, so a few speeds are enough.
    """

    directions: Any
    speeds: Any
    corners: Any
    """The four entries of the flattened table that surround each step; shape (4, steps)."""
    weights: Any

    @classmethod
    def of(
        cls,
        wind: HubSeries,
        turbine: Turbine,
        n_directions: int,
        n_speeds: int,
        wake: WakeModel | None = None,
    ) -> "WindBins":
        fading = not (wake and wake.speed_independent)
        at_stake, order = _typical_loss(turbine, wind.speed, fading), np.argsort(wind.speed)
        shares = (np.arange(n_speeds) + 0.5) / n_speeds
        middles = np.searchsorted(np.cumsum(at_stake[order]), shares * at_stake.sum())
        speeds = np.unique(wind.speed[order[middles]])
        by_speed = np.interp(wind.speed, speeds, np.arange(len(speeds)))
        by_direction = wind.direction % 360 * n_directions / 360
        sides = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])[..., None]
        places = np.stack([by_direction, by_speed])[:, None]
        rows, columns = places.astype(int) + sides
        columns = np.minimum(columns, len(speeds) - 1)
        weights = np.where(sides, places % 1, 1 - places % 1).prod(axis=0)
        weights *= at_stake / np.maximum(_typical_loss(turbine, speeds, fading), 1e-12)[columns]
        directions = np.arange(n_directions) * 360 / n_directions
        return cls(directions, speeds, rows % n_directions * len(speeds) + columns, weights)

    def in_steps(self, lost: Any) -> Any:
        """Power lost to wakes in each step, from that by direction and speed; NumPy or JAX arrays."""
        return (lost.ravel()[self.corners] * self.weights).sum(axis=0)


def _typical_loss(turbine: Turbine, speeds: np.ndarray, fading: bool) -> np.ndarray:
    """[MW]. Unlike a rose's few bins, a series has to follow wakes that are `fading` with the thrust."""
    waked = speeds * (1 - np.outer(_DEFICITS, evaluated(turbine.thrust, speeds) if fading else 0.8))
    return np.maximum(evaluated(turbine.power, speeds) - evaluated(turbine.power, waked).mean(axis=0), 0)
