"""Ainslie's (1988) eddy-viscosity wake on its centre line alone (Anderson 2009), as NREL's SAM solves it.

As in those sources, lengths are in rotor diameters and turbulence intensity is in percent.
"""

from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.numerics import ratio
from hybrid_mdao.disciplines.wind.wakes.model import Cone, Wake, WakeModel

START, STEP, END = 2.0, 0.5, 52.0
"""The centre line is known at these distances. Nearer, the first value holds; farther, there is no wake."""
FAINTEST, DEEPEST = 2e-4, 0.98
MOST_THRUST, MOST_TURBULENCE = 0.999, 50.0
_LEAST_THRUST, _PROFILE, _KARMAN = 0.02, 3.56, 0.4
_POINTS_ACROSS = 26
_DISTANCES = np.arange(START, END, STEP)
# Turbulence takes a few diameters to build up in the shear layer.
_BUILT_UP = 5.5
DAMPING = np.where(_DISTANCES < _BUILT_UP, 0.65 + np.cbrt((_DISTANCES - 4.5) / 23.32), 1.0)
# So many widths from its axis, a wake has less than 7e-7 of its centre deficit.
_WIDTHS_SEEN = 2.0
# So far downwind, the cone touches the bound on the wake's width.
_TOUCHING = 15.0


def own_deficit(thrust: Any, turbulence: Any) -> Any:
    """On the centre line at START, as a share of the turbine's inflow."""
    return thrust - 0.05 - (16 * thrust - 0.5) * turbulence / 1000


def width_squared(thrust: Any, deficit: Any) -> Any:
    """Of the Gaussian that carries the thrust's momentum with this centre deficit."""
    return _PROFILE * thrust / (8 * deficit * (1 - deficit / 2))


def stirred_squared(thrust: Any, log_distance: Any, ambient: Any) -> Any:
    """SAM adds a fraction to a percentage here, so the term does next to nothing. It is kept, to match."""
    added = thrust / 7 * (1 - 0.4 * log_distance)
    return ambient**2 + (added > 0) * added**2


def next_deficit(deficit: Array, damping: Array, thrust: Array, turbulence: Array) -> Array:
    """One forward Euler step along the centre line."""
    # The eddy viscosity is 0.015 width deficit + karman^2 turbulence. Times (2 - deficit), it needs no
    # division.
    by_shear = 0.015 * jnp.sqrt(_PROFILE / 4 * thrust * deficit * (2 - deficit))
    by_ambient = _KARMAN**2 / 100 * turbulence * (2 - deficit)
    rate = 16 * STEP * damping / thrust * deficit**2 / (1 - deficit)
    return jnp.maximum(deficit - rate * (by_shear + by_ambient), FAINTEST)


@jax.jit
def centre_line(thrust: Array, start: Array, turbulence: Array) -> Array:
    """The deficit over the free speed at each distance, on a new first axis."""

    def advance(deficit: Array, damping: Array) -> tuple[Array, Array]:
        later = next_deficit(deficit, damping, thrust, turbulence)
        return later, later

    start = jnp.broadcast_arrays(start, thrust, turbulence)[0]
    return jnp.concatenate([start[None], jax.lax.scan(advance, start, jnp.asarray(DAMPING))[1]])


@jax.jit
def centre_line_at(thrust: Array, start: Array, turbulence: Array, node: Array) -> tuple[Array, Array]:
    """The deficit at the distance with this number, and at the next. The kernel knows it by its name."""
    line = centre_line(thrust, start, turbulence)
    sources = np.arange(line[0].size).reshape(line.shape[1:])
    index = node.astype(jnp.int32) * sources.size + sources.astype(np.int32)
    before, after = (line.ravel().at[index + later].get(mode="clip") for later in (0, sources.size))
    return before, after


