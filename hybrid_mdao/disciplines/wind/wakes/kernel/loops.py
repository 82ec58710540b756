"""The sweep from the front of a farm to its back, over the pairs near a wake; and its adjoint.

A vector holds several speeds of one direction or, where there are few speeds, several directions of one
speed. Turbines are known by their rank from the front, which in the second case differs from lane to lane.
"""

from collections.abc import Callable, Hashable, Iterator
from math import inf, prod
from typing import Any, NamedTuple

from hybrid_mdao.disciplines.wind.wakes.kernel.centre_line import line_rules
from hybrid_mdao.disciplines.wind.wakes.kernel.code import (
    BATCH,
    FLAG,
    FLOAT,
    INTEGER,
    Code,
    Memory,
    Value,
    Variable,
)
from hybrid_mdao.disciplines.wind.wakes.kernel.curves import CURVE_RULES, CurveTables
from hybrid_mdao.disciplines.wind.wakes.kernel.stages import RULES, Seeds, SeedSums, Stage
from hybrid_mdao.disciplines.wind.wakes.kernel.wake_graph import STATE, Task, WakeGraph
from hybrid_mdao.disciplines.wind.wakes.kernel.xla_call import CallFrame
from hybrid_mdao.disciplines.wind.wakes.pairs import ABREAST, AS_LARGE

RoleTest = Callable[[Value], Value]
"""Chooses receivers by their field "role"."""


class Lanes(NamedTuple):
    """The tables of STATE have the axes (direction, speed), or the reverse if lanes `hold_directions`."""

    width: int
    hold_directions: bool


