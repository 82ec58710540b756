"""Rainflow cycles of the state of charge, and the stress they put on a lithium-ion cell (Xu et al., 2016)."""

from typing import NamedTuple, TypeVar

import numpy as np
import rainflow
from jax import Array

Values = TypeVar("Values", np.ndarray, Array)

CALENDAR_STRESS_PER_SECOND = 4.14e-10
_REFERENCE_TEMPERATURE = 293.15


class Cycles(NamedTuple):
    """The steps at which each cycle starts and turns, and whether it counts as 1 or as a half."""

    start: np.ndarray
    end: np.ndarray
    weight: np.ndarray


def count_cycles(series: np.ndarray) -> Cycles:
    """ASTM E1049 counting. Only the turning points go to the library, which steps through them in Python."""
    moves = np.flatnonzero(np.diff(series))
    rising = series[moves + 1] > series[moves]
    turns = np.r_[0, moves[1:][rising[1:] != rising[:-1]], len(series) - 1]
    # The library needs three points; a repeat of the last changes nothing else.
    turns = np.r_[turns, turns[-1]]
    found = np.array([cycle[2:] for cycle in rainflow.extract_cycles(series[turns].tolist())]).reshape(-1, 3)
    return Cycles(turns[found[:, 1].astype(int)], turns[found[:, 2].astype(int)], found[:, 0])


def depth_stress(depth: Values) -> Values:
    return depth**0.501 / (1.4e5 - 1.23e5 * depth**0.501)


def level_stress(mean_level: Values) -> Values:
    return _exp(1.04 * (mean_level - 0.5))


def temperature_stress(celsius: float) -> float:
    """Faster ageing above 20 degC. The fit does not hold in the cold, so no credit is given for it."""
    kelvin = max(celsius + 273.15, _REFERENCE_TEMPERATURE)
    return float(np.exp(0.0693 * (kelvin - _REFERENCE_TEMPERATURE) * _REFERENCE_TEMPERATURE / kelvin))


def health_after(stress: Values) -> Values:
    """Share of capacity left: a quick early loss as the electrolyte film forms, then a slow one."""
    return 0.0575 * _exp(-121 * stress) + 0.9425 * _exp(-stress)


def _exp(values: Values) -> Values:
    return values.__array_namespace__().exp(values)
