"""The wind climate at many points of a site."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gamma


@dataclass(frozen=True, eq=False)
class ResourceGrid:
    """Weibull distributions by node and sector. Sector 0 is centred on north, and the rest follow clockwise.

    Args:
        points: East and north of each node [m], shape (2, nodes), in the file's coordinates.
        elevation: Of the ground at each node [m].
        height: Of the wind above the ground [m].
        frequency: Each sector's share of the time; a node's add up to 1.
        scale, shape: Weibull A [m/s] and k.
        cell_size: The distance between nodes [m]; None if they form no regular grid.
    """

    source: str
    points: np.ndarray
    elevation: np.ndarray
    height: float
    frequency: np.ndarray
    scale: np.ndarray
    shape: np.ndarray
    cell_size: float | None

    @property
    def mean_speed(self) -> np.ndarray:
        """At each node [m/s]."""
        return (self.frequency * self.scale * gamma(1 + 1 / self.shape)).sum(axis=1)

    @property
    def extent(self) -> str:
        (west, south), (east, north) = self.points.min(axis=1), self.points.max(axis=1)
        return f"x {west:,.0f} to {east:,.0f}, y {south:,.0f} to {north:,.0f}"

    def describe(self) -> dict[str, Any]:
        speeds = self.mean_speed
        return {
            "nodes": len(speeds),
            "cell size [m]": self.cell_size or "irregular",
            "extent [m]": self.extent,
            "height [m]": self.height,
            "sectors": self.scale.shape[1],
            "mean speed [m/s]": {"lowest": speeds.min(), "mean": speeds.mean(), "highest": speeds.max()},
        }
