"""What a turbine's file or a WAsP file holds, for `hybrid-mdao check`."""

import re
from pathlib import Path
from typing import Any

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.turbine_sheet import TurbineSheet
from hybrid_mdao.readers.reference_turbines import read_reference_turbine, reference_names
from hybrid_mdao.readers.text import read_text
from hybrid_mdao.readers.turbine_files import read_turbine_file
from hybrid_mdao.readers.wasp_climate import read_lib, read_tab
from hybrid_mdao.readers.wasp_grid import GRID_SUFFIXES, read_resource_grid

_LIST_OF_TURBINES = "turbines"


def is_wind_file(path: Path) -> bool:
    """Also true for the name of a reference turbine, and for the word that lists them."""
    suffix = path.suffix.lower()
    if not path.is_file():
        return str(path).lower() in (_LIST_OF_TURBINES, *map(str.lower, reference_names()))
    if suffix in (".yaml", ".yml"):
        return bool(re.search(r"(?m)^(power_thrust_table|performance)\s*:", read_text(path)))
    if suffix == ".tab":  # Tables with tabs between their columns have this ending too.
        return is_wasp_tab(path)
    return suffix in (".wtg", ".lib", *GRID_SUFFIXES)


def is_wasp_tab(path: Path) -> bool:
    """Its third line has three or four numbers, and its fourth as many as the first of those says."""
    if path.suffix.lower() != ".tab":
        return False
    lines = [line.split() for line in read_text(path).split("\n")[1:] if line.strip()]
    return len(lines) > 3 and len(lines[1]) in (3, 4) and lines[1][0] == str(len(lines[2]))


def describe_wind_file(path: Path, keys: dict[str, Any]) -> dict[str, Any]:
    if keys:
        raise InputError(f"{path}: {next(iter(keys))} does not apply to this kind of file. Leave it out.")
    suffix = path.suffix.lower()
    if not path.is_file():
        if str(path).lower() != _LIST_OF_TURBINES:
            return _turbine(read_reference_turbine(str(path)))
        sheets = {name: read_reference_turbine(name) for name in reference_names()}
        return {
            "format": "reference turbines",
            "turbines": {name: _in_brief(sheet) for name, sheet in sheets.items()},
        }
    if suffix in GRID_SUFFIXES:
        return {
            "format": "WAsP resource grid",
            "key": "site.resource_grid",
            **read_resource_grid(path).describe(),
        }
    if suffix == ".tab":
        rose, height = read_tab(path)
        return {
            "format": "WAsP observed wind climate",
            "key": "site.wind_rose",
            "height [m]": height,
            **rose.describe(),
        }
    if suffix == ".lib":
        climate = read_lib(path)
        return {
            "format": "WAsP generalized wind climate (Global Wind Atlas)",
            "key": "site.wind_rose: {file: ..., roughness: ...}",
            "roughness lengths [m]": ", ".join(f"{length:g}" for length in climate.roughnesses),
            "heights [m]": ", ".join(f"{height:g}" for height in climate.heights),
            "sectors": climate.frequency.shape[1],
        }
    return _turbine(read_turbine_file(path))


def _rating(sheet: TurbineSheet) -> float | None:
    return sheet.rated_power or (sheet.power and float(sheet.power.values.max())) or None


def _turbine(sheet: TurbineSheet) -> dict[str, Any]:
    return {
        "format": sheet.format,
        "key": "wind.turbine",
        "rotor diameter [m]": sheet.rotor_diameter,
        "hub height [m]": sheet.hub_height or "not given",
        "rating [MW]": _rating(sheet),
        "cut-in [m/s]": sheet.cut_in or "as the curve says",
        "cut-out [m/s]": round(sheet.cut_out, 3) if sheet.cut_out else "as the curve says",
        "thrust": "given" if sheet.thrust else "not given",
    }


def _in_brief(sheet: TurbineSheet) -> str:
    hub = f"hub {sheet.hub_height:g} m" if sheet.hub_height else "needs hub_height"
    return (
        f"{_rating(sheet):g} MW, rotor {sheet.rotor_diameter:g} m, "
        f"{hub}{'' if sheet.thrust else ', no thrust'}"
    )
