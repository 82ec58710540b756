"""Tables of numbers in text files."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hybrid_mdao.errors import InputError
from hybrid_mdao.inputs.text import read_text


@dataclass(frozen=True)
class Table:
    """Cells as text, under lower-case column names, indexed by their line in the file."""

    source: str
    cells: pd.DataFrame

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    def find(self, *names: str) -> str | None:
        """The first of `names` that is a column."""
        return next((name for name in names if name in self.cells.columns), None)

    def numbers(self, *names: str) -> np.ndarray:
        """The column that has one of `names`, which must hold a finite number in every row."""
        name = self.find(*names)
        if name is None:
            raise InputError(
                f"{self.source}: there is no column '{names[0]}'. Its columns are {', '.join(self.columns)}. "
                "Add the column or rename it."
            )
        values = pd.to_numeric(self.cells[name], errors="coerce").to_numpy(dtype=float)
        self.require(np.isfinite(values), name, "is not a number")
        return values

    def require(self, holds: np.ndarray, column: str, complaint: str) -> None:
        """Refuse the first row for which `holds` is false."""
        if not holds.all():
            row = int(np.argmin(holds))
            raise InputError(
                f"{self.source}, line {self.cells.index[row]}: '{self.cells[column].iloc[row]}' in column "
                f"'{column}' {complaint}. Correct that value."
            )


def read_table(path: Path) -> Table:
    try:
        lines = enumerate(csv.reader(io.StringIO(read_text(path))), start=1)
        rows = {number: row for number, row in lines if any(row)}
    except csv.Error as error:
        raise InputError(f"{path}: this is not a CSV table ({error}). Save it as CSV.") from None
    if len(rows) < 2:
        raise InputError(f"{path}: the file holds no data. Give a header row and then the values.")
    header = [name.strip().lower() for name in rows.pop(min(rows))]
    if len(set(header)) < len(header):
        raise InputError(f"{path}: two columns have the same name. Rename or remove one.")
    for number, row in rows.items():
        if len(row) != len(header):
            raise InputError(
                f"{path}, line {number}: {len(row)} values under {len(header)} column names. Mend that line."
            )
    return Table(str(path), pd.DataFrame(list(rows.values()), index=list(rows), columns=header))