def rotor_mean(side: Array, width: Array) -> Array:
    """Of the wake's profile, along the level diameter of a rotor whose hub is so far to the side.

    At evenly spaced points, each value of a Gaussian follows from the one before by two products.
    """
    narrowness, nearest, gap = _PROFILE / width**2, side - 0.5, 1 / (_POINTS_ACROSS - 1)
    total = value = jnp.exp(-narrowness * nearest**2)
    factor, change = jnp.exp(-narrowness * gap * (2 * nearest + gap)), jnp.exp(-2 * gap**2 * narrowness)
    for _ in range(_POINTS_ACROSS - 1):
        value, factor = value * factor, factor * change
        total = total + value
    return total / _POINTS_ACROSS


@dataclass(frozen=True)
class EddyViscosity(WakeModel):
    """Only the deepest wake on a rotor counts, and only the most turbulent."""

    deficit_combination = "largest"
    turbulence_combination = "largest"

    def deficit(self, wake: Wake) -> Array:
        return wake.free_speed * _deficit_and_width(wake)[0]

    def added_turbulence(self, wake: Wake) -> Array:
        deficit, width = _deficit_and_width(wake)
        ambient, log_distance = 100 * wake.ambient_turbulence, jnp.log(wake.downwind / wake.rotor_diameter)
        within = jnp.sqrt(stirred_squared(wake.thrust, log_distance, ambient)) / (1 - deficit)
        covered = jnp.clip(
            0.5 + (width * wake.rotor_diameter - wake.radius) / (2 * wake.receiver_radius), 0, 1
        )
        return jnp.where(deficit > 0, covered * (within - ambient) / 100, 0.0)

    def _cone(self, wake: Wake) -> Cone:
        """Once the turbulence has built up, 1 / deficit grows ever more slowly. That bounds the width."""
        own, (thrust, start, turbulence) = _source(wake)
        before, after = centre_line_at(thrust, start, turbulence, jnp.asarray((_BUILT_UP - START) / STEP))
        square, growth = width_squared(thrust, before), (before / after - 1) / STEP
        touching = jnp.sqrt(square * (1 + growth * (_TOUCHING - _BUILT_UP)))
        opening = square * growth / (2 * touching)
        at_rotor = jnp.maximum(jnp.maximum(touching - opening * _TOUCHING, jnp.sqrt(square)), 1)
        radius = _WIDTHS_SEEN * at_rotor * wake.rotor_diameter + wake.receiver_radius
        parts = radius, _WIDTHS_SEEN * opening, (END + STEP) * wake.rotor_diameter
        return Cone(*(jnp.where(own > 0, part, 0.0) for part in parts))


def _source(wake: Wake) -> tuple[Array, tuple[Array, Array, Array]]:
    """The turbine's own deficit; and the thrust, first deficit and turbulence that set its centre line."""
    thrust = jnp.clip(wake.thrust, _LEAST_THRUST, MOST_THRUST)
    turbulence = jnp.minimum(100 * wake.turbulence, MOST_TURBULENCE)
    own = own_deficit(thrust, turbulence)
    start = jnp.clip(1 - ratio(wake.inflow, wake.free_speed, 1.0) * (1 - own), FAINTEST, DEEPEST)
    return own, (thrust, start, turbulence)


def _deficit_and_width(wake: Wake) -> tuple[Array, Array]:
    """The mean deficit over the rotor, as a share of the free speed."""
    own, (thrust, start, turbulence) = _source(wake)
    distance = wake.downwind / wake.rotor_diameter
    place = jnp.clip((distance - START) / STEP, 0, len(_DISTANCES) - 1e-9)
    node = jnp.floor(place)
    before, after = centre_line_at(thrust, start, turbulence, node)
    centre = before + (place - node) * (after - before)
    narrow, wide = (jnp.sqrt(width_squared(thrust, deficit)) for deficit in (before, after))
    # SAM lifts this floor before START, which would put a step in the wake's edge.
    width = jnp.maximum(narrow + (place - node) * (wide - narrow), 1)
    present = (own > 0) & (distance < END) & (before > FAINTEST)
    receiver = 2 * wake.receiver_radius
    share = rotor_mean(wake.radius / receiver, width * (wake.rotor_diameter / receiver))
    return jnp.where(present, centre * share, 0.0), width
