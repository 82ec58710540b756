"""A list of sites to run one case on."""

from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.units import name_key, split_unit
from hybrid_mdao.readers.angles import LATITUDE, LONGITUDE, latitudes, longitudes
from hybrid_mdao.readers.sheets import read_sheet
from hybrid_mdao.readers.table_rows import holds_values
from hybrid_mdao.readers.tables import Table, table_of, table_under
from hybrid_mdao.readers.text import read_text
from hybrid_mdao.readers.yaml_text import parse_yaml
from hybrid_mdao.schema.cases import CASES

_NAME, _ALTITUDE = ("name", "site", "site_name"), ("altitude", "elevation", "alt", "elev")
_PLACE = ("latitude", "longitude", "altitude")


def read_site_list(path: Path) -> dict[str, dict[str, Any]]:
    """Case overrides by site name, from a YAML list or a table whose keys are `name` and keys of `site`.

    A `weather` that is one file name replaces the case's first file and keeps its clock settings.
    Paths are relative to the list.
    """
    rows = (
        parse_yaml(read_text(path), str(path))
        if path.suffix.lower() in (".yaml", ".yml")
        else _table_rows(path)
    )
    if (
        not isinstance(rows, list)
        or not rows
        or not all(isinstance(row, dict) and "name" in row for row in rows)
    ):
        raise InputError(f"{path}: this is not a list of sites. Give each site a 'name' and its `site` keys.")
    sites = {}
    for row in rows:
        name, keys = str(row.pop("name")), _with_full_paths(row, path.parent)
        if name in sites:
            raise InputError(f"{path}: two sites are called '{name}'. Rename one.")
        if isinstance(keys.get("weather"), str):
            keys["weather.0.file"] = keys.pop("weather")
        if any(key.startswith("weather") for key in keys):
            # Other weather is from another place; the case's own position must not stand in for it.
            keys = dict.fromkeys(_PLACE) | keys
        sites[name] = {f"site.{key}": value for key, value in keys.items()}
    return sites


def _table_rows(path: Path) -> list[dict[str, Any]]:
    """An empty cell sets nothing."""
    table = _table(path)
    names = table.column(*_NAME)
    table.require((table.cells[names] != "").to_numpy(), names, "is not a name")
    columns: dict[str, Any] = {"name": table.cells[names]}
    if table.find(*LATITUDE):
        columns["latitude"] = latitudes(table).tolist()
    if table.find(*LONGITUDE):
        columns["longitude"] = longitudes(table).tolist()
    if altitude := table.find(*_ALTITUDE):
        given = table.cells[table.cells[altitude] != ""]
        heights = replace(table, cells=given).numbers(altitude, unit="m").tolist() if len(given) else []
        columns["altitude"] = pd.Series(heights, index=given.index, dtype=object)
    for column in table.columns:
        key = column if "." in column else split_unit(column)[0]
        key = "weather" if key == "weather_file" else key
        if column not in table.used and key not in columns and key.partition(".")[0] in _site_keys():
            unit, cells = split_unit(column)[1] if key != column else None, table.cells[column]
            columns[key] = cells.where(cells == "", cells + f" {unit}") if unit else cells
            table.used.add(column)
    unknown = [name for name in table.columns if name not in (*table.used, names, altitude)]
    for name in unknown:
        if meant := get_close_matches(name, _site_keys(), n=1, cutoff=0.75):
            raise InputError(f"{path}: the column '{name}' is no key of `site`. Did you mean '{meant[0]}'?")
    table.report_unused(names, remedy="Only `name` and keys of `site` are read.")
    rows = pd.DataFrame(columns, index=table.cells.index).to_dict("records")
    return [{key: value for key, value in row.items() if value != "" and not pd.isna(value)} for row in rows]


def _table(path: Path) -> Table:
    """The header is found by its names, because a list of sites may hold no number at all."""
    sheet = read_sheet(path)
    headers = [n for n, row in enumerate(sheet.rows) if len(row) > 1 and set(map(name_key, row)) & set(_NAME)]
    if not headers or holds_values(sheet.rows[headers[0]]):
        return table_of(sheet)
    return table_under(sheet.rows[headers[0]], sheet, headers[0] + 1, sheet.rows[: headers[0]])


def _site_keys() -> set[str]:
    blocks: list[Any] = [
        case.model_fields["site"].annotation for case in CASES.values() if "site" in case.model_fields
    ]
    return {key for block in blocks for key in getattr(block, "model_fields", ())}


def _with_full_paths(value: Any, folder: Path) -> Any:
    if isinstance(value, dict):
        return {str(key): _with_full_paths(item, folder) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_full_paths(item, folder) for item in value]
    return (
        str((folder / value).absolute()) if isinstance(value, str) and (folder / value).is_file() else value
    )
