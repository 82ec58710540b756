"""The wind climate as frequencies by direction and speed."""

from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError

DIRECTION_STEP, SPEED_STEP = 3.0, 1.0
# Rounded frequencies may add up to a little over 1.
MOST_TIME = 1.02


@dataclass(frozen=True, eq=False)
class WindRose:
    """The share of all time, `frequency`, for each direction (rows) and speed. It is never renormalized.

    Args:
        directions: Where the wind comes from [deg, clockwise from north].
        speeds: Rising [m/s].
    """

    directions: np.ndarray
    speeds: np.ndarray
    frequency: np.ndarray

    def __post_init__(self) -> None:
        for name in ("directions", "speeds", "frequency"):
            object.__setattr__(self, name, np.asarray(getattr(self, name), dtype=float))
        if self.frequency.shape != (*self.directions.shape, *self.speeds.shape):
            raise InputError(
                "Give a wind rose's frequency a row for each direction, a column for each speed."
            )
        if not (self.frequency.min(initial=0) >= -1e-12 and self.frequency.sum() <= MOST_TIME):
            raise InputError(
                f"A wind rose's frequencies add up to {self.frequency.sum():.4g}. "
                "Give each as a share of all time, from 0 to 1."
            )

    @classmethod
    def from_weibull(cls, directions: Any, frequency: Any, scale: Any, shape: Any, edges: Any) -> "WindRose":
        """From each sector's frequency and Weibull parameters, in speed bins with these edges [m/s]."""
        edges, frequency = np.asarray(edges, dtype=float), np.asarray(frequency)
        above = np.exp(-((edges[:, None] / scale) ** shape)).T
        return cls(directions, (edges[1:] + edges[:-1]) / 2, -frequency[:, None] * np.diff(above))

    @classmethod
    def from_series(
        cls,
        direction: np.ndarray,
        speed: np.ndarray,
        direction_step: float,
        edges: np.ndarray,
        weights: np.ndarray | None = None,
    ) -> "WindRose":
        """From time steps, equal unless they have `weights`.

        Those with a speed beyond the edges are left out.
        """
        count = ceil(360 / direction_step - 1e-9)
        sector = np.round(direction * count / 360) % count
        weights = np.ones(len(speed)) if weights is None else weights
        steps = np.histogram2d(sector, speed, [np.arange(count + 1), edges], weights=weights)[0]
        in_bin, summed = (np.histogram(speed, edges, weights=weights * factor)[0] for factor in (1, speed))
        speeds = np.divide(summed, in_bin, out=(edges[1:] + edges[:-1]) / 2, where=steps.any(axis=0))
        return cls(np.arange(count) * 360 / count, speeds, steps / weights.sum())

    def split(self, direction_step: float) -> "WindRose":
        """Each of these equal sectors spread evenly over bins of at most `direction_step` [deg]."""
        gaps = np.diff(self.directions, append=self.directions[0] + 360)
        width = gaps.min() if len(gaps) > 1 else direction_step
        parts = ceil(width / direction_step - 1e-6)
        directions = (
            self.directions[:, None] + width * ((np.arange(parts) + 0.5) / parts - 0.5)
        ).ravel() % 360
        order = np.argsort(directions)
        return WindRose(
            directions[order], self.speeds, np.repeat(self.frequency / parts, parts, axis=0)[order]
        )

    def in_sectors(self, count: int) -> "WindRose":
        """On so many equal sectors from north. Each bin is shared between the two nearest."""
        place = self.directions * count / 360 - np.arange(count)[:, None]
        shares = np.maximum(1 - np.abs((place + count / 2) % count - count / 2), 0)
        return WindRose(np.arange(count) * 360 / count, self.speeds, shares @ self.frequency)

    def describe(self) -> dict[str, Any]:
        total = self.frequency.sum()
        return {
            "directions": len(self.directions),
            "speeds": len(self.speeds),
            "sum of frequencies": total,
            "mean speed [m/s]": (self.frequency @ self.speeds).sum() / total,
            "commonest direction [deg]": self.directions[self.frequency.sum(axis=1).argmax()],
        }


def speed_edges(top_speed: float, step: float | None) -> np.ndarray:
    return np.linspace(0, top_speed, ceil(top_speed / (step or SPEED_STEP) - 1e-6) + 1)
