"""A JAX function of a few numbers, read into a graph of operations on single numbers."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import jax
import numpy as np
from jax.extend.core import Literal

_SAME_NAME = {"add", "sub", "mul", "neg", "abs", "max", "min", "sqrt", "exp", "log", "erf", "floor"}
_FLAGS = {"lt", "le", "gt", "ge", "eq", "ne", "and", "or", "not"}
_REDUCTIONS = {"reduce_sum": "add", "reduce_min": "min", "reduce_max": "max"}


class UnsupportedError(Exception):
    """The kernel cannot do this, so the JAX engine must."""


@dataclass(frozen=True, eq=False, repr=False)
class Node:
    """An input, or an operation on nodes and constants."""

    operation: str
    operands: tuple[Any, ...]
    inputs: frozenset[Hashable]
    """The names of all inputs that it depends on."""


class Graph:
    """Holds each distinct operation once, after its operands.

    Args:
        special: By the name of a primitive or of a jitted function, what adds its nodes to a graph.
    """

    def __init__(self, special: dict[str, Callable[..., Any]] | None = None) -> None:
        self._nodes: dict[Hashable, Node] = {}
        self._special = special or {}

    def __len__(self) -> int:
        return len(self._nodes)

    def input(self, name: Hashable) -> Node:
        return self._nodes.setdefault(("input", name), Node("input", (name,), frozenset([name])))

    def node(self, operation: str, *operands: Any) -> Any:
        """The node, or something simpler with its value."""
        if operation in ("add", "mul", "max", "min") and not isinstance(operands[0], Node):
            operands = operands[::-1]
        if (operation, operands[-1]) in (("add", 0), ("sub", 0), ("mul", 1)):
            return operands[0]
        if (operation, operands[-1]) in (("mul", 0), ("log", 1)):
            return 0.0
        if (operation, operands[-1]) in (("exp", 0), ("reciprocal", 1)):
            return 1.0
        inputs = frozenset().union(*(each.inputs for each in operands if isinstance(each, Node)))
        return self._nodes.setdefault((operation, *operands), Node(operation, operands, inputs))

    def needed_for(self, results: Iterable[Any]) -> list[Node]:
        needed = set(results)
        for node in reversed(self._nodes.values()):
            if node in needed:
                needed.update(node.operands)
        return [node for node in self._nodes.values() if node in needed]

    def read(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """The function's results as lists of nodes. The arguments are pytrees of nodes."""
        traced, shapes = jax.make_jaxpr(function, return_shape=True)(*jax.tree.map(lambda _: 0.0, arguments))
        results = self._run(traced, *jax.tree.leaves(arguments))
        return jax.tree.unflatten(jax.tree.structure(shapes), [list(each.flat) for each in results])

    def _run(self, closed: Any, *arguments: Any) -> list[np.ndarray]:
        jaxpr = closed.jaxpr
        values = dict(zip([*jaxpr.constvars, *jaxpr.invars], [*closed.consts, *arguments], strict=True))

        def value_of(variable: Any) -> np.ndarray:
            value = variable.val if isinstance(variable, Literal) else values[variable]
            return np.asarray(value).astype(object).reshape(variable.aval.shape)

        for equation in jaxpr.eqns:
            results = self._apply(equation.primitive.name, equation.params, *map(value_of, equation.invars))
            values.update(
                zip(equation.outvars, results if len(equation.outvars) > 1 else [results], strict=True)
            )
        return [value_of(variable) for variable in jaxpr.outvars]

    def _apply(self, name: str, settings: dict[str, Any], *arrays: np.ndarray) -> Any:
        def each(operation: str, *operands: Any) -> Any:
            return np.frompyfunc(partial(self.node, operation), len(operands), 1)(*operands)

        if special := self._special.get(settings.get("name", name)):
            return special(self, settings, *(array.item() for array in arrays))
        if name in _SAME_NAME | _FLAGS:
            return each(name, *arrays)
        first = arrays[0] if arrays else np.empty(0)
        match name:
            case "jit" | "custom_jvp_call":
                results = self._run(settings.get("jaxpr") or settings["call_jaxpr"], *arrays)
                return results if len(results) > 1 else results[0]
            case "div":  # Divisions are slow, and one reciprocal often serves several.
                return each("mul", first, each("reciprocal", arrays[1]))
            case "square" | "integer_pow" if settings.get("y", 2) > 0:
                return reduce(partial(each, "mul"), [first] * settings.get("y", 2))
            case "pow":
                return each("exp", each("mul", each("log", first), arrays[1]))
            case "log1p":
                return each("log", each("add", first, 1.0))
            case "select_n" if len(arrays) == 3:
                return each("where", first, arrays[2], arrays[1])
            case "convert_element_type" if settings["new_dtype"] == np.float64:
                is_flag = getattr(first.flat[0], "operation", None) in _FLAGS
                return each("where", first, 1.0, 0.0) if is_flag else first
            case "broadcast_in_dim":
                new_axes = set(range(len(settings["shape"]))) - set(settings["broadcast_dimensions"])
                return np.broadcast_to(np.expand_dims(first, tuple(new_axes)), settings["shape"])
            case "reshape" if settings["dimensions"] is None:
                return first.reshape(settings["new_sizes"])
            case "stack":
                return np.stack(arrays, settings["axis"])
            case "concatenate":
                return np.concatenate(arrays, settings["dimension"])
            case "transpose":
                return first.transpose(settings["permutation"])
            case _ if name in _REDUCTIONS:
                axes = settings["axes"]
                leading = np.moveaxis(first, axes, range(len(axes)))
                return reduce(
                    partial(each, _REDUCTIONS[name]), leading.reshape(-1, *leading.shape[len(axes) :])
                )
        raise UnsupportedError(f"The kernel has no instruction for JAX's {name}.")
