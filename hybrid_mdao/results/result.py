"""The result of a run, and its stored form."""

import json
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.files import write_atomically
from hybrid_mdao.common.version import RESULT_FORMAT

RESULT_FILE = "result.json"
OWN_PROBLEM = "problem"
"""The `study` of a Problem that was not built from a case."""
FROM_CASE, FROM_DEFAULT = "case", "default"
"""How the column `source` of the table `inputs` starts."""
# A spreadsheet runs text that starts like a formula, unless an apostrophe comes first.
_FORMULA_START = re.compile(r"^(?='*[-=+@\t\r])")
_GUARD = re.compile(r"^'(?='*[-=+@\t\r])")


@dataclass
class Result:
    """A design with its metrics. A value that does not exist is None.

    Attributes:
        status: evaluated, converged, budget, interrupted or infeasible.
        units: Of each design key, metric and table column.
        run: Driver, seed, evaluations, seconds, versions, the hash of each input file, and `utc_offset`,
            the hours by which the site's standard time is ahead of UTC.
        tables: Stored beside the result as `<name>.csv`.
        files: Other text stored beside the result, by file name.
        folder: Where it is stored, if it is.
        violations: Each rule or constraint that the design breaks; empty if it is feasible.
        active_constraints: The names of the constraints that the design just meets.
    """

    study: str
    status: str
    name: str
    design: dict[str, Any]
    metrics: dict[str, Any]
    units: dict[str, str]
    run: dict[str, Any]
    objective: str | None = None
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    files: dict[str, str] = field(default_factory=dict, repr=False)
    folder: Path | None = None
    violations: list[str] = field(default_factory=list)
    active_constraints: list[str] = field(default_factory=list)


def write_result(result: Result, folder: Path) -> None:
    """result.json comes last, so it never names a table that is not there."""
    for name, table in result.tables.items():
        write_table(table, folder / f"{name}.csv")
    for name, text in result.files.items():
        write_atomically(folder / name, text)
    stored = {
        "format": RESULT_FORMAT,
        **vars(result),
        "tables": list(result.tables),
        "files": list(result.files),
    }
    del stored["folder"]
    write_atomically(folder / RESULT_FILE, json.dumps(plain(stored), indent=2, allow_nan=False) + "\n")
    result.folder = folder


def load_result(folder: str | Path) -> Result:
    """The result stored in a run's folder."""
    folder = Path(folder)
    try:
        stored = json.loads((folder / RESULT_FILE).read_text(encoding="utf-8"))
        stored_format = stored.pop("format")
        if stored_format > RESULT_FORMAT:
            raise InputError(f"{folder} was written by a newer hybrid-mdao. Upgrade the package.")
        if stored_format == 1:
            stored["violations"] = _violations_of_format_1(stored)
        tables = {name: pd.read_csv(folder / f"{name}.csv") for name in stored.pop("tables")}
        tables = {name: _with_text(table, _GUARD, "") for name, table in tables.items()}
        names = [Path(name).name for name in stored.pop("files", [])]
        files = {name: (folder / name).read_text(encoding="utf-8") for name in names}
        return Result(**stored, tables=tables, files=files, folder=folder)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{folder} holds no readable result ({error}). Name the folder that a run wrote."
        ) from None


def _violations_of_format_1(stored: dict[str, Any]) -> list[str]:
    """That format has them only in its warnings and in two metrics."""
    opening = "The layout is infeasible: "
    faults = [text.removeprefix(opening) for text in stored["warnings"] if text.startswith(opening)]
    if stored["metrics"].get("turbine_shortfall") or stored["metrics"].get("solar_shortfall"):
        faults.append("the site has no room for all of the capacity.")
    return faults


def write_table(table: pd.DataFrame, file: Path) -> None:
    write_atomically(
        file,
        _with_text(table, _FORMULA_START, "'").to_csv(index=False, float_format="%.10g", lineterminator="\n"),
    )


def _with_text(table: pd.DataFrame, pattern: re.Pattern[str], replacement: str) -> pd.DataFrame:
    """The table with a replacement made in its column names and text cells."""

    def changed(value: Any) -> Any:
        return pattern.sub(replacement, value) if isinstance(value, str) else value

    text = table.select_dtypes(exclude=["number", "bool"])
    table = table.copy()
    table[text.columns] = text.map(changed)
    return table.rename(columns=changed)


def plain(value: Any) -> Any:
    """`value` with only the types of strict JSON."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
