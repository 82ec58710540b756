"""A farm's power with eddy-viscosity wakes, for searches that need no gradient.

It gives what the engine gives, but reads the centre line from a table and visits only the pairs of turbines
that are near a wake, which XLA cannot do. cases/benchmarks/hybrid_layout.py times both.
"""

from functools import lru_cache
from typing import NamedTuple

import jax
import numpy as np
from numba import uint64

from hybrid_mdao.common.compiled import compiled
from hybrid_mdao.disciplines.wind.turbine import Turbine, evaluated
from hybrid_mdao.disciplines.wind.wakes import eddy_viscosity as model
from hybrid_mdao.disciplines.wind.wakes.eddy_viscosity import (
    DEEPEST,
    END,
    MOST_THRUST,
    MOST_TURBULENCE,
    START,
    STEP,
)

_SPEED_STEP, _TOP_SPEED = 0.005, 100.0
_THRUSTS, _STARTS, _TURBULENCES = 20, 50, 17
_THRUST_STEP, _START_STEP = 1 / _THRUSTS, 1 / _STARTS
_SIDE_STEP, _SIDES, _NARROWNESS_STEP, _NARROWNESSES = 0.01, 400, 0.04, 26
_DISTANCES = round((END - START) / STEP) + 1
# So many widths from its axis, a wake has less than a thousandth of its centre deficit.
_WIDTHS_SEEN = 1.45
_ABREAST = 1e-9

_own_deficit, _width_squared, _stirred_squared = (
    compiled(inline="always")(function)
    for function in (model.own_deficit, model.width_squared, model.stirred_squared)
)


class WakeTables(NamedTuple):
    ambient: float
    turbulence_step: float
    recovery: np.ndarray
    """The rise of thrust / deficit, which is close to linear, by thrust, start, turbulence and distance."""
    rotor_mean: np.ndarray
    """By 1 / width, and by the distance to the side in widths."""
    seen_within: np.ndarray
    """How far to the side a wake is felt, by whole diameters downwind."""


@lru_cache(maxsize=4)
def _wake_tables(ambient: float) -> WakeTables:
    step = max(MOST_TURBULENCE - ambient, 1) / (_TURBULENCES - 1)
    thrust = _THRUST_STEP * np.arange(1, _THRUSTS + 1)[:, None, None]
    start = np.maximum(_START_STEP * np.arange(_STARTS), _START_STEP / 10)[:, None]
    turbulence = min(ambient, MOST_TURBULENCE) + step * np.arange(_TURBULENCES)
    line = np.asarray(model.centre_line(thrust, start, turbulence))
    recovery = np.ascontiguousarray(np.moveaxis(thrust * (1 / line - 1 / start), 0, -1), dtype=np.float32)
    widths = 1 / np.maximum(_NARROWNESS_STEP * np.arange(_NARROWNESSES), 1e-6)[:, None]
    means = np.asarray(jax.jit(model.rotor_mean)(_SIDE_STEP * np.arange(_SIDES) * widths, widths))
    # That of a turbine at high thrust in another's wake.
    wide = np.sqrt(model.width_squared(thrust[15, 0, 0], line[:, 15, 30, 1]))
    width = np.interp(np.arange(1, END + 2), START + STEP * np.arange(len(wide)), np.maximum(wide, 1))
    return WakeTables(
        ambient, step, recovery.ravel(), means.ravel(), np.r_[0.5 + _WIDTHS_SEEN * width[: int(END)], -1.0]
    )


class SparseEddyFarm:
    """One kind of turbine in air of one ambient turbulence intensity."""

    def __init__(self, turbine: Turbine, turbulence: float) -> None:
        speeds = np.arange(0, _TOP_SPEED, _SPEED_STEP)
        self._curves = np.column_stack(
            [evaluated(curve, speeds) for curve in (turbine.power, turbine.thrust)]
        )
        self._diameter, self._tables = float(turbine.rotor_diameter), _wake_tables(100.0 * turbulence)

    def power(self, points: np.ndarray, directions: np.ndarray, speeds: np.ndarray) -> np.ndarray:
        """[MW] for `speeds` [m/s], which have a row for each direction. It is fastest if those are sorted."""
        x, y = np.ascontiguousarray(points / self._diameter)
        return _farm_power(
            x, y, np.radians(directions), np.ascontiguousarray(speeds), self._curves, *self._tables
        )


@compiled(inline="always")
def _cell(place: float, nodes: int) -> tuple[int, float]:
    held = min(max(place, 0.0), nodes - 1.000001)
    return int(held), held - int(held)


