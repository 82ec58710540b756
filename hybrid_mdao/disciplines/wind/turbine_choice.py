"""The turbine that a case describes."""

from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.speed_table import SpeedTable
from hybrid_mdao.disciplines.wind.generic_turbine import CUT_OUT, SPEEDS, generic_curves
from hybrid_mdao.disciplines.wind.turbine import (
    CubicPower,
    Curve,
    ThrustFromPower,
    Turbine,
    evaluated,
    tabulated,
)
from hybrid_mdao.schema.turbine import TurbineSpec

_STEP = 1e-6


def make_turbine(
    spec: TurbineSpec,
    power_table: SpeedTable | None,
    thrust_table: SpeedTable | None,
    idle_thrust: float = 0.0,
) -> Turbine:
    """From a turbine's keys and their tables. Thrust that is not given follows from the power.

    There is no power below cut-in, from cut-out on or above the rating. A table that begins with power has
    its cut-in there.
    """
    assert spec.rotor_diameter and spec.hub_height
    cut_in = None
    if spec.thrust_coefficient is not None:
        thrust_table = SpeedTable(np.array([0.0, 100.0]), np.full(2, spec.thrust_coefficient))
    if power_table is not None:
        cut_in = max(spec.cut_in or 0.0, power_table.speeds[0] if power_table.values[0] else 0.0)
        power_table = _capped(power_table, spec.rated_power)
        running = power_table.speeds[power_table.values > 0]
        if (
            not len(running)
            or cut_in >= min(running[-1], spec.cut_out or np.inf)
            or running[0] >= (spec.cut_out or np.inf)
        ):
            raise InputError("A turbine's curve has no power between its cut_in and cut_out. Check both.")
    elif spec.rated_speed is None and not spec.efficiency:
        power_table, generic_thrust = _generic(spec.rated_power or 0.0, spec.rotor_diameter)
        thrust_table = thrust_table or generic_thrust
    power = _running(power_table, cut_in, spec.cut_out, 0.0) if power_table else _cubic(spec)
    if thrust_table is None:
        return Turbine(
            spec.rotor_diameter, spec.hub_height, power, ThrustFromPower(power, spec.rotor_diameter)
        )
    return Turbine(
        spec.rotor_diameter, spec.hub_height, power, _running(thrust_table, cut_in, spec.cut_out, idle_thrust)
    )


def rated_power(turbine: Turbine) -> float:
    """[MW]."""
    return float(turbine_table(turbine)["power"].max())


def top_speed(turbine: Turbine) -> float:
    """The highest speed [m/s] at which the turbine is known to run."""
    if isinstance(turbine.power, Curve):
        return float(turbine.power.speeds[np.asarray(turbine.power.values) > 0][-1].round(3))
    return float(getattr(turbine.power, "cut_out", CUT_OUT))


def _cubic(spec: TurbineSpec) -> CubicPower:
    if not spec.efficiency:
        return CubicPower(spec.rated_power, spec.cut_in, spec.rated_speed, spec.cut_out)
    rated_speed = spec.efficient_up_to
    return CubicPower(
        spec.megawatts_per_cubed_speed * rated_speed**3, spec.cut_in, rated_speed, spec.cut_out, 0.0
    )


def _generic(rating: float, diameter: float) -> tuple[SpeedTable, SpeedTable]:
    specific_power = 4e6 * rating / (np.pi * diameter**2)
    if not 50 <= specific_power <= 1000:
        raise InputError(
            f"wind.turbine: {rating:g} MW on a rotor of {diameter:g} m is {specific_power:.0f} W/m2, "
            "and a generic turbine has 50 to 1000. Check both values, or give a curve."
        )
    power, thrust = map(np.asarray, generic_curves(specific_power))
    return SpeedTable(SPEEDS, rating * power), SpeedTable(SPEEDS, thrust)


def _capped(table: SpeedTable, rating: float | None) -> SpeedTable:
    """With a node wherever the curve crosses the rating."""
    if rating is None or table.values.max() <= rating:
        return table
    if table.values.max() > 100 * rating and table.values[table.values > 0][0] > rating:
        raise InputError(f"A turbine's rated_power, {rating:g} MW, is far below its curve. Check its unit.")
    excess = table.values - rating
    before = np.flatnonzero(excess[:-1] * excess[1:] < 0)
    crossings = (
        table.speeds[before] - excess[before] * np.diff(table.speeds)[before] / np.diff(excess)[before]
    )
    speeds = np.union1d(table.speeds, crossings)
    return SpeedTable(speeds, np.minimum(np.interp(speeds, table.speeds, table.values), rating))


def _running(table: SpeedTable, cut_in: float | None, cut_out: float | None, at_standstill: float) -> Curve:
    speeds = table.speeds
    if cut_in:
        speeds = np.r_[cut_in - _STEP, cut_in, speeds[speeds > cut_in]]
    if cut_out:
        # A flat interval follows the step, because the end of so steep a line is not exactly zero.
        speeds = np.r_[speeds[speeds < cut_out - _STEP], cut_out - _STEP, cut_out, cut_out + 1]
    stands_still = (speeds < (cut_in or 0.0)) | (speeds >= (cut_out or np.inf))
    return tabulated(
        speeds, np.where(stands_still, at_standstill, np.interp(speeds, table.speeds, table.values))
    )


def curve_nodes(turbine: Turbine, step: float, with_thrust: bool = True) -> np.ndarray:
    """Speeds [m/s] between which the curves are straight. A formula is sampled every `step` [m/s]."""
    top, curves = top_speed(turbine), (turbine.power, turbine.thrust) if with_thrust else (turbine.power,)
    nodes = [curve.speeds for curve in curves if isinstance(curve, Curve)]
    if len(nodes) < len(curves):
        nodes.append(np.arange(0, top, step).round(2))
    if isinstance(power := turbine.power, CubicPower):
        nodes.append([max(power.cut_in - _STEP, 0), power.cut_in, power.rated_speed, top - _STEP, top])
    return np.unique(np.concatenate(nodes))


def turbine_table(turbine: Turbine) -> dict[str, Any]:
    """Its sizes, and its power [MW] and thrust at speeds between which they are close to straight."""
    speeds = curve_nodes(turbine, 0.05)
    power, thrust = (evaluated(curve, speeds) for curve in (turbine.power, turbine.thrust))
    sizes = {"rotor_diameter": turbine.rotor_diameter, "hub_height": turbine.hub_height}
    return {**sizes, "speeds": speeds, "power": power, "thrust": thrust}
