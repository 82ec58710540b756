"""A turbine's curves: from tables, from its file, or from the reference turbines."""

import re
from pathlib import Path

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.speed_table import SpeedTable
from hybrid_mdao.data.turbine_sheet import TurbineSheet
from hybrid_mdao.data.units import conversion_factor
from hybrid_mdao.readers.reference_turbines import read_reference_turbine
from hybrid_mdao.readers.tables import Table, read_table
from hybrid_mdao.readers.turbine_files import read_turbine_file
from hybrid_mdao.schema.turbine import TurbineSpec

SPEED_COLUMNS = ("speed", "wind_speed", "windspeed", "ws", "velocity", "u", "v")
_POWER_COLUMNS = ("power", "electrical_power", "power_output", "output", "p")
_THRUST_COLUMNS = ("ct", "c_t", "thrust_coefficient", "thrust_coeff")
# Ratings per rotor area [W/m2] that a real turbine can have. The range is narrower than a factor of 1000.
_SPECIFIC_POWER = 20, 2000


def read_turbine(spec: TurbineSpec) -> tuple[TurbineSpec, SpeedTable | None, SpeedTable | None, float]:
    """The keys with those added that a file gives; the curves; and the thrust coefficient at standstill."""
    if not (spec.file or spec.reference):
        return spec, *read_curves(spec), 0.0
    sheet = read_turbine_file(spec.file) if spec.file else read_reference_turbine(spec.reference or "")
    source = spec.file.name if spec.file else spec.reference
    if spec.rotor_diameter and abs(spec.rotor_diameter / sheet.rotor_diameter - 1) > 0.01:
        raise InputError(
            f"{source} has a rotor of {sheet.rotor_diameter:g} m. Remove the key rotor_diameter."
        )
    if spec.hub_height is None:
        if sheet.hub_height is None:
            raise InputError(
                f"{source} has no single hub height. Give hub_height beside its `file` or `reference`."
            )
        assume(f"The hub of {source} is at {sheet.hub_height:g} m, as its data say; see its key hub_height.")
    if sheet.thrust and (spec.thrust_curve or spec.thrust_coefficient is not None):
        raise InputError(f"{source} has thrust already. Remove the turbine's thrust key.")
    keys = ("rotor_diameter", "hub_height", "rated_power", "cut_in", "rated_speed", "cut_out")
    spec = spec.model_copy(update={key: getattr(sheet, key) for key in keys if getattr(spec, key) is None})
    _require_plausible(sheet, spec, str(source))
    return (
        spec,
        sheet.power,
        _thrust(spec.thrust_curve) if spec.thrust_curve else sheet.thrust,
        sheet.idle_thrust,
    )


def _require_plausible(sheet: TurbineSheet, spec: TurbineSpec, source: str) -> None:
    diameter = sheet.rotor_diameter
    if not 0 < diameter < 2 * (spec.hub_height or 0):
        raise InputError(
            f"{source}: a rotor of {diameter:g} m does not fit a hub at {spec.hub_height:g} m. Check both."
        )
    rating = min(sheet.power.values.max() if sheet.power else np.inf, spec.rated_power or np.inf)
    if not _SPECIFIC_POWER[0] <= 4e6 * rating / (np.pi * diameter**2) <= _SPECIFIC_POWER[1]:
        raise InputError(
            f"{source}: {rating:g} MW does not suit a rotor of {diameter:g} m. Check its unit of power."
        )
    if sheet.thrust and not 0 <= sheet.thrust.values.min() <= sheet.thrust.values.max() <= 2:
        raise InputError(f"{source}: its thrust coefficients are not between 0 and 2. Correct them.")


def read_curves(spec: TurbineSpec) -> tuple[SpeedTable | None, SpeedTable | None]:
    """The power [MW] and the thrust coefficient, where tables give them."""
    power = thrust = None
    if spec.curve:
        if spec.curve.suffix.lower() in (".wtg", ".yaml", ".yml"):
            raise InputError(
                f"{spec.curve} describes a whole turbine. Give it as the turbine's `file`, not its `curve`."
            )
        table = read_table(spec.curve)
        power = _by_speed(table, _megawatts(table, spec))
        if column := _thrust_column(table):
            if spec.thrust_curve or spec.thrust_coefficient is not None:
                raise InputError(f"{spec.curve} has thrust already. Remove the thrust key of wind.turbine.")
            thrust = _thrust(spec.curve)
        elif unused := [name for name in table.columns if "thrust" in name]:
            warn(
                f"{table.source}: the column '{unused[0]}' is not used. If it is the thrust coefficient, "
                "name it ct."
            )
        table.report_unused(column)
    return power, _thrust(spec.thrust_curve) if spec.thrust_curve else thrust


def _thrust_column(table: Table) -> str | None:
    if column := table.find(*_THRUST_COLUMNS):
        return column
    alike = [name for name in table.columns if re.search(r"thrust\W*co|schubbeiwert|\bc_?t\b", name)]
    if len(alike) == 1:
        return alike[0]
    # A thrust with no unit is a coefficient if it has the size of one; a force is hundreds of kN.
    column = table.find("thrust")
    return column if column and not table.unit(column) and table.numbers(column).max() <= 2 else None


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
    area = np.pi * (spec.rotor_diameter or 0.0) ** 2 / 4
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
    column = _thrust_column(table) or table.column(*_THRUST_COLUMNS)
    thrust = table.numbers(column, unit="" if table.unit(column) in ("%", "percent") else None)
    if 20 < thrust.max() <= 200:
        assume(f"{table.source}: the thrust coefficient is in percent.")
        thrust = thrust / 100
    table.require((thrust >= 0) & (thrust <= 2), column, "is not a thrust coefficient")
    return _by_speed(table, thrust)
