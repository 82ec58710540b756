"""Battery ageing as HyDesign 1.7.0 computes it, for results that must compare with that tool's.

It has next to no calendar ageing, scales all stress by 0.7, and ages faster once 8 % is lost.
"""

from typing import Any, NamedTuple

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.disciplines.operation.ageing import BatteryAgeing
from hybrid_mdao.disciplines.operation.cycles import (
    CALENDAR_STRESS_PER_SECOND,
    count_cycles,
    depth_stress,
    health_after,
    level_stress,
    temperature_stress,
)
from hybrid_mdao.schema.battery import Battery

_STRESS_SCALE = 0.7
_SECOND_REGIME_LOSS = 0.08
_LATER_BATTERIES_LOSS_SHARE = 30 / 31
# Every counted cycle ages the battery here, however shallow, so solver noise must go first.
_NOISE = 1e-4


class Records(NamedTuple):
    """Rainflow records of the whole life, in order of their start."""

    step: np.ndarray
    depth: np.ndarray
    mean: np.ndarray
    weight: np.ndarray


def lifetime_records(level: np.ndarray, years: int) -> Records:
    """All years but the first and the last two count alike, so at most four are counted."""
    size, counted = len(level), min(years, 4)
    series = np.r_[np.tile(level, counted), level[0]]
    start, end, weight = count_cycles(series)
    year, skipped = start // size, years - counted
    second = np.flatnonzero(year == 1)
    index = np.r_[np.arange(len(start)), np.tile(second, skipped)]
    moved_by = np.r_[(year > 1) * skipped, np.repeat(np.arange(1, skipped + 1), len(second))]
    step = start[index] + moved_by * size
    order = np.argsort(step, kind="stable")
    first, last = series[start[index[order]]], series[end[index[order]]]
    return Records(step[order], np.abs(first - last), (first + last) / 2, weight[index[order]])


def hydesign_health(
    level: np.ndarray, step: float, years: int, temperature: float, battery: Battery
) -> tuple[np.ndarray, list[int]]:
    """Health in each step of the life, and the step at which each battery is installed."""
    records = lifetime_records(level, years)
    weight = _STRESS_SCALE * records.weight * level_stress(records.mean) * temperature_stress(temperature)
    by_depth, health = depth_stress(records.depth), np.zeros(len(weight))
    installs, first, allowed_loss = [0], 0, 1 - battery.replacement_health
    while True:
        by_age = CALENDAR_STRESS_PER_SECOND * step * (records.step[first:] - installs[-1])
        health[first:] = 1 - _capacity_loss(np.cumsum(weight[first:] * (by_depth[first:] + by_age)))
        if health[-1] >= battery.replacement_health:
            break
        limit = 1 - allowed_loss * (_LATER_BATTERIES_LOSS_SHARE if len(installs) > 1 else 1)
        first += int(np.argmax(health[first:] < limit))
        if len(installs) == battery.max_batteries:
            health[first:] = 0
            break
        installs.append(int(records.step[first]))
    return np.interp(np.arange(years * len(level)), records.step, health), installs


def _capacity_loss(stress: np.ndarray) -> np.ndarray:
    loss = 1 - health_after(stress)
    switch = int(np.searchsorted(loss, _SECOND_REGIME_LOSS))
    if switch < len(loss):
        second = 1 - (1 - loss[switch:]) * np.exp(loss[switch:] - stress[switch:])
        loss[switch:] = second - second[0] + loss[switch]
    return loss


class HyDesignAgeing(BatteryAgeing):
    """Has the inputs and outputs of XuAgeing, but no derivatives."""

    def setup(self) -> None:
        size, allowed = self.options["axis"].size, self.options["battery"].max_batteries
        self.add_input("state_of_charge", shape=size)
        self.add_input("battery_energy")
        self.add_output("battery_health", shape=(self.options["lifetime"], size))
        self.add_output("battery_ages", shape=allowed)
        self.add_output("battery_installed", shape=allowed)
        self.add_output("battery_life_left")
        self.add_output("n_batteries")

    def compute(self, inputs: Any, outputs: Any) -> None:
        axis, battery, stored = self.options["axis"], self.options["battery"], inputs["state_of_charge"]
        outputs.set_val(0.0)
        if stored.max() <= 0:
            return
        level = np.round(stored / stored.max() / _NOISE) * _NOISE
        health, installs = hydesign_health(
            level, axis.step, self.options["lifetime"], self.options["temperature"], battery
        )
        outputs["battery_health"] = health.reshape(-1, axis.size)
        outputs["battery_ages"][: len(installs)] = np.array(installs) / axis.size
        outputs["battery_installed"][: len(installs)] = 1
        outputs["battery_life_left"] = max(0, 1 - (1 - health[-1]) / (1 - battery.replacement_health))
        outputs["n_batteries"] = len(installs)

    def compute_jacvec_product(self, inputs: Any, d_inputs: Any, d_outputs: Any, mode: str) -> None:
        raise InputError("battery.ageing: hydesign has no derivatives. Use xu, or a driver that needs none.")
