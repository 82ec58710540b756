"""Loading a case, changing its keys, and writing it out again."""

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.common.version import FORMAT
from hybrid_mdao.examples import example_names, example_path
from hybrid_mdao.readers.moved_files import folder_comment, path_from, with_moved_files_found
from hybrid_mdao.readers.text import read_text
from hybrid_mdao.readers.windio import case_for_windio, filled_from_windio
from hybrid_mdao.readers.yaml_text import dump_yaml, parse_yaml
from hybrid_mdao.schema.base import Case, find_file
from hybrid_mdao.schema.cases import CASES
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.frames import keep_copy

CaseLike = str | Path | Mapping[str, Any] | Case


def load_case(source: CaseLike, overrides: Mapping[str, Any] | None = None) -> Case:
    """A checked case.

    Args:
        source: A YAML file, the name of a bundled example, a mapping of the same keys, or another case.
        overrides: Values by dotted key, such as {"design.solar_ac": 80}; each replaces the whole value.
    """
    file: Path | None = None
    if isinstance(source, Case):
        data, file = source.as_given(), source._file
    elif isinstance(source, Mapping):
        data = copy.deepcopy(dict(source))
    elif not isinstance(source, str | Path):
        raise InputError(
            f"A {type(source).__name__} is not a case. Give a file, an example's name or a dict."
        )
    else:
        file = _find_case(source)
        text = read_text(file)
        data = case_for_windio(text, file) or parse_yaml(text, str(file))
        data = with_moved_files_found(data, text, file)
    label = str(file or "case")
    if not isinstance(data, dict):
        raise InputError(f"{label}: this is not a case file. 'hybrid-mdao example' writes one to start from.")
    if not isinstance(overrides, Mapping | None):
        raise InputError("Give the overrides as a dict, such as {'design.solar_ac': 80}.")
    for key, value in (overrides or {}).items():
        set_key(data, key, copy.deepcopy(value), label)
    schema, folder = _schema_for(data, label), file.parent if file else Path.cwd()
    if "windio" in schema.model_fields and isinstance(data.get("windio"), str | Path):
        data = _with_windio(data, folder, label)
    case = checked(schema, data, label, folder)
    case._file = file
    return case


def dump_case(case: Case, folder: Path | None = None) -> str:
    """The case as YAML, with every default filled in.

    Paths are absolute; or, with `folder`, relative to it, and the YAML must then be saved there.
    DataFrames and bundled data are copied to `folder`.
    """
    data = case.model_dump(mode="json")
    if folder is None:
        return dump_yaml(data)
    for key, file in case.input_files().items():
        set_key(data, key, (keep_copy(file, folder) or path_from(folder, file)).as_posix(), case.source)
    return dump_yaml(data) + folder_comment(folder)


def _with_windio(data: dict[str, Any], folder: Path, label: str) -> dict[str, Any]:
    try:
        return filled_from_windio(data, find_file(Path(data["windio"]), folder))
    except ValueError as error:
        raise InputError(f"{label}: windio: {str(error).rstrip('.')}.") from None


def _find_case(source: str | Path) -> Path:
    if Path(source).is_file():
        return Path(source).absolute()
    if str(source) in example_names():
        return example_path(str(source))
    raise InputError(
        f"{source}: there is no such case file, and no example of that name. "
        f"{suggest(str(source), example_names())}"
    )


def _schema_for(data: dict[str, Any], label: str) -> type[Case]:
    stored_format = data.get("format", FORMAT)
    if isinstance(stored_format, int) and stored_format > FORMAT:
        raise InputError(f"{label}: format {stored_format} needs a newer hybrid-mdao. Upgrade the package.")
    study = str(data.get("study", ""))
    if study not in CASES:
        cause = f"there is no study '{study}'" if study else "the key 'study' is missing"
        raise InputError(f"{label}: {cause}. {suggest(study, CASES)}")
    return CASES[study]


def set_key(data: Any, key: str, value: Any, label: str) -> None:
    parts = key.split(".")
    for depth, part in enumerate(parts):
        index: Any = part
        if isinstance(data, list) and part.isdigit() and int(part) < len(data):
            index = int(part)
        elif not isinstance(data, dict):
            parent = ".".join(parts[:depth])
            raise InputError(f"{label}: cannot set {key}, as {parent} has no '{part}'. Set {parent} whole.")
        if depth == len(parts) - 1:
            data[index] = value
        else:
            # A copy, because a YAML alias may share this block with another key.
            child = data[index] if isinstance(data, list) else data.get(index)
            data[index] = {} if child is None else copy.copy(child)
            data = data[index]
