"""The turbines of a farm, as the one function for a farm's power takes them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.wind.turbine import Turbine

_FAR_AWAY = 1e9


class Fleet(NamedTuple):
    """Arrays have a value for each turbine on their last axis. All of it is a JAX pytree.

    An array is None where all turbines are alike, so that a uniform farm does no work for it.

    Args:
        x, y: Positions east and north [m].
        turbine: Type 0. A type has its own rotor diameter, hub height and curves.
        in_use: False for a slot that holds no turbine, so that every count runs on the same compiled code.
        other_types: Type 1, type 2 and so on.
        types: The number of each turbine's type.
        own: False for a neighbour, which sheds a wake but adds nothing to the farm's power.
        speed_up: The free speed at each hub over the inflow's speed, by direction and turbine.
        relative_frequency: How often a turbine has each state of the inflow, over how often the site has
            it; by direction, speed and turbine. It multiplies the turbine's power.
    """

    x: Any
    y: Any
    turbine: Turbine
    in_use: Any = None
    other_types: tuple[Turbine, ...] = ()
    types: Any = None
    own: Any = None
    speed_up: Any = None
    relative_frequency: Any = None

    @property
    def all_types(self) -> tuple[Turbine, ...]:
        return self.turbine, *self.other_types

    @property
    def is_uniform(self) -> bool:
        """Whether all turbines are of one type and stand in the same wind."""
        return self.types is None and self.speed_up is None and self.relative_frequency is None

    @property
    def hub_heights(self) -> Array:
        """[m]."""
        heights = by_type(self.types, [turbine.hub_height for turbine in self.all_types])
        return jnp.broadcast_to(heights, len(self.x))

    @property
    def counted(self) -> Array | None:
        """True for the turbines whose power is the farm's; None if that is all of them."""
        if self.in_use is None or self.own is None:
            return self.own if self.in_use is None else self.in_use
        return self.in_use & self.own

    def positions(self) -> tuple[Array, Array]:
        """Slots that are not in use stand so far from the farm and each other that no wake reaches them."""
        points = jnp.stack([jnp.asarray(self.x, dtype=float), jnp.asarray(self.y, dtype=float)])
        if self.in_use is not None:
            far_away = _FAR_AWAY * np.outer([1.0, 0.7071], np.arange(1, len(self.x) + 1))
            points = jnp.where(self.in_use, points, far_away)
        return points[0], points[1]

    def power(self, speeds: Array) -> Array:
        """Each turbine's part of the farm's power [MW], at speeds by direction, speed and turbine."""
        power = by_type(self.types, [turbine.power(speeds) for turbine in self.all_types])
        if self.relative_frequency is not None:
            power = power * self.relative_frequency
        return power if self.counted is None else jnp.where(self.counted, power, 0.0)


def by_type(types: Array | None, values: Sequence[Any]) -> Array:
    """For each turbine, the one of `values` that belongs to its type."""
    chosen = values[0]
    if types is not None:
        for number, value in enumerate(values[1:], start=1):
            chosen = jnp.where(types == number, value, chosen)
    return chosen
