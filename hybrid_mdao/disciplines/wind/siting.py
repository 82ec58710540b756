"""What turns a farm's own positions into a fleet: turbine types, neighbours and terrain."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.terrain import Terrain
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow


class Siting(NamedTuple):
    """A JAX pytree. The default is a farm of one type, alone on flat ground.

    Args:
        other_types: Type 1, type 2 and so on. Type 0 is the farm's turbine, at whose hub the inflow is given.
        own_types: The number of each own turbine's type; None if all are of type 0.
        neighbours: Positions [m] of turbines that do not move, shape (2, count).
        neighbour_types: The number of each neighbour's type.
        shear_exponent: Of the power law between hubs; None if all are at one height.
    """

    other_types: tuple[Turbine, ...] = ()
    own_types: Any = None
    neighbours: Any = None
    neighbour_types: Any = None
    shear_exponent: Any = None
    terrain: Terrain | None = None

    @property
    def is_plain(self) -> bool:
        return not self.other_types and self.neighbours is None and self.terrain is None

    @property
    def n_neighbours(self) -> int:
        return 0 if self.neighbours is None else self.neighbours.shape[1]

    def largest_rotor(self, own_diameter: float) -> float:
        """The largest mean diameter [m] of two rotors, one or both of them the farm's own."""
        diameters = np.array([own_diameter, *(kind.rotor_diameter for kind in self.other_types)])
        own = own_diameter if self.own_types is None else diameters[self.own_types.astype(int)].max()
        return float(own + diameters.max()) / 2

    def own_numbers(self, count: int) -> np.ndarray:
        """The number of the type of each of the farm's `count` own turbines."""
        return np.zeros(count, dtype=int) if self.own_types is None else np.asarray(self.own_types, dtype=int)

    def own_turbines(self, turbine: Turbine, count: int) -> list[Turbine]:
        """The type of each of them. `turbine` is type 0."""
        return [(turbine, *self.other_types)[number] for number in self.own_numbers(count)]

    def without_neighbours(self) -> "Siting":
        return self._replace(neighbours=None, neighbour_types=None)

    def speed_ups(self, turbine: Turbine) -> list[tuple[Turbine, float, float]]:
        """Each type, with the least and the greatest speed-up that it can have anywhere."""
        least = most = 1.0
        if self.terrain is not None:
            ratios = np.asarray(self.terrain.scale) / np.asarray(self.terrain.reference_scale)
            least, most = ratios[ratios > 0].min(), ratios.max()
        types = turbine, *self.other_types
        factors = [(kind.hub_height / turbine.hub_height) ** (self.shear_exponent or 0.0) for kind in types]
        return [(kind, least * factor, most * factor) for kind, factor in zip(types, factors, strict=True)]

    def fleet(self, x: Array, y: Array, turbine: Turbine, inflow: Inflow, in_use: Any = None) -> Fleet:
        """The own turbines at `x` and `y` [m], and then the neighbours."""
        fleet, count = Fleet(x, y, turbine, in_use, self.other_types), len(x)
        types = jnp.zeros(count) if self.own_types is None else self.own_types
        if self.neighbours is not None:
            x, y = jnp.concatenate([jnp.stack([x, y]), self.neighbours], axis=1)
            types = jnp.concatenate([types, self.neighbour_types])
            if in_use is not None:
                in_use = jnp.concatenate([in_use, jnp.ones(self.n_neighbours, dtype=bool)])
            fleet = fleet._replace(x=x, y=y, in_use=in_use, own=jnp.arange(len(x)) < count)
        if self.other_types:
            fleet = fleet._replace(types=types)
        speed_up = None if self.terrain is None else self.terrain.speed_up(x, y, inflow.directions)
        if self.shear_exponent is not None:
            by_height = (fleet.hub_heights / turbine.hub_height) ** self.shear_exponent
            speed_up = by_height * (jnp.ones((len(inflow.directions), 1)) if speed_up is None else speed_up)
        if self.terrain is not None and self.terrain.gives_frequencies:
            frequency = self.terrain.relative_frequency(x, y, inflow.directions, inflow.speeds)
            fleet = fleet._replace(relative_frequency=frequency)
        return fleet._replace(speed_up=speed_up)


PLAIN = Siting()
