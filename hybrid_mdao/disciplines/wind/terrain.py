"""The wind at each turbine from a resource grid, as a differentiable function of its position."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.data.wind_rose import WindRose

# A direction so near the edge between two sectors [deg] belongs half to each.
_ON_THE_EDGE = 1e-6


class Terrain(NamedTuple):
    """A resource grid as a JAX pytree. Sector 0 is centred on north.

    Args:
        to_grid: The affine map, shape (2, 3), from the site's x, y and 1 to columns and rows of `nodes`; or
            to the coordinates of `points`.
        nodes: The number of the node in each column and row. None if the nodes form no regular grid.
        points: Of such scattered nodes, shape (2, count). A turbine takes the values of the nearest.
        frequency, scale, shape: Each sector's share of the time and Weibull A [m/s] and k, by node and
        sector.
        reference_scale: By sector, the Weibull A at which the speed-up is 1.
        speed_factor: The inflow's speeds over those at the grid's height in the site's air. None if the grid
            gives speed-ups alone, and a time series says how often each wind blows.
        site_frequency: The frequencies, by direction and speed, with which the farm's power will be weighted.
    """

    to_grid: Any
    nodes: Any
    points: Any
    frequency: Any
    scale: Any
    shape: Any
    reference_scale: Any
    speed_factor: Any = None
    site_frequency: Any = None

    @property
    def gives_frequencies(self) -> bool:
        return self.speed_factor is not None

    def mean_rose(self, direction_step: float, edges: np.ndarray) -> WindRose:
        """The mean climate of all nodes, in bins with these edges [m/s] at the grid's height."""
        count = len(self.reference_scale)
        frequency, shape = np.mean(self.frequency, axis=0), np.mean(self.shape, axis=0)
        rose = WindRose.from_weibull(
            np.arange(count) * 360 / count, frequency, self.reference_scale, shape, edges
        )
        rose = WindRose(rose.directions, self.speed_factor * rose.speeds, rose.frequency)
        return rose.split(direction_step)

    def at(self, values: Any, x: Any, y: Any) -> Array:
        """Values by node and sector, interpolated bilinearly to sector and turbine."""
        values = jnp.asarray(values)
        place = self.to_grid @ jnp.stack([x, y, jnp.ones_like(x)])
        if self.nodes is None:
            return values[((place[:, :, None] - self.points[:, None]) ** 2).sum(axis=0).argmin(axis=1)].T
        nodes = jnp.asarray(self.nodes).astype(jnp.int32)
        last = jnp.array(nodes.shape)[:, None] - 1
        place = jnp.where(place < 0, 0.0, jnp.where(place > last, last, place))
        cell = jnp.minimum(jnp.floor(place), last - 1)
        (column, row), (east, north) = cell.astype(jnp.int32), place - cell

        def along_row(row: Array) -> Array:
            return (1 - east) * values[nodes[column, row]].T + east * values[nodes[column + 1, row]].T

        return (1 - north) * along_row(row) + north * along_row(row + 1)

    def speed_up(self, x: Array, y: Array, directions: Array) -> Array:
        """By direction [deg] and turbine."""
        by_sector = self.at(self.scale, x, y) / self.reference_scale[:, None]
        before, after = (by_sector[self._sector(directions + side * _ON_THE_EDGE)] for side in (-1, 1))
        return (before + after) / 2

    def relative_frequency(self, x: Array, y: Array, directions: Array, speeds: Array) -> Array:
        """By direction, speed and turbine. The directions cut every sector evenly; speeds are bin centres."""
        between = (speeds[1:] + speeds[:-1]) / 2
        edges = jnp.concatenate([2 * speeds[:1] - between[:1], between, 2 * speeds[-1:] - between[-1:]])
        reduced = jnp.maximum(edges, 1e-12) / (self.speed_factor * self.reference_scale[:, None])
        above = jnp.exp(-(reduced[..., None] ** self.at(self.shape, x, y)[:, None]))
        in_sector = -jnp.diff(above, axis=1) * self.at(self.frequency, x, y)[:, None]
        share_of_sector = len(self.reference_scale) / len(directions)
        return in_sector[self._sector(directions)] * (share_of_sector / self.site_frequency[..., None])

    def _sector(self, directions: Array) -> Array:
        count = len(self.reference_scale)
        return jnp.floor(directions * count / 360 + 0.5).astype(jnp.int32) % count
