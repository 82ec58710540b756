"""The loops of `probe.added_power`, over the pairs near a wake."""

from hybrid_mdao.disciplines.wind.wakes.kernel.code import FLOAT, Value, Variable
from hybrid_mdao.disciplines.wind.wakes.kernel.loops import Loops
from hybrid_mdao.disciplines.wind.wakes.kernel.stages import Stage

PLACE, COUNTED, UNCOUNTED = 1.0, 0.0, -1.0
"""The values of the field "role": a place to try, a turbine whose power is the farm's, and any other."""


class Probe(Loops):
    """It fills `result` for each place. Lanes hold speeds, and `weights` multiplies each power."""

    always_sorts = True

    def write(self) -> None:
        code, powers = self.code, self.scratch()
        for _ in self.groups():
            self.clear(self.totals, self.total_at(self.turbines, 0))
            for rank in code.range(0, self.turbines):
                with code.when(self.field("role", rank) < PLACE):
                    for receiver, pair in self.pairs(
                        rank, self._in_free_wind(rank), lambda role: role > UNCOUNTED
                    ):
                        self.add_terms(receiver, pair)
                powers[rank * self.lanes] = self._power(rank, self.totals_of(rank))
            for rank in code.range(0, self.turbines):
                gain = Variable(code, FLOAT, self.lanes)
                gain.value = powers.vector(rank * self.lanes, self.lanes)
                with code.when(self.field("role", rank).equals(PLACE)):
                    for receiver, pair in self.pairs(
                        rank, self._in_free_wind(rank), lambda role: role.equals(COUNTED)
                    ):
                        before = powers.vector(receiver * self.lanes, self.lanes)
                        gain.value += self._power(receiver, self.with_terms(receiver, pair)) - before
                self.frame["result"][self.result_at(rank)] = gain.value

    def _in_free_wind(self, rank: Value) -> Stage:
        no_wakes = [self.code.filled(0.0)] * len(self.wakes.terms)
        return self.source(rank, self.wakes.terms + self.wakes.cone, no_wakes)

    def _power(self, rank: Value, totals: list[Value]) -> Value:
        power = self.source(rank, [self.wakes.result], totals)[self.wakes.result]
        return power * self.frame["weights"].vector(self.result_at(rank), self.lanes)
