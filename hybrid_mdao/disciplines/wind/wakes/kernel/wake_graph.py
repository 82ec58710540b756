"""What the kernel computes for one turbine and for one pair, read from the engine's own functions."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.extend.core import Primitive

from hybrid_mdao.disciplines.wind.fleet import by_type
from hybrid_mdao.disciplines.wind.wakes.inflow import Inflow, setting_of
from hybrid_mdao.disciplines.wind.wakes.kernel.centre_line import line_nodes
from hybrid_mdao.disciplines.wind.wakes.kernel.formula import Graph, Node, UnsupportedError
from hybrid_mdao.disciplines.wind.wakes.model import Combination, WakeModel
from hybrid_mdao.disciplines.wind.wakes.pairs import (
    Rotors,
    combinations,
    cone_of,
    effects,
    rotor_speed,
    source_of,
)

STATE = "free_speed", "turbulence"
"""The inputs that differ by direction and speed."""
# The formulas are written out for each rotor point, and more would take too long to compile.
_MOST_POINTS = 50

_look_up = Primitive("look_up")
_look_up.def_abstract_eval(lambda speed, curve: speed)


@jax.tree_util.register_static
@dataclass(frozen=True)
class NumberedCurve:
    """Stands for a `Curve`, whose table the kernel is given under this number."""

    number: int

    def __call__(self, speed: Array) -> Array:
        return _look_up.bind(speed, curve=self.number)


class Task(NamedTuple):
    """All that a graph depends on. It has no sizes, so one kernel serves farms of every size."""

    model: WakeModel
    shared: Any
    """The tree structure of the turbine types, the shear exponent and the widening."""
    fields: tuple[str, ...]
    """The inputs that differ by direction and turbine."""
    gives_power: bool
    """The result is the farm's power, and not the speed at each rotor."""
    at_hubs: bool = False
    """A rotor samples the wind at its hub alone, whatever the model's rotor points."""


class WakeGraph(NamedTuple):
    """Its inputs are STATE, ("shared", number), ("rows", curve), ("total", number), and for each of the
    task's fields ("source", field) and ("receiver", field).
    """

    graph: Graph
    terms: list[Node]
    """What the source adds to each total of the receiver."""
    combinations: list[Combination]
    cone: list[Node]
    """As `model.Cone`, for the receiver's hub."""
    result: Node
    """The source's power or speed."""


def wake_graph(task: Task) -> WakeGraph:
    model, graph = task.model, Graph({_look_up.name: _curve_nodes, "centre_line_at": line_nodes})
    points = 1 if task.at_hubs else len(model.rotor_points()[0])
    if points > _MOST_POINTS:
        raise UnsupportedError(f"The kernel takes at most {_MOST_POINTS} rotor points.")
    adds_turbulence = type(model).added_turbulence is not WakeModel.added_turbulence
    counts = [1 if model.deficit_combination == "linear" else points] + [1] * adds_turbulence
    # The engine's axes, since some formulas choose by them.
    shape = (1, -1, 1, 1) if points > 1 else (1, -1, 1)

    def one_pair(shared: Any, state: Any, totals: Any, *turbines: dict[str, Array]) -> tuple[Any, ...]:
        types, shear_exponent, widening = shared
        inflow = Inflow(np.zeros(1), state[0].reshape(1), state[1], shear_exponent, widening)
        setting = setting_of(model, types, inflow)
        setting = setting.at_hubs() if task.at_hubs else setting
        own, other = jax.tree.map(lambda value: value.reshape(shape), turbines)
        rotor, receiver = (Rotors(each.get("types"), each.get("speed_up")) for each in (own, other))
        totals = tuple(jnp.stack(entries).reshape(shape) for entries in totals)
        source = source_of(model, setting, totals, rotor)
        offsets = (other[name] - own[name] for name in ("downwind", "crosswind"))
        result = rotor_speed(model, setting, totals, rotor)
        if task.gives_power:
            result = by_type(rotor.types, [turbine.power(result) for turbine in types])
            result = jnp.where(own["counted"] > 0, result, 0.0) if "counted" in own else result
        return effects(model, setting, source, receiver, *offsets), cone_of(model, setting, source), result

    numbers = iter(range(sum(counts)))
    terms, cone, result = graph.read(
        one_pair,
        task.shared.unflatten(graph.input(("shared", number)) for number in range(task.shared.num_leaves)),
        [graph.input(name) for name in STATE],
        [[graph.input(("total", next(numbers))) for _ in range(count)] for count in counts],
        *({name: graph.input((role, name)) for name in task.fields} for role in ("source", "receiver")),
    )
    how = [each for each, count in zip(combinations(model), counts, strict=False) for _ in range(count)]
    return WakeGraph(
        graph, [term for part in terms for term in part], how, [part[0] for part in cone], result[0]
    )


def _curve_nodes(graph: Graph, settings: dict[str, Any], speed: Node) -> Node:
    """A straight piece of a curve is a row of the speed where it starts, the value there and the slope."""
    table = graph.input(("rows", settings["curve"]))
    row = graph.node("row", table, speed)
    start, value, slope = (graph.node("entry", table, row, float(column)) for column in range(3))
    return graph.node("add", value, graph.node("mul", slope, graph.node("sub", speed, start)))
