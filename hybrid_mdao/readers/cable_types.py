"""A table of cable types."""

import re
from pathlib import Path

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.cable_types import CableTypes
from hybrid_mdao.readers.tables import read_table

_HIGHEST_VOLTAGE = 400.0  # [kV]


def read_cable_types(path: Path, power_factor: float, currency: str) -> CableTypes:
    table, price = read_table(path), "cost_per_m"
    for column in table.columns:
        if named := re.fullmatch(r"cost_([a-z]{3})_per_m", column.lower()):
            price = column
            if named[1] != currency.lower():
                raise InputError(
                    f"{path}: its costs are in {named[1].upper()} and the case is in {currency}. Nothing is "
                    "converted, so change one of the two."
                )
    names = ("voltage_kv", "section_mm2", "current_a", "resistance_ohm_per_km", price)
    voltage, *others = columns = [table.numbers(name) for name in names]
    for name, values in zip(names, columns, strict=True):
        table.require(values > 0, name, "must be above zero")
    table.require(voltage <= _HIGHEST_VOLTAGE, "voltage_kv", "is too high for a voltage in kV")
    table.require(
        voltage == voltage[0], "voltage_kv", "differs from the first row's; a network has one voltage"
    )
    table.report_unused()
    return CableTypes(float(voltage[0]), power_factor, *others)
