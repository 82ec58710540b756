"""Joining a function that JAX cannot see into, and its adjoint, to every one of JAX's transformations."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array
from jax.custom_derivatives import SymbolicZero
from jax.extend.core import Primitive
from jax.interpreters import ad, batching, mlir


def with_adjoint(
    definition: Callable[[Any], Array],
    solve: Callable[[Any, bool], tuple[Array, Array]],
    pull: Callable[[Any, Any, Array, Array], tuple[Callable[[Any], Any], Any]],
    at: Any,
) -> Array:
    """`definition(at)`, from a faster route. The definition gives forward and higher derivatives.

    Args:
        solve: Gives the result and, if asked, what the adjoint must remember.
        pull: Takes `at`, a like pytree that says which leaves are varied, what was remembered and the
            result's seeds. Gives a JAX function of `at`, and the seeds of that function's results.
    """
    structure: Any
    leaves, structure = jax.tree.flatten(at)

    def linearized(leaves: tuple[Array, ...], changes: tuple[Any, ...]) -> tuple[Array, Array]:
        is_varied = [_is_change(change) for change in changes]
        count = len(leaves)

        def narrowed(function: Callable[[Any], Any], leaves: Any) -> tuple[Callable[..., Any], list[Array]]:
            """The function with only the varied leaves as its argument, and their values."""

            def of_varied(values: list[Array]) -> Any:
                given = iter(values)
                merged = [
                    next(given) if varied else leaf for leaf, varied in zip(leaves, is_varied, strict=True)
                ]
                return function(structure.unflatten(merged))

            return of_varied, [leaf for leaf, varied in zip(leaves, is_varied, strict=True) if varied]

        def forward(*operands: Array) -> Array:
            function, values = narrowed(definition, operands[:count])
            return jax.jvp(function, (values,), (list(operands[count + 1 :]),))[1]

        def by_adjoint(leaves: Any, remembered: Array, seeds: Array) -> list[Array]:
            function, found = pull(
                structure.unflatten(leaves), structure.unflatten(is_varied), remembered, seeds
            )
            return jax.vjp(*narrowed(function, leaves))[1](found)[0]

        def by_definition(leaves: Any, _: Array, seeds: Array) -> list[Array]:
            return jax.vjp(*narrowed(definition, leaves))[1](seeds)[0]

        def backward(seeds: Array, *operands: Array) -> list[Any]:
            found = _derived_as(by_adjoint, by_definition)(operands[:count], operands[count], seeds)
            return [None] * (count + 1) + found

        def remembering(*leaves: Array) -> tuple[Array, Array]:
            return solve(structure.unflatten(leaves), True)

        def defined(*leaves: Array) -> tuple[Array, Array]:
            return definition(structure.unflatten(leaves)), jnp.zeros_like(
                jax.eval_shape(remembering, *leaves)[1]
            )

        result, remembered = _derived_as(remembering, defined)(*leaves)
        changed = [change for change in changes if _is_change(change)]
        if not changed:
            return result, jnp.zeros_like(result)
        rules = {"forward": forward, "backward": backward, "shape": result.shape}
        return result, _tangent.bind(*leaves, remembered, *changed, **rules)

    solved = jax.custom_jvp(lambda *leaves: solve(structure.unflatten(leaves), False)[0])
    solved.defjvp(linearized, symbolic_zeros=True)
    return solved(*map(jnp.asarray, leaves))


def _is_change(change: Any) -> bool:
    return not isinstance(change, SymbolicZero) and change.dtype != jax.dtypes.float0


def _derived_as(function: Callable[..., Any], definition: Callable[..., Any]) -> Callable[..., Any]:
    derived = jax.custom_jvp(function)
    derived.defjvp(partial(jax.jvp, definition))
    return derived


# Like JAX's `linear_call`, but it can be batched, and `forward` is traced only if it is needed.
_tangent = Primitive("wake_tangent")


def _evaluated(*operands: Array, forward: Callable[..., Array], **_: Any) -> Array:
    return forward(*operands)


def _batched(operands: Any, axes: Any, **rules: Any) -> tuple[Array, int]:
    batched = {
        place: jnp.moveaxis(operands[place], axis, 0) for place, axis in enumerate(axes) if axis is not None
    }

    def one(members: dict[int, Array]) -> Array:
        return _tangent.bind(*(members.get(place, each) for place, each in enumerate(operands)), **rules)

    return jax.lax.map(one, batched), 0


def _differentiated(operands: Any, changes: Any, forward: Callable[..., Array], **_: Any) -> Any:
    return jax.jvp(forward, tuple(operands), tuple(map(ad.instantiate_zeros, changes)))


_tangent.def_impl(_evaluated)
_tangent.def_abstract_eval(lambda *_, shape, **__: jax.core.ShapedArray(shape, jnp.float64))
mlir.register_lowering(_tangent, mlir.lower_fun(_evaluated, multiple_results=False))
batching.primitive_batchers[_tangent] = _batched
ad.primitive_jvps[_tangent] = _differentiated
ad.primitive_transposes[_tangent] = lambda seeds, *operands, backward, **_: backward(
    ad.instantiate_zeros(seeds), *operands
)
