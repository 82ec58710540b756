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
    spec: TurbineSpec, power_table: SpeedTable | None, thrust_table: SpeedTable | None
) -> Turbine:
    """From a turbine's keys and their tables. Thrust that is not given follows from the power."""
    if spec.thrust_coefficient is not None:
        thrust_table = SpeedTable(np.array([0.0, 100.0]), np.full(2, spec.thrust_coefficient))
    if power_table is None and spec.rated_speed is None and not spec.efficiency:
        power_table, generic_thrust = _generic(spec.rated_power or 0.0, spec.rotor_diameter)
        thrust_table = thrust_table or generic_thrust
    power = _stopping(power_table, spec.cut_out) if power_table else _cubic(spec)
    thrust = (
        _stopping(thrust_table, spec.cut_out) if thrust_table else ThrustFromPower(power, spec.rotor_diameter)
    )
    return Turbine(spec.rotor_diameter, spec.hub_height, power, thrust)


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


def _stopping(table: SpeedTable, cut_out: float | None) -> Curve:
    if cut_out is None:
        return tabulated(table.speeds, table.values)
    speeds = np.r_[table.speeds[table.speeds < cut_out - _STEP], cut_out - _STEP]
    return tabulated(np.r_[speeds, cut_out], np.r_[np.interp(speeds, table.speeds, table.values), 0.0])


def turbine_table(turbine: Turbine) -> dict[str, Any]:
    """Its sizes, and its power [MW] and thrust at speeds between which they are close to straight."""
    top, curves = top_speed(turbine), (turbine.power, turbine.thrust)
    nodes = [curve.speeds for curve in curves if isinstance(curve, Curve)]
    if len(nodes) < len(curves):
        nodes.append(np.arange(0, top, 0.05).round(2))
    if isinstance(turbine.power, CubicPower):
        nodes.append(
            [
                max(turbine.power.cut_in - _STEP, 0),
                turbine.power.cut_in,
                turbine.power.rated_speed,
                top - _STEP,
                top,
            ]
        )
    speeds = np.unique(np.concatenate(nodes))
    power, thrust = (evaluated(curve, speeds) for curve in curves)
    sizes = {"rotor_diameter": turbine.rotor_diameter, "hub_height": turbine.hub_height}
    return {**sizes, "speeds": speeds, "power": power, "thrust": thrust}