@compiled(fastmath=True)
def _farm_power(
    x: np.ndarray,
    y: np.ndarray,
    angles: np.ndarray,
    speeds: np.ndarray,
    curves: np.ndarray,
    ambient: float,
    turbulence_step: float,
    recovery: np.ndarray,
    rotor_mean: np.ndarray,
    seen_within: np.ndarray,
) -> np.ndarray:
    """The tables are flat and their indices unsigned, which spares a check for wrapping on each look-up."""
    count, columns = len(x), speeds.shape[1]
    power, order, behind = np.zeros(speeds.shape), np.arange(count), np.zeros(count + 1, np.uint64)
    downwind, crosswind = np.empty(count), np.empty(count)
    nodes, shares, sides, logs = np.zeros(count, np.int64), np.empty(count), np.empty(count), np.empty(count)
    deficits, turbulences = np.empty((columns, count)), np.empty((columns, count))
    for row in range(len(angles)):
        _sort_downwind(x, y, angles[row], order, downwind, crosswind)
        deficits.fill(0.0)
        turbulences.fill(ambient)
        for source in range(count):
            found, front, axis = 0, downwind[source], crosswind[source]
            for index in range(source + 1, count):
                other = behind[uint64(found)] = uint64(index)
                gap = downwind[other] - front
                found += (abs(crosswind[other] - axis) < seen_within[uint64(int(min(gap, END)))]) & (
                    gap > _ABREAST
                )
            for n in range(found):
                gap, sides[n] = downwind[behind[n]] - front, abs(crosswind[behind[n]] - axis)
                nodes[n], shares[n] = _cell((gap - START) / STEP, _DISTANCES)
                logs[n] = np.log(gap) if gap < 13 else 3.0  # Farther off, no turbulence is added.
            for column in range(columns):
                inflow = 1 - deficits[column, source]
                at, share = _cell(speeds[row, column] * inflow / _SPEED_STEP, len(curves))
                power[row, column] += curves[at, 0] + share * (curves[at + 1, 0] - curves[at, 0])
                thrust = min(curves[at, 1] + share * (curves[at + 1, 1] - curves[at, 1]), MOST_THRUST)
                turbulence = min(turbulences[column, source], MOST_TURBULENCE)
                own = _own_deficit(thrust, turbulence)
                if own <= 0 or not found:
                    continue
                start = min(1 - inflow * (1 - own), DEEPEST)
                i, u = _cell(thrust / _THRUST_STEP - 1, _THRUSTS)
                j, v = _cell(start / _START_STEP, _STARTS)
                k, w = _cell((turbulence - ambient) / turbulence_step, _TURBULENCES)
                corner = ((i * _STARTS + j) * _TURBULENCES + k) * _DISTANCES
                for n in range(found):
                    before = after = thrust / start
                    for a in range(2):
                        for b in range(2):
                            for c in range(2):
                                part = (u if a else 1 - u) * (v if b else 1 - v) * (w if c else 1 - w)
                                at = corner + nodes[n] + ((a * _STARTS + b) * _TURBULENCES + c) * _DISTANCES
                                before += part * recovery[uint64(at)]
                                after += part * recovery[uint64(at + 1)]
                    centre = thrust * (after + shares[n] * (before - after)) / (before * after)
                    width = max(np.sqrt(_width_squared(thrust, centre)), 1.0)
                    p, s = _cell(1 / width / _NARROWNESS_STEP, _NARROWNESSES)
                    q, t = _cell(sides[n] / width / _SIDE_STEP, _SIDES)
                    deficit = 0.0
                    for a in range(2):
                        for b in range(2):
                            part = (s if a else 1 - s) * (t if b else 1 - t)
                            deficit += centre * part * rotor_mean[uint64((p + a) * _SIDES + q + b)]
                    within = np.sqrt(_stirred_squared(thrust, logs[n], ambient)) / (1 - deficit)
                    felt = ambient + min(max(width + 0.5 - sides[n], 0.0), 1.0) * (within - ambient)
                    deficits[column, behind[n]] = max(deficits[column, behind[n]], deficit)
                    turbulences[column, behind[n]] = max(turbulences[column, behind[n]], felt)
    return power


@compiled()
def _sort_downwind(
    x: np.ndarray, y: np.ndarray, angle: float, order: np.ndarray, downwind: np.ndarray, crosswind: np.ndarray
) -> None:
    """By insertion, since the order of the direction before is nearly right."""
    sin, cos = np.sin(angle), np.cos(angle)
    for n in range(len(x)):
        turbine, place = order[n], n
        along = -x[turbine] * sin - y[turbine] * cos
        while place and downwind[place - 1] > along:
            order[place], downwind[place] = order[place - 1], downwind[place - 1]
            place -= 1
        order[place], downwind[place] = turbine, along
    for n in range(len(x)):
        crosswind[n] = x[order[n]] * cos - y[order[n]] * sin