class Loops:
    """What all kernels share. Their arrays are those that `bridge` lists."""

    most_lanes = 1000
    always_sorts = False

    def __init__(
        self, task: Task, wakes: WakeGraph, lanes: Lanes, arguments: tuple[str, ...], results: tuple[str, ...]
    ) -> None:
        self.task, self.wakes, self.sweep_lanes = task, wakes, lanes.width
        self.lanes = min(lanes.width, self.most_lanes)
        # Where no wake depends on another, the order is free. Lanes of several directions then agree on it.
        self.sorts = self.always_sorts or not task.model.speed_independent
        self.code = code = Code(self.lanes)
        self.frame = frame = CallFrame(code, arguments, results)
        self.turbines, self.scratch_arrays = frame.shape("downwind", 2)[1], 0
        self.rows, self.columns = frame.shape("free_speed", 2)
        self.field_lanes = self.lanes if lanes.hold_directions else 0
        self.stride = self.field_lanes or 1
        self.order, self.ranked, self.near = (self.scratch(INTEGER) for _ in range(3))
        self.keys, self.fields = self.scratch(), {name: self.scratch() for name in task.fields}
        for turbine in code.range(0, self.turbines):
            self.order[turbine] = turbine
        given: dict[Hashable, Any] = {
            ("shared", n): frame["shared"][n] for n in range(task.shared.num_leaves)
        }
        for number in range(sum(name.startswith("rows") for name in arguments)):
            given["rows", number] = CurveTables(frame, number, f"d_rows {number}" in results)
        rules = RULES | CURVE_RULES | line_rules(code, self.scratch)
        self.shared = Stage(code, wakes.graph, rules, given, [*wakes.terms, *wakes.cone, wakes.result])

    def scratch(self, element: Any = FLOAT) -> Memory:
        """A new array with room for a vector for each turbine."""
        self.scratch_arrays += 1
        return self.frame["scratch"].after(
            (self.scratch_arrays - 1) * self.frame.shape("scratch", 2)[1], element
        )

    def groups(self) -> Iterator[None]:
        """For each vector of states, with the turbines in order."""
        code = self.code
        kept_groups, size = self.frame.shape("totals", 2)
        for row in code.range(0, self.rows):
            if not self.field_lanes:
                self._rank(row, 0)
            for column in code.range(0, self.columns, self.lanes):
                self.row, self.column, self.state = row, column, row * self.columns + column
                group = (self.state // self.sweep_lanes).at_most(kept_groups - 1)
                self.totals = self.frame["totals"].after(group * size + self.state % self.sweep_lanes)
                if self.field_lanes:
                    for lane in code.range(0, self.lanes):
                        self._rank(self.column + lane, lane)
                self.reach = self._ranks_that_matter()
                yield

    def _ranks_that_matter(self) -> Value:
        """Neighbours and unused slots behind the farm's last turbine cannot change its power."""
        if not (self.sorts and "counted" in self.fields):
            return self.turbines
        count = Variable(self.code, INTEGER)
        count.value = 0
        for rank in self.code.range(0, self.turbines):
            count.value = (self.field("counted", rank).reduced(Value.at_least) > 0).where(
                rank + 1, count.value
            )
        return count.value

    def _rank(self, direction: Value, lane: Any) -> None:
        start = direction * self.turbines
        if self.sorts:
            self._sort(start)
        for rank in self.code.range(0, self.turbines):
            turbine = self.ranked[rank * self.stride + lane] = self.order[rank]
            for name, values in self.fields.items():
                values[rank * self.stride + lane] = self.frame[name][start + turbine]

    def _sort(self, start: Value) -> None:
        """By insertion, since the order of the direction before is nearly right."""
        code, order, keys, place = self.code, self.order, self.keys.after(1), Variable(self.code, INTEGER)
        keys[-1] = -inf
        for rank in code.range(0, self.turbines):
            turbine, place.value = order[rank], rank
            key = _nan_as_infinite(self.frame["downwind"][start + turbine])
            with code.as_long_as(lambda: keys[place.value - 1] > key):  # noqa: B023
                order[place.value], keys[place.value] = order[place.value - 1], keys[place.value - 1]
                place.value -= 1
            order[place.value], keys[place.value] = turbine, key

    def field(self, name: str, rank: Value) -> Value:
        return self.fields[name].vector(rank * self.stride, self.field_lanes)

    def total_at(self, rank: Value, number: int) -> Value:
        return (rank * len(self.wakes.terms) + number) * self.sweep_lanes

    def result_at(self, rank: Value) -> Value:
        """The place of a turbine's speeds in an array with the axes (row, turbine, column)."""
        turbine = self.ranked.vector(rank * self.stride, self.field_lanes)
        place = (self.row * self.turbines + turbine) * self.columns + self.column
        return place + self.code.counting(self.lanes) if self.field_lanes else place

    def totals_of(self, rank: Value) -> list[Value]:
        return [self.totals.vector(self.total_at(rank, n), self.lanes) for n in range(len(self.wakes.terms))]

    def with_terms(self, receiver: Value, pair: Stage) -> list[Value]:
        """The receiver's totals with one more wake."""
        parts = zip(self.totals_of(receiver), self.wakes.terms, self.wakes.combinations, strict=True)
        return [
            total.at_least(pair[term]) if how == "largest" else total + pair[term]
            for total, term, how in parts
        ]

    def add_terms(self, receiver: Value, pair: Stage) -> None:
        for number, total in enumerate(self.with_terms(receiver, pair)):
            self.totals[self.total_at(receiver, number)] = total

    def source(self, rank: Value, results: list[Any], totals: list[Value] | None = None) -> Stage:
        given: dict[Hashable, Value] = {
            name: self.frame[name].vector(self.state, self.lanes) for name in STATE
        }
        given |= {("source", name): self.field(name, rank) for name in self.fields}
        given |= {("total", number): total for number, total in enumerate(totals or self.totals_of(rank))}
        return self.shared.then(given, results)

    def pairs(
        self, rank: Value, source: Stage, by_role: RoleTest | None = None
    ) -> Iterator[tuple[Value, Stage]]:
        """For each receiver in the source's cone, its rank and the terms."""
        for number in self.code.range(0, self._list_near(rank, source, by_role)):
            receiver = self.near[number]
            given = {("receiver", name): self.field(name, receiver) for name in self.fields}
            yield receiver, source.then(given, self.wakes.terms)

    def _list_near(self, rank: Value, source: Stage, by_role: RoleTest | None) -> Value:
        code, found = self.code, Variable(self.code, INTEGER)
        cone = [_nan_as_infinite(source[part]) for part in self.wakes.cone]
        radius, opening, length = (
            cone if self.field_lanes else (part.reduced(Value.at_least) for part in cone)
        )
        front, axis = self.field("downwind", rank), self.field("crosswind", rank)

        def is_near(start: Value, lanes: int) -> Value:
            gap = self.fields["downwind"].vector(start, lanes) - front
            side = (self.fields["crosswind"].vector(start, lanes) - axis).intrinsic("fabs")
            within = (side < radius + opening * gap) & (gap > ABREAST) & (gap < length)
            return within & by_role(self.fields["role"].vector(start, lanes)) if by_role else within

        found.value, first = 0, rank + 1 if self.sorts else 0
        for other in code.range(first, self.reach, 1 if self.field_lanes else BATCH):
            if self.field_lanes:
                near, count = other, is_near(other * self.lanes, self.lanes).any().converted("zext", INTEGER)
            else:
                exists = code.counting(BATCH) < self.reach - other
                offsets, count = (is_near(other, BATCH) & exists).true_lanes()
                near = other + offsets
            self.near[found.value] = near
            found.value += count
        return found.value

    def clear(self, array: Memory, entries: Any) -> None:
        for index in self.code.range(0, entries):
            array[index] = 0.0


def _nan_as_infinite(value: Value) -> Value:
    return (value < inf).where(value, inf)


class Sweep(Loops):
    """It fills `result`, and `totals` for as many vectors of states as that has room for."""

    def write(self) -> None:
        code, wakes = self.code, self.wakes
        for _ in self.groups():
            self.clear(self.totals, self.total_at(self.turbines, 0))
            for rank in code.range(0, self.reach):
                for receiver, pair in self.pairs(rank, self.source(rank, wakes.terms + wakes.cone)):
                    self.add_terms(receiver, pair)
            self._write_result()

    def _write_result(self) -> None:
        result, power = self.frame["result"], Variable(self.code, FLOAT, self.lanes)
        power.value = 0.0
        for rank in self.code.range(0, self.turbines):
            value = self.source(rank, [self.wakes.result])[self.wakes.result]
            if self.task.gives_power:
                power.value += value
            else:
                result[self.result_at(rank)] = value
        if self.task.gives_power:
            result[self.state] = power.value


class Adjoint(Loops):
    """From the sweep's `totals` and the result's `seeds`, it fills d_NAME for each varied argument."""

    most_lanes = BATCH  # With more, its sums do not fit in the processor's registers.

    def write(self, varied: dict[str, int]) -> None:
        """`varied` has the number of axes of each such argument."""
        code = self.code
        self._total_seeds = self.frame["total_seeds"]
        self._field_seeds = {name: self.scratch() for name in self.fields if name in varied}
        self._varied, self._shared_seeds = self._inputs_of(varied), SeedSums(code)
        for name, axes in varied.items():
            self.clear(self.frame[f"d_{name}"], prod(self.frame.shape(name, axes)))
        for _ in self.groups():
            for seeds in self._field_seeds.values():
                self.clear(seeds, self.turbines * self.lanes)
            # In a wind so strong that all turbines give their rated power, the wakes do not matter.
            with code.when(self._pull_results()):
                self._pull_wakes()
            self._write_field_seeds()
        for node, seed in self.shared.pull(self._shared_seeds.take(), self._varied).items():
            self.frame["d_shared"][node.operands[0][1]] = seed.reduced(Value.__add__)

    def _pull_results(self) -> Value:
        """Gives whether any total has a seed."""
        code, result, has_seed = self.code, self.wakes.result, Variable(self.code, FLAG, self.lanes)
        has_seed.value = False
        for rank in code.range(0, self.turbines):
            places = [self.total_at(rank, number) for number in range(len(self.wakes.terms))]
            for place in places:
                self._total_seeds[place] = code.filled(0.0)
            self._pull_source(rank, self.source(rank, [result]), [(result, self._result_seed(rank))])
            for place in places:
                has_seed.value |= ~self._total_seeds.vector(place, self.lanes).equals(0.0)
        return has_seed.value.any()

    def _pull_wakes(self) -> None:
        for rank in self.code.range(self.reach - 1, -1, -1):
            source, sums = self.source(rank, self.wakes.terms + self.wakes.cone), SeedSums(self.code)
            for receiver, pair in self.pairs(rank, source):
                seeds = pair.pull(self._term_seeds(receiver, pair), self._varied)
                sums.add(self._without_fields(seeds, "receiver", receiver))
            self._pull_source(rank, source, sums.take())

    def _inputs_of(self, varied: dict[str, int]) -> set[Hashable]:
        inputs: set[Hashable] = {("total", number) for number in range(len(self.wakes.terms))}
        inputs |= {name for name in STATE if name in varied}
        inputs |= {(role, name) for role in ("source", "receiver") for name in self._field_seeds}
        inputs |= {("shared", number) for number in range(self.task.shared.num_leaves) if "shared" in varied}
        return inputs | {("rows", int(name.split()[1])) for name in varied if name.startswith("rows")}

    def _result_seed(self, rank: Value) -> Value:
        place = self.state if self.task.gives_power else self.result_at(rank)
        return self.frame["seeds"][place] if place.lanes else self.frame["seeds"].vector(place, self.lanes)

    def _term_seeds(self, receiver: Value, pair: Stage) -> Iterator[tuple[Any, Value]]:
        for number, (term, how) in enumerate(zip(self.wakes.terms, self.wakes.combinations, strict=True)):
            place = self.total_at(receiver, number)
            seed = self._total_seeds.vector(place, self.lanes)
            if how == "largest":
                seed = (pair[term] >= AS_LARGE * self.totals.vector(place, self.lanes)).where(seed, 0.0)
            yield term, seed

    def _pull_source(self, rank: Value, stage: Stage, seeds: list[tuple[Any, Value]]) -> None:
        graph, left = self.wakes.graph, self._without_fields(stage.pull(seeds, self._varied), "source", rank)
        for number in range(len(self.wakes.terms)):
            if (seed := left.pop(graph.input(("total", number)), None)) is not None:
                self._total_seeds.add(self.total_at(rank, number), seed)
        for name in STATE:
            if (seed := left.pop(graph.input(name), None)) is not None:
                self.frame[f"d_{name}"].add(self.state, seed)
        self._shared_seeds.add(left)

    def _without_fields(self, seeds: Seeds, role: str, rank: Value) -> Seeds:
        """The seeds of this turbine's fields go to its sums."""
        for name, sums in self._field_seeds.items():
            if (seed := seeds.pop(self.wakes.graph.input((role, name)), None)) is not None:
                sums.add(rank * self.lanes, seed)
        return seeds

    def _write_field_seeds(self) -> None:
        direction = self.column + self.code.counting(self.lanes) if self.field_lanes else self.row
        for rank in self.code.range(0, self.turbines):
            place = direction * self.turbines + self.ranked.vector(rank * self.stride, self.field_lanes)
            for name, sums in self._field_seeds.items():
                seed = sums.vector(rank * self.lanes, self.lanes)
                self.frame[f"d_{name}"].add(place, seed if self.field_lanes else seed.reduced(Value.__add__))
