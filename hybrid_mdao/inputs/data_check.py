"""What a data file holds, for `hybrid-mdao check`."""

from pathlib import Path
from typing import Any

import pandas as pd

from hybrid_mdao.errors import InputError
from hybrid_mdao.inputs.tables import read_table


def is_case_file(path: Path) -> bool:
    """A name that is no file is taken for an example."""
    return path.suffix.lower() in (".yaml", ".yml") or not (path.is_file() or path.suffix)


def describe_data_file(path: Path, settings: dict[str, Any]) -> dict[str, Any]:
    if settings:
        raise InputError("--set changes a case, and this is a data file. Leave it out.")
    table = read_table(path)
    columns = {}
    for name in table.columns:
        values = pd.to_numeric(table.cells[name], errors="coerce")
        numeric = values.notna().all()
        columns[name] = (
            f"{values.min():g} to {values.max():g}" if numeric else f"text, from {table.cells[name].iloc[0]}"
        )
    return {"file": str(path), "rows": len(table.cells), "columns": columns}
