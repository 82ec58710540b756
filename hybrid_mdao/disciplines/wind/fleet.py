"""The turbines of a farm, as the one function for a farm's power takes them."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.wind.turbine import Turbine

_FAR_AWAY = 1e9


class Fleet(NamedTuple):
    """Arrays have a value for each turbine. All of it is a JAX pytree.

    Args:
        x, y: Positions east and north [m].
        in_use: False for a slot that holds no turbine, so that every count runs on the same compiled code.
            None if all are in use.
    """

    x: Any
    y: Any
    turbine: Turbine
    in_use: Any = None

    def positions(self) -> tuple[Array, Array]:
        """Slots that are not in use stand so far from the farm and each other that no wake reaches them."""
        points = jnp.stack([jnp.asarray(self.x, dtype=float), jnp.asarray(self.y, dtype=float)])
        if self.in_use is not None:
            far_away = _FAR_AWAY * np.outer([1.0, 0.7071], np.arange(1, len(self.x) + 1))
            points = jnp.where(self.in_use, points, far_away)
        return points[0], points[1]
