"""The kernel as a JAX function. Its adjoint serves reverse mode, and the JAX engine serves forward mode."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.turbine import CubicPower, Curve, ThrustFromPower
from hybrid_mdao.disciplines.wind.wakes.inflow import Inflow, wind_frame
from hybrid_mdao.disciplines.wind.wakes.kernel.centre_line import NODES
from hybrid_mdao.disciplines.wind.wakes.kernel.code import BATCH
from hybrid_mdao.disciplines.wind.wakes.kernel.curves import buckets_of, rows_of
from hybrid_mdao.disciplines.wind.wakes.kernel.derivatives import with_adjoint
from hybrid_mdao.disciplines.wind.wakes.kernel.formula import UnsupportedError
from hybrid_mdao.disciplines.wind.wakes.kernel.loops import Adjoint, Lanes, Sweep
from hybrid_mdao.disciplines.wind.wakes.kernel.probe_loops import COUNTED, PLACE, UNCOUNTED, Probe
from hybrid_mdao.disciplines.wind.wakes.kernel.wake_graph import STATE, NumberedCurve, Task, wake_graph
from hybrid_mdao.disciplines.wind.wakes.kernel.xla_call import registered
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel

# Found by timing. More lanes than the processor has let it overlap their work.
_LANE_COUNTS = (24, 16, 8)
_LEAST_SPEEDS_IN_LANES = 3

_graph_of = cache(wake_graph)


class _Kernel(NamedTuple):
    task: Task
    lanes: Lanes
    arguments: tuple[str, ...]


def kernel_table(
    model: WakeModel,
    fleet: Fleet,
    inflow: Inflow,
    gives_power: bool,
    engine: Callable[[Fleet, Inflow], Array],
) -> Array:
    """The farm's power [MW] by direction and speed, or else the rotor speeds [m/s] with turbines last.

    `engine` gives the same table. UnsupportedError means that it must be used instead.
    """
    directions, speeds = len(inflow.directions), jnp.shape(inflow.speeds)[-1]
    lanes = _lanes_for(speeds)
    fields = {
        "types": fleet.types,
        "speed_up": fleet.speed_up,
        "counted": fleet.counted if gives_power else None,
    }
    names = [name for name, field in fields.items() if field is not None]
    kernel = _kernel_for(model, fleet, inflow, names, lanes, gives_power)
    _compiled_sweep(kernel)  # Any refusal must come now, and not while JAX differentiates.

    def trimmed(result: Array) -> Array:
        result = result if gives_power else result.swapaxes(1, 2)
        return (result.swapaxes(0, 1) if lanes.hold_directions else result)[:directions, :speeds]

    def solve(farm: tuple[Fleet, Inflow], keeps_totals: bool) -> tuple[Array, Array]:
        result, totals = _sweep(kernel, _arguments(kernel, *farm), keeps_totals)
        return trimmed(result), totals

    def pull(farm: tuple[Fleet, Inflow], is_varied: Any, totals: Array, seeds: Array) -> tuple[Any, Any]:
        arguments, varied = _arguments(kernel, *farm), _varied_arguments(kernel, *is_varied)
        (seeds,) = jax.linear_transpose(trimmed, _result_shape(kernel, arguments))(seeds)
        found = _adjoint(kernel, arguments, varied, totals, seeds)
        return lambda farm: [_arguments(kernel, *farm)[name] for name in varied], found

    return with_adjoint(lambda farm: engine(*farm), solve, pull, (fleet, inflow))


def kernel_added_power(model: WakeModel, fleet: Fleet, places: Fleet, inflow: Inflow) -> Array:
    """As `probe.added_power`, without derivatives."""
    table, count = (len(inflow.directions), jnp.shape(inflow.speeds)[-1]), len(fleet.x)

    def joined(name: str, default: Any, *leading: int) -> Array:
        parts = ((getattr(each, name), len(each.x)) for each in (fleet, places))
        filled = [
            jnp.broadcast_to(default if part is None else part, (*leading, size)) for part, size in parts
        ]
        return jnp.concatenate(filled, axis=-1)

    both = fleet._replace(x=joined("x", 0.0), y=joined("y", 0.0), in_use=joined("in_use", True))
    both = both._replace(types=joined("types", 0.0), speed_up=joined("speed_up", 1.0, table[0]))
    names = [
        name
        for name in ("types", "speed_up")
        if any(getattr(each, name) is not None for each in (fleet, places))
    ]
    lanes = Lanes(BATCH, hold_directions=False)
    kernel = _kernel_for(model, both, inflow, [*names, "role"], lanes, gives_power=True, at_hubs=True)
    role = jnp.where(joined("counted", True), COUNTED, UNCOUNTED).at[count:].set(PLACE)
    arguments = _arguments(kernel, both, inflow, role=role)
    weights = joined("relative_frequency", 1.0, *table).swapaxes(1, 2)
    arguments["weights"] = jnp.pad(weights, [(0, 0), (0, 0), (0, -table[1] % BATCH)])
    totals = 1, len(both.x) * len(_graph_of(kernel.task).terms) * BATCH
    result, _ = _call(_compiled_probe(kernel), kernel, [arguments["weights"].shape, totals], arguments)
    return result[:, count:, : table[1]].swapaxes(1, 2)


def _kernel_for(
    model: WakeModel,
    fleet: Fleet,
    inflow: Inflow,
    fields: list[str],
    lanes: Lanes,
    gives_power: bool,
    at_hubs: bool = False,
) -> _Kernel:
    if not all(_is_built_in(curve) for kind in fleet.all_types for curve in (kind.power, kind.thrust)):
        raise UnsupportedError("The kernel does not read a user's own power or thrust function.")
    (shared, curves), names = _shared(fleet, inflow), ("downwind", "crosswind", *fields)
    task = Task(model, jax.tree.structure(shared), names, gives_power, at_hubs)
    tables = (f"{table} {number}" for number in range(len(curves)) for table in ("rows", "buckets"))
    return _Kernel(task, lanes, (*names, *STATE, "shared", *tables))


def _is_built_in(curve: Any) -> bool:
    return _is_built_in(curve.power) if type(curve) is ThrustFromPower else type(curve) in (Curve, CubicPower)


def _lanes_for(speeds: int) -> Lanes:
    if speeds < _LEAST_SPEEDS_IN_LANES:
        return Lanes(BATCH, hold_directions=True)
    return Lanes(min(_LANE_COUNTS, key=lambda count: -speeds % count), hold_directions=False)


def _shared(fleet: Fleet, inflow: Inflow) -> tuple[Any, list[Curve]]:
    """The single numbers that hold for the whole farm, as a pytree; and the tables that it refers to."""
    curves: list[Curve] = []

    def numbered(leaf: Any) -> Any:
        if not isinstance(leaf, Curve):
            return leaf
        curves.append(leaf)
        return NumberedCurve(len(curves) - 1)

    types = jax.tree.map(numbered, fleet.all_types, is_leaf=lambda leaf: isinstance(leaf, Curve))
    return (types, inflow.shear_exponent, inflow.widening), curves


def _arguments(kernel: _Kernel, fleet: Fleet, inflow: Inflow, **other_fields: Array) -> dict[str, Array]:
    """Copies of the last speed or direction fill the lanes."""
    (shared, curves), lanes = _shared(fleet, inflow), kernel.lanes
    downwind, crosswind = wind_frame(*fleet.positions(), jnp.asarray(inflow.directions, dtype=float))
    table = len(inflow.directions), jnp.shape(inflow.speeds)[-1]
    filling = [(0, -table[0] % lanes.width if lanes.hold_directions else 0), (0, 0)]
    arguments = {"shared": jnp.hstack(jax.tree.leaves(shared))}
    for name in kernel.task.fields:
        field: Any = getattr(
            fleet, name, {"downwind": downwind.T, "crosswind": crosswind.T, **other_fields}.get(name)
        )
        arguments[name] = jnp.pad(jnp.broadcast_to(field, downwind.T.shape), filling, mode="edge")
    for name, values in zip(STATE, (inflow.speeds, inflow.turbulence), strict=True):
        values = (
            jnp.broadcast_to(values, table).T if lanes.hold_directions else jnp.broadcast_to(values, table)
        )
        arguments[name] = jnp.pad(values, [(0, 0), (0, -values.shape[1] % lanes.width)], mode="edge")
    for number, curve in enumerate(curves):
        arguments |= {f"rows {number}": rows_of(curve), f"buckets {number}": buckets_of(curve)}
    return {name: jnp.asarray(arguments[name], dtype=float) for name in kernel.arguments}


def _varied_arguments(kernel: _Kernel, fleet: Fleet, inflow: Inflow) -> list[str]:
    """From a fleet and an inflow whose leaves say whether they are varied."""
    shared, curves = _shared(fleet, inflow)
    made_from = {
        **dict.fromkeys(["downwind", "crosswind"], (fleet.x, fleet.y, inflow.directions)),
        **{"speed_up": fleet.speed_up, "free_speed": inflow.speeds, "turbulence": inflow.turbulence},
        **{f"rows {number}": curve for number, curve in enumerate(curves)},
        "shared": shared,
    }
    return [name for name in kernel.arguments if any(jax.tree.leaves(made_from.get(name)))]


@cache
def _compiled_sweep(kernel: _Kernel) -> tuple[str, int]:
    """The name that XLA knows it by, and how many scratch arrays it needs."""
    results = "result", "totals", "scratch"
    loops = Sweep(kernel.task, _graph_of(kernel.task), kernel.lanes, kernel.arguments, results)
    loops.write()
    return registered(loops.code.finish()), loops.scratch_arrays


@cache
def _compiled_adjoint(kernel: _Kernel, varied: tuple[tuple[str, int], ...]) -> tuple[str, int]:
    arguments = *kernel.arguments, "totals", "seeds"
    results = *(f"d_{name}" for name, _ in varied), "total_seeds", "scratch"
    loops = Adjoint(kernel.task, _graph_of(kernel.task), kernel.lanes, arguments, results)
    loops.write(dict(varied))
    return registered(loops.code.finish()), loops.scratch_arrays


@cache
def _compiled_probe(kernel: _Kernel) -> tuple[str, int]:
    arguments, results = (*kernel.arguments, "weights"), ("result", "totals", "scratch")
    loops = Probe(kernel.task, _graph_of(kernel.task), kernel.lanes, arguments, results)
    loops.write()
    return registered(loops.code.finish()), loops.scratch_arrays


def _sweep(kernel: _Kernel, arguments: dict[str, Array], keeps_totals: bool) -> list[Array]:
    turbines, lanes = arguments["downwind"].shape[1], kernel.lanes.width
    groups = arguments["free_speed"].size // lanes if keeps_totals else 1
    totals = groups, turbines * len(_graph_of(kernel.task).terms) * lanes
    return _call(_compiled_sweep(kernel), kernel, [_result_shape(kernel, arguments).shape, totals], arguments)


def _adjoint(
    kernel: _Kernel, arguments: dict[str, Array], varied: list[str], totals: Array, seeds: Array
) -> list[Array]:
    compiled = _compiled_adjoint(kernel, tuple((name, arguments[name].ndim) for name in varied))
    shapes = [*(arguments[name].shape for name in varied), totals.shape[1:]]
    return _call(compiled, kernel, shapes, arguments | {"totals": totals, "seeds": seeds})[:-1]


def _result_shape(kernel: _Kernel, arguments: dict[str, Array]) -> jax.ShapeDtypeStruct:
    rows, columns = arguments["free_speed"].shape
    shape = (rows, columns) if kernel.task.gives_power else (rows, arguments["downwind"].shape[1], columns)
    return _floats(shape)


_floats = partial(jax.ShapeDtypeStruct, dtype=jnp.float64)


def _call(
    compiled: tuple[str, int], kernel: _Kernel, shapes: list[Any], arguments: dict[str, Array]
) -> list[Array]:
    name, scratch_arrays = compiled
    # A vector may be read or written that starts at the last turbine.
    scratch = scratch_arrays, (max(arguments["downwind"].shape[1], NODES) + 1) * kernel.lanes.width
    call = jax.ffi.ffi_call(name, [_floats(shape) for shape in [*shapes, scratch]], vmap_method="sequential")
    return list(call(*arguments.values()))[:-1]
