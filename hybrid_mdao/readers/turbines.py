"""Power and thrust curves in tables."""

from pathlib import Path

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.speed_table import SpeedTable
from hybrid_mdao.data.units import conversion_factor
from hybrid_mdao.readers.tables import Table, read_table
from hybrid_mdao.schema.turbine import TurbineSpec

SPEED_COLUMNS = ("speed", "wind_speed", "windspeed", "ws", "velocity", "u", "v")
_POWER_COLUMNS = ("power", "electrical_power", "power_output", "output", "p")
_THRUST_COLUMNS = ("ct", "c_t", "thrust_coefficient", "thrust_coeff")
# Ratings per rotor area [W/m2] that a real turbine can have. The range is narrower than a factor of 1000.
_SPECIFIC_POWER = 20, 2000


def read_curves(spec: TurbineSpec) -> tuple[SpeedTable | None, SpeedTable | None]:
    """The power [MW] and the thrust coefficient, where tables give them."""
    power = thrust = None
    if spec.curve:
        table = read_table(spec.curve)
        power = _by_speed(table, _megawatts(table, spec))
        if table.find(*_THRUST_COLUMNS):
            if spec.thrust_curve or spec.thrust_coefficient is not None:
                raise InputError(f"{spec.curve} has thrust already. Remove the thrust key of wind.turbine.")
            thrust = _thrust(spec.curve)
    return power, _thrust(spec.thrust_curve) if spec.thrust_curve else thrust


def _by_speed(table: Table, values: np.ndarray) -> SpeedTable:
    column = table.column(*SPEED_COLUMNS)
    speeds = table.numbers(column, unit="m/s")
    table.require((speeds >= 0) & (speeds <= 150), column, "is not a wind speed")
    if len(speeds) < 2:
        raise InputError(f"{table.source}: a curve needs at least two rows. Add the others.")
    order = np.argsort(speeds, kind="stable")
    repeated = order[1:][np.diff(speeds[order]) == 0]
    table.require(
        ~np.isin(np.arange(len(speeds)), repeated), column, "is there twice (write a step as 25, 25.01)"
    )
    return SpeedTable(speeds[order], values[order])


def _megawatts(table: Table, spec: TurbineSpec) -> np.ndarray:
    column = table.column(*_POWER_COLUMNS)
    given, stated = table.numbers(column), table.unit(column)
    table.require(given >= -0.05 * given.max(), column, "is negative")
    if stated and spec.power_unit and stated != spec.power_unit.lower():
        raise InputError(f"{table.source}: the column '{column}' contradicts power_unit. Remove that key.")
    if stated:
        readings = {stated: table.numbers(column, unit="MW")}
    else:
        units = [spec.power_unit] if spec.power_unit else ["W", "kW", "MW"]
        readings = {unit: given * conversion_factor(unit, "MW") for unit in units}
    area = np.pi * spec.rotor_diameter**2 / 4
    for unit, power in readings.items():
        if _SPECIFIC_POWER[0] <= 1e6 * power.max() / area <= _SPECIFIC_POWER[1]:
            if len(readings) > 1:
                assume(f"{table.source}: power is in {unit}, the only unit that suits the rotor.")
            return power
    raise InputError(
        f"{table.source}: a highest power of {given.max():g} {' or '.join(readings)} does not suit a "
        f"rotor of {spec.rotor_diameter:g} m. Check the unit of the column '{column}', and rotor_diameter."
    )


def _thrust(path: Path) -> SpeedTable:
    table = read_table(path)
    column = table.column(*_THRUST_COLUMNS)
    thrust = table.numbers(column, unit="" if table.unit(column) in ("%", "percent") else None)
    if 20 < thrust.max() <= 200:
        assume(f"{table.source}: the thrust coefficient is in percent.")
        thrust = thrust / 100
    table.require((thrust >= 0) & (thrust <= 2), column, "is not a thrust coefficient")
    return _by_speed(table, thrust)
