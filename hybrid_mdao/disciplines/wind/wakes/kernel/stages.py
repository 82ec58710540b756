"""Writing the instructions of a graph, each outside every loop that does not change it; and their adjoint."""

import operator
from collections.abc import Callable, Hashable, Iterable, Mapping
from math import pi, sqrt
from typing import Any, NamedTuple

from hybrid_mdao.disciplines.wind.wakes.kernel.code import FLOAT, Code, Value, Variable
from hybrid_mdao.disciplines.wind.wakes.kernel.formula import Graph, Node
from hybrid_mdao.disciplines.wind.wakes.kernel.functions import error_function, exponential, logarithm

Seeds = dict[Node, Value]
"""The derivative of the final result by each node."""


class Rule(NamedTuple):
    write: Callable[..., Any]
    """The result, from the operands."""
    pull: Callable[..., tuple[Any, ...]] | None = None
    """The operands' seeds, from the result's seed, the result and the operands. None if it is level."""


def _to_either(first: Value, seed: Value) -> tuple[Value, Value]:
    return first.where(seed, 0.0), first.where(0.0, seed)


RULES = {
    "add": Rule(operator.add, lambda seed, *_: (seed, seed)),
    "sub": Rule(operator.sub, lambda seed, *_: (seed, -seed)),
    "mul": Rule(operator.mul, lambda seed, _, a, b: (seed * b, seed * a)),
    "neg": Rule(operator.neg, lambda seed, *_: (-seed,)),
    "reciprocal": Rule(lambda a: 1 / a, lambda seed, result, _: (seed * -result * result,)),
    "sqrt": Rule(lambda a: a.intrinsic("sqrt"), lambda seed, result, _: (seed * (0.5 / result),)),
    "exp": Rule(exponential, lambda seed, result, _: (seed * result,)),
    "log": Rule(logarithm, lambda seed, _, a: (seed * (1 / a),)),
    "erf": Rule(error_function, lambda seed, _, a: (seed * (2 / sqrt(pi) * exponential(-a * a)),)),
    "abs": Rule(lambda a: a.intrinsic("fabs"), lambda seed, _, a: ((a < 0).where(-seed, seed),)),
    "max": Rule(Value.at_least, lambda seed, _, a, b: _to_either(a >= b, seed)),
    "min": Rule(Value.at_most, lambda seed, _, a, b: _to_either(a <= b, seed)),
    "where": Rule(Value.where, lambda seed, _, flag, *__: (None, *_to_either(flag, seed))),
    "floor": Rule(lambda a: a.intrinsic("floor")),
    "eq": Rule(Value.equals),
    "ne": Rule(lambda a, b: ~a.equals(b)),
    "and": Rule(operator.and_),
    "or": Rule(operator.or_),
    "not": Rule(operator.invert),
    **{name: Rule(getattr(operator, name)) for name in ("lt", "le", "gt", "ge")},
}


class Stage:
    """Writes what the `results` need and the inputs known so far allow. `then` goes on with more inputs."""

    def __init__(
        self,
        code: Code,
        graph: Graph,
        rules: Mapping[str, Rule],
        given: Mapping[Any, Any],
        results: Iterable[Any],
        earlier: Mapping[Node, Any] | None = None,
    ) -> None:
        self._code, self._graph, self._rules = code, graph, rules
        self._values = {**(earlier or {}), **{graph.input(name): value for name, value in given.items()}}
        known = {node.operands[0] for node in self._values if node.operation == "input"}
        needed = graph.needed_for(results)
        self._written = [node for node in needed if node not in self._values and node.inputs <= known]
        for node in self._written:
            self._values[node] = rules[node.operation].write(*map(self.__getitem__, node.operands))

    def __getitem__(self, node: Any) -> Any:
        return self._values[node] if isinstance(node, Node) else self._code.value(node)

    def then(self, given: Mapping[Any, Any], results: Iterable[Any]) -> "Stage":
        return Stage(self._code, self._graph, self._rules, given, results, self._values)

    def pull(self, seeds: Iterable[tuple[Any, Value]], varied: set[Hashable]) -> Seeds:
        """Carry seeds back through this stage, to the `varied` inputs and to earlier stages."""
        found: Seeds = {}

        def add(pairs: Iterable[tuple[Any, Any]]) -> None:
            for node, seed in pairs:
                if isinstance(node, Node) and seed is not None and node.inputs & varied:
                    found[node] = found[node] + seed if node in found else seed

        add(seeds)
        for node in reversed(self._written):
            seed, pull = found.pop(node, None), self._rules[node.operation].pull
            if seed is not None and pull:
                shares = pull(seed, self[node], *map(self.__getitem__, node.operands))
                add(zip(node.operands, shares, strict=True))
        return found


class SeedSums:
    """Seeds that add up over a loop."""

    def __init__(self, code: Code) -> None:
        self._code, self._sums = code, dict[Node, Variable]()

    def add(self, seeds: Seeds) -> None:
        for node, seed in seeds.items():
            if node not in self._sums:
                self._sums[node] = Variable(self._code, FLOAT, self._code.lanes)
            self._sums[node].value += seed

    def take(self) -> list[tuple[Node, Value]]:
        """After the loop. The sums are then zero for its next run."""
        taken = [(node, total.value) for node, total in self._sums.items()]
        for total in self._sums.values():
            total.value = 0.0
        return taken
