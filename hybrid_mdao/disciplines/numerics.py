"""Small JAX helpers whose values and gradients stay finite at the awkward points."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Array:
    """top / bottom, or `otherwise` where bottom is zero."""
    defined = jnp.asarray(bottom) != 0
    return jnp.where(defined, top / jnp.where(defined, bottom, 1.0), otherwise)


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
