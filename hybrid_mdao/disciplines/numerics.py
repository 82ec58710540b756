"""Small JAX helpers whose values and gradients stay finite at the awkward points."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Array:
    """top / bottom, or `otherwise` where bottom is zero."""
    defined = jnp.asarray(bottom) != 0
    return jnp.where(defined, top / jnp.where(defined, bottom, 1.0), otherwise)


def clip(value: Array | float, upper: Array | np.ndarray | float) -> Array:
    """Between 0 and `upper`. On a bound the derivative is the inner one; jnp.clip would halve it."""
    return jnp.where(value > upper, upper, jnp.where(value < 0, 0.0, value))


def least(values: Array) -> Array:
    """Along the last axis.

    The derivative of `min` looks for the value that equals its result. Compiled, it can miss that value,
    because XLA may compute and round it a second time, and then it is silently wrong.
    """
    return jnp.take_along_axis(values, values.argmin(axis=-1, keepdims=True), axis=-1)[..., 0]


def greatest(values: Array) -> Array:
    """Along the last axis; see `least`."""
    return -least(-values)


def safe_sqrt(value: Array) -> Array:
    """The square root, with value and gradient zero at and below zero."""
    positive = value > 0
    return jnp.where(positive, jnp.sqrt(jnp.where(positive, value, 1.0)), 0.0)


def bracket(nodes: Array, value: ArrayLike) -> tuple[Array, Array]:
    """The interval of rising `nodes` that holds each value, and the share of the way along it."""
    index = jnp.clip(jnp.searchsorted(nodes, value, side="right") - 1, 0, len(nodes) - 2)
    share = (value - nodes[index]) / (nodes[index + 1] - nodes[index])
    return index, jnp.where(share < 0, 0.0, jnp.where(share > 1, 1.0, share))


def falling_root(function: Callable[[Array], Array], lower: ArrayLike, upper: ArrayLike) -> Array:
    """Where a function that is positive at `lower` and negative at `upper` is zero; differentiable."""

    def bisect(residual: Callable[[Array], Array], _: Array) -> Array:
        def halve(_: int, ends: tuple[Array, Array]) -> tuple[Array, Array]:
            middle = (ends[0] + ends[1]) / 2
            beyond = residual(middle) > 0
            return jnp.where(beyond, middle, ends[0]), jnp.where(beyond, ends[1], middle)

        return jax.lax.fori_loop(0, 56, halve, (jnp.float64(lower), jnp.float64(upper)))[0]

    return jax.lax.custom_root(function, jnp.float64(lower), bisect, lambda line, y: ratio(y, line(1.0)))


def disc_overlap(distance: Array, wake_radius: Array, rotor_radius: Array) -> Array:
    """The share of a rotor's disc that lies within a circle whose centre is `distance` away."""
    nested = distance <= jnp.abs(wake_radius - rotor_radius)
    crossing = ~nested & (distance < wake_radius + rotor_radius)
    d, big, r = jnp.where(crossing, distance, wake_radius + 0.5 * rotor_radius), wake_radius, rotor_radius
    to_chord = (big**2 + d**2 - r**2) / (2 * d)
    half_chord = safe_sqrt(big**2 - to_chord**2)
    sectors = big**2 * _angle(half_chord, to_chord, big) + r**2 * _angle(half_chord, d - to_chord, r)
    lens = (sectors - d * half_chord) / (jnp.pi * r**2)
    return jnp.where(crossing, lens, jnp.where(nested, jnp.minimum(1.0, (big / r) ** 2), 0.0))


def _angle(opposite: Array, adjacent: Array, hypotenuse: Array) -> Array:
    """An angle from 0 to pi."""
    acute = 2 * small_arctan(opposite / (hypotenuse + jnp.abs(adjacent)))
    return jnp.where(adjacent < 0, jnp.pi - acute, acute)


_ARCTAN_SERIES = np.polynomial.Chebyshev.interpolate(
    lambda square: np.arctan(np.sqrt(square)) / np.sqrt(square), 17, domain=(0, 1)
).convert(kind=np.polynomial.Polynomial, domain=(0, 1))


@jax.custom_jvp
def small_arctan(value: Array) -> Array:
    """arctan on [-1, 1] to 1e-13. XLA vectorizes a polynomial, but calls the C library for each arctan."""
    centred, total = 2 * value**2 - 1, jnp.zeros_like(value)
    for coefficient in _ARCTAN_SERIES.coef[::-1]:
        total = total * centred + coefficient
    return value * total


small_arctan.defjvps(lambda change, _, value: change / (1 + value**2))


def slope_angle(rise: Array, run: Array) -> Array:
    """arctan(rise / run) for a rise that is not negative and a positive run."""
    flat = small_arctan(jnp.minimum(rise, run) / jnp.maximum(rise, run))
    return jnp.where(rise > run, jnp.pi / 2 - flat, flat)
