"""A `Curve` as two tables, and how the kernel looks up a speed in them."""

import jax.numpy as jnp
from jax import Array, lax

from hybrid_mdao.disciplines.wind.turbine import Curve
from hybrid_mdao.disciplines.wind.wakes.kernel.code import FLOAT, INTEGER, Value, Variable
from hybrid_mdao.disciplines.wind.wakes.kernel.stages import Rule
from hybrid_mdao.disciplines.wind.wakes.kernel.xla_call import CallFrame

_ROW = 3


def rows_of(curve: Curve) -> Array:
    """For each straight piece its first speed, first value and slope. A level piece lies beyond each end."""
    speeds, values = (jnp.asarray(part, dtype=float) for part in curve[:2])
    starts = (jnp.concatenate([part[:1], part]) for part in (speeds, values))
    return jnp.stack([*starts, jnp.pad(jnp.diff(values) / jnp.diff(speeds), 1)], axis=1)


def buckets_of(curve: Curve) -> Array:
    """For each bucket of speeds, the place of its first row; then the speeds at which a new row starts."""
    return lax.stop_gradient(jnp.vstack([_ROW * (curve.first + 1), curve.inner]))


class CurveTables:
    """Those of one curve in a call."""

    def __init__(self, frame: CallFrame, number: int, is_varied: bool) -> None:
        self._rows, self._buckets = frame[f"rows {number}"], frame[f"buckets {number}"]
        self._seeds = frame[f"d_rows {number}"] if is_varied else None
        self._depth, self._count = frame.shape(f"buckets {number}", 2)
        self._last_row = _ROW * (frame.shape(f"rows {number}", 1)[0] - 1)
        self._lowest, self._highest = self._rows[0], self._rows[self._last_row]
        count = self._count.converted("sitofp", FLOAT)
        self._per_speed, self._last_bucket = count / (self._highest - self._lowest), count - 1

    def row(self, speed: Value) -> Value:
        code, bucket = speed.code, ((speed - self._lowest) * self._per_speed).index(self._last_bucket)
        row = Variable(code, FLOAT, speed.lanes)
        row.value = self._buckets[bucket]
        for level in code.range(1, self._depth):
            row.value += (speed >= self._buckets.after(level * self._count)[bucket]).where(_ROW, 0)
        last = self._last_row.converted("sitofp", FLOAT)
        return (speed < self._lowest).where(0, (speed > self._highest).where(last, row.value)).index(last)

    def entry(self, row: Value, column: Value) -> Value:
        return self._rows.after(column.converted("fptosi", INTEGER))[row]

    def add_seed(self, row: Value, column: Value, seed: Value) -> tuple[None, None, None]:
        if self._seeds:
            self._seeds.after(column.converted("fptosi", INTEGER)).add(row, seed)
        return None, None, None


CURVE_RULES = {
    "row": Rule(CurveTables.row),
    "entry": Rule(CurveTables.entry, lambda seed, _, curve, row, column: curve.add_seed(row, column, seed)),
}
