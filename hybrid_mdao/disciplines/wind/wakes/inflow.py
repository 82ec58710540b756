"""The undisturbed wind, and how a farm stands in it."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.disciplines.wind.wakes.pairs import Setting


class Inflow(NamedTuple):
    """The undisturbed wind. For a time series, give one direction per step and speeds of shape (steps, 1)."""

    directions: Any
    """Where the wind comes from [deg, clockwise from north]."""
    speeds: Any
    """At the hub of the fleet's type 0 [m/s]: one list for all directions, or a row for each."""
    turbulence: Any = 0.1
    """Ambient intensity: one value, or one for each direction and speed."""
    shear_exponent: Any = 0.0
    """Of the power law across the rotor."""
    widening: Any = 1.0
    """Stretches every wake sideways, which smooths the energy for a search (Thomas and Ning 2018)."""
    paired: tuple[()] | None = None
    """Set by `with_pairing`. It holds no array, so that its value is known while compiling."""

    @property
    def is_paired(self) -> bool:
        return self.paired is not None

    def with_pairing(self) -> "Inflow":
        """Notes whether the later directions are opposite the earlier, which halves some models' work."""
        first, second = np.array_split(np.asarray(self.directions), 2)
        opposite = len(first) == len(second) and np.allclose(second - first, 180, rtol=0, atol=1e-9)
        return self._replace(paired=() if opposite and np.ndim(self.turbulence) == 0 else None)


def wind_frame(x: Array, y: Array, directions: Array) -> tuple[Array, Array]:
    """Downwind and crosswind positions, with directions [deg] on a new last axis."""
    sin, cos = jnp.sin(jnp.deg2rad(directions)), jnp.cos(jnp.deg2rad(directions))
    # A matrix product, because XLA would fold a formula into the loop over pairs and redo it for each.
    positions = jnp.stack([x, y], axis=-1)
    return positions @ jnp.stack([-sin, -cos]), positions @ jnp.stack([cos, -sin])


def setting_of(model: WakeModel, types: tuple[Turbine, ...], inflow: Inflow) -> Setting:
    table = len(inflow.directions), jnp.shape(inflow.speeds)[-1]
    side, up = (offsets.reshape((-1, 1, 1) if len(offsets) > 1 else ()) for offsets in model.rotor_points())
    free_speed, turbulence = (jnp.broadcast_to(part, table).T for part in (inflow.speeds, inflow.turbulence))
    profiles = tuple(
        (1 + turbine.rotor_diameter / 2 * up / turbine.hub_height) ** inflow.shear_exponent
        for turbine in types
    )
    setting = Setting(types, free_speed, turbulence, (side, up), profiles, inflow.widening)
    return jax.tree.map(lambda leaf: jnp.asarray(leaf, dtype=float), setting)
