"""Which quantity, height and unit a column's name stands for."""

import re
from dataclasses import dataclass, replace

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.data.units import is_unit, name_key, split_unit
from hybrid_mdao.readers.number_marks import MARK_NAMES
from hybrid_mdao.readers.selection import selected
from hybrid_mdao.readers.series.sensor_names import sensor_of
from hybrid_mdao.readers.series.stamps import time_column
from hybrid_mdao.readers.tables import Table
from hybrid_mdao.schema.selection import Selection
from hybrid_mdao.schema.series import SeriesFile

IGNORE = "ignore"
TIME_PARTS = ("time", "date", "year", "month", "day", "hour", "minute")
_NAMES = {
    "wind_speed": "ws wspd windspeed speed wind spd wind_vel wind_velocity",
    "wind_direction": "wd wdir winddirection direction dir wind_dir",
    "wind_east": "u",
    "wind_north": "v",
    "air_temperature": "temp_air temperature temp air_temp t tdry dry_bulb drybulb tamb ambient_temperature",
    "pressure": "pres sp ps air_pressure surface_pressure surface_air_pressure atmospheric_pressure",
    "ghi": "g_h ssrd shortwave_radiation global_horizontal_irradiance allsky_sfc_sw_dwn gh",
    "dni": "gb_n direct_normal_irradiance allsky_sfc_sw_dni dn",
    "dhi": "gd_h diffuse_radiation diffuse_horizontal_irradiance allsky_sfc_sw_diff df",
    "price": "electricity_price spot_price day_ahead_price",
}
_QUANTITIES = {name: quantity for quantity, names in _NAMES.items() for name in [quantity, *names.split()]}
_WITH_HEIGHT = re.compile(r"([a-z_]+?)(?:_at)?_?(\d+(?:\.\d+)?)_?(m|ft)?(?:_(?:avg|mean))?")
_FOOT = 0.3048


@dataclass(frozen=True)
class Meaning:
    quantity: str
    height: float | None
    unit: str | None
    boom: str = ""
    """What tells it from another sensor of a mast at the same height."""


def meaning_of(column: str) -> Meaning | None:
    return _plain_meaning(column) or ((sensor := sensor_of(column)) and Meaning(*sensor))


def is_from_mast(table: Table) -> bool:
    """Whether a wind speed is named as only masts and lidars name theirs."""
    sensors = (sensor_of(column) for column in table.columns if _plain_meaning(column) is None)
    return any(sensor and sensor.quantity == "wind_speed" for sensor in sensors)


def _plain_meaning(column: str) -> Meaning | None:
    name, unit = split_unit(column)
    if unit in ("m", "ft"):  # That is the height's unit, as in "wind speed 80 m".
        name, unit = f"{name}_{unit}", None
    elif unit and (re.fullmatch(r"[\d.]+m", unit) or name_key(column) in _QUANTITIES):
        name, unit = name_key(column), None
    name = name.removesuffix("_instant")
    if name in _QUANTITIES:
        # A bare u or v could be anything.
        return Meaning(_QUANTITIES[name], None, unit) if name not in ("u", "v") else None
    if unit in ("s", "w"):  # That is the direction of a mast's boom.
        return None
    match = _WITH_HEIGHT.fullmatch(name)
    if match and match[1] in _QUANTITIES and _QUANTITIES[match[1]] not in ("ghi", "dni", "dhi", "price"):
        return Meaning(_QUANTITIES[match[1]], float(match[2]) * (_FOOT if match[3] == "ft" else 1), unit)
    return None


def as_the_keys_say(table: Table, file: SeriesFile) -> Table:
    """The table after the keys `decimal`, `select` and `columns` beside its file."""
    table = replace(table, decimal=MARK_NAMES.get(file.decimal or ""))
    return _renamed(table if file.select is None else _selected_part(table, file.select), file.columns)


def _selected_part(table: Table, select: Selection) -> Table:
    """The rows of a node or an area; or its column, where each has one."""
    if isinstance(select, str) and not table.cells.isin([select, select.upper()]).any(axis=None):
        named = [name for name in table.columns if f"_{name_key(select)}_" in f"_{name_key(name)}_"]
        if named:
            sample = table.cells.iloc[:50]
            others = [
                name
                for name in table.columns
                if name not in named
                and name != time_column(table)
                and name not in TIME_PARTS
                and sample[name].str.fullmatch(r"-?\d*[.,]\d+|-?\d+").any()
                and not re.search(r"hour|interval|period", name)
            ]
            return replace(table, cells=table.cells.drop(columns=others))
    return replace(table, cells=table.cells[selected(table.cells, select, table.source)])


def _renamed(table: Table, names: dict[str, str]) -> Table:
    """The table after the user's `columns`. A new name with no unit keeps that of the old."""
    cells = table.cells
    for old, new in names.items():
        column = table.find(" ".join(old.lower().split()))
        if column is None:
            raise InputError(
                f"{table.source}: columns names '{old}', which is not there. {suggest(old, table.columns)}"
            )
        new, unit = new.strip().lower(), split_unit(column)[1]
        meaning = meaning_of(new)
        if meaning is None and new not in (IGNORE, *TIME_PARTS):
            hint = suggest(new, [*_NAMES, *TIME_PARTS, IGNORE])
            raise InputError(f"{table.source}: columns gives '{old}' the unknown name '{new}'. {hint}")
        if unit and (meaning is None or meaning.unit is None) and new != IGNORE:
            new += f" ({unit})" if meaning is None or is_unit(unit) or "wh" in unit else ""
        if new != column and new in cells.columns:
            raise InputError(
                f"{table.source}: two columns would be '{new}'. Set one to ignore, and list it first."
            )
        cells = (
            cells.drop(columns=column, errors="ignore")
            if new == IGNORE
            else cells.rename(columns={column: new})
        )
    return replace(table, cells=cells)
