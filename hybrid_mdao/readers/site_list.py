"""A list of sites to run one case on."""

from pathlib import Path
from typing import Any

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.tables import read_table
from hybrid_mdao.readers.text import read_text
from hybrid_mdao.readers.yaml_text import parse_yaml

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
    table = read_table(path)
    numbers = {name: table.numbers(name).tolist() for name in _PLACE if table.find(name)}
    return table.cells.assign(**numbers).to_dict("records")


def _with_full_paths(value: Any, folder: Path) -> Any:
    if isinstance(value, dict):
        return {str(key): _with_full_paths(item, folder) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_full_paths(item, folder) for item in value]
    return (
        str((folder / value).absolute()) if isinstance(value, str) and (folder / value).is_file() else value
    )
