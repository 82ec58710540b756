"""The eddy-viscosity wake's centre line in the kernel. It is marched only as far as a turbine asks."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from hybrid_mdao.disciplines.wind.wakes.eddy_viscosity import DAMPING, next_deficit
from hybrid_mdao.disciplines.wind.wakes.kernel.code import INTEGER, Code, Memory, Value, Variable
from hybrid_mdao.disciplines.wind.wakes.kernel.formula import Graph, Node
from hybrid_mdao.disciplines.wind.wakes.kernel.stages import RULES, Rule, SeedSums, Stage

NODES = len(DAMPING) + 1
_INPUTS = "deficit", "damping", "thrust", "turbulence"


def line_nodes(graph: Graph, _: Any, thrust: Node, start: Node, turbulence: Node, node: Any) -> list[Node]:
    """In place of `eddy_viscosity.centre_line_at`."""
    line = graph.node("line", thrust, start, turbulence)
    return [graph.node("on_line", line, place) for place in (node, graph.node("add", node, 1.0))]


def line_rules(code: Code, scratch: Callable[[], Memory]) -> dict[str, Rule]:
    return {
        "line": Rule(partial(_Line, code, scratch), lambda _, line, *__: line.pull()),
        "on_line": Rule(_Line.at, lambda seed, _, line, node: line.add_seed(node, seed)),
    }


@cache
def _step() -> tuple[Graph, Node]:
    graph = Graph()
    return graph, graph.read(next_deficit, *map(graph.input, _INPUTS))[0]


class _Line:
    def __init__(
        self, code: Code, scratch: Callable[[], Memory], thrust: Value, start: Value, turbulence: Value
    ) -> None:
        self._code, self._deficits, self._seeds = code, scratch(), scratch()
        self._graph, self._next = _step()
        self._fixed = Stage(
            code, self._graph, RULES, {"thrust": thrust, "turbulence": turbulence}, [self._next]
        )
        self._damping = code.table(DAMPING.tolist())
        self._reached, self._last = Variable(code, INTEGER), Variable(code, start.element, code.lanes)
        self._keep(code.value(0, INTEGER), start)

    def at(self, node: Value) -> Value:
        code, index = self._code, node.index(NODES - 1)
        for step in code.range(self._reached.value, index.reduced(Value.at_least)):
            self._keep(step + 1, self._stage(step, self._last.value)[self._next])
        entries = self._entries(index)
        return self._deficits[entries] if index.lanes else self._deficits.vector(entries, code.lanes)

    def add_seed(self, node: Value, seed: Value) -> tuple[Value, None]:
        """The line's own seed only tells the adjoint to visit it."""
        self._seeds.add(self._entries(node.index(NODES - 1)), seed)
        return self._code.filled(0.0), None

    def pull(self) -> tuple[Value, Value, Value]:
        code, graph, sums = self._code, self._graph, SeedSums(self._code)
        varied: set[Any] = {"deficit", "thrust", "turbulence"}
        for step in code.range(self._reached.value - 1, -1, -1):
            stage = self._stage(step, self._deficits.vector(step * code.lanes, code.lanes))
            seeds = stage.pull(
                [(self._next, self._seeds.vector((step + 1) * code.lanes, code.lanes))], varied
            )
            self._seeds.add(step * code.lanes, seeds.pop(graph.input("deficit")))
            sums.add(seeds)
        seeds = self._fixed.pull(sums.take(), varied)
        return (
            seeds[graph.input("thrust")],
            self._seeds.vector(0, code.lanes),
            seeds[graph.input("turbulence")],
        )

    def _stage(self, step: Value, deficit: Value) -> Stage:
        return self._fixed.then({"deficit": deficit, "damping": self._damping[step]}, [self._next])

    def _keep(self, node: Value, deficit: Value) -> None:
        code = self._code
        self._reached.value, self._last.value = node, deficit
        self._deficits[node * code.lanes], self._seeds[node * code.lanes] = (
            code.filled(deficit),
            code.filled(0),
        )

    def _entries(self, index: Value) -> Value:
        return index * self._code.lanes + (self._code.counting(index.lanes) if index.lanes else 0)
