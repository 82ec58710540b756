"""A turbine as the wake engine sees it. All of it is a JAX pytree, so any of it can be differentiated."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.data.units import STANDARD_AIR_DENSITY
from hybrid_mdao.disciplines.numerics import ratio

_BUCKETS = 1024


class Curve(NamedTuple):
    """A table by wind speed, joined by straight lines and held constant past its ends. See `tabulated`."""

    speeds: Any
    values: Any
    first: Any
    """For each of many equal buckets of speed, the interval that it starts in."""
    inner: Any
    """The nodes that lie within each bucket. With these a look-up needs no search."""

    def __call__(self, speed: Array) -> Array:
        speeds, values, first, inner = map(jnp.asarray, self)
        held = jnp.where(speed < speeds[0], speeds[0], jnp.where(speed > speeds[-1], speeds[-1], speed))
        bucket = ((held - speeds[0]) * (_BUCKETS / (speeds[-1] - speeds[0]))).astype(jnp.int32)
        index = (_at(first, bucket) + sum(held >= _at(nodes, bucket) for nodes in inner)).astype(jnp.int32)
        slopes = jnp.diff(values) / jnp.diff(speeds)
        return _at(values, index) + _at(slopes, index) * (held - _at(speeds, index))


def _at(table: Array, index: Array) -> Array:
    return table.at[index].get(mode="clip", wrap_negative_indices=False)


def tabulated(speeds: np.ndarray, values: Any) -> Curve:
    """A curve from rising speeds [m/s], which are fixed, and values, which may be traced."""
    speeds = np.asarray(speeds, dtype=float)
    edges = np.linspace(speeds[0], speeds[-1], _BUCKETS + 1)
    first = np.searchsorted(speeds[1:-1], edges, side="right")
    following = first[:-1] + np.arange(max(np.diff(first).max(), 1))[:, None]
    inner = np.r_[speeds[1:-1], np.inf][np.minimum(following, len(speeds) - 2)]
    return Curve(speeds, values, first[:-1].astype(float), inner)


class CubicPower(NamedTuple):
    """The power curve [MW] of IEA Wind Task 37: cubic in the speed above cut-in."""

    rated_power: Any
    cut_in: Any
    rated_speed: Any
    cut_out: Any
    origin: Any = None
    """The speed from which the cubic rises, if not cut-in: 0 gives a fixed share of the wind's power."""

    def __call__(self, speed: Array) -> Array:
        origin = self.cut_in if self.origin is None else self.origin
        share = (speed - origin) * (1 / (self.rated_speed - origin))
        power = self.rated_power * jnp.where(speed < self.rated_speed, share**3, 1.0)
        return jnp.where((speed >= self.cut_in) & (speed < self.cut_out), power, 0.0)


class ThrustFromPower(NamedTuple):
    """A thrust coefficient from the power coefficient, by the cubic fit of NREL's System Advisor Model."""

    power: Any
    diameter: Any

    def __call__(self, speed: Array) -> Array:
        in_wind = 1e-6 * STANDARD_AIR_DENSITY * jnp.pi / 8 * self.diameter**2 * speed**3
        cp = ratio(self.power(speed), in_wind)
        return jnp.clip(-0.01453989 + cp * (1.473506 + cp * (-2.330823 + cp * 3.885123)), 0.0, 0.999)


class Turbine(NamedTuple):
    """Lengths in m. `power` [MW] and `thrust` are functions of speed [m/s] that are pytrees.

    Use `tabulated`, `CubicPower`, `ThrustFromPower`, or your own function in `jax.tree_util.Partial`.
    """

    rotor_diameter: Any
    hub_height: Any
    power: Any
    thrust: Any


def evaluated(curve: Callable[[Array], Array], speeds: np.ndarray) -> np.ndarray:
    """A power or thrust curve's values, outside JAX. One compiled call beats its steps one by one."""
    return np.asarray(_call(curve, speeds))


@jax.jit
def _call(curve: Callable[[Array], Array], speeds: Array) -> Array:
    return curve(speeds)
