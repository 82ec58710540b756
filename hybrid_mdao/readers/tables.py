"""Tables of numbers, however they were saved."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.limits import MAX_CELLS, require_at_most
from hybrid_mdao.data.units import convert, is_unit, name_key, split_unit
from hybrid_mdao.readers.sheets import Sheet, read_sheet

_VALUE = re.compile(
    r"[-+−]?[.,]?\d[\d.,'\s]*([eE][-+]?\d+)?\s*%?$"  # noqa: RUF001
    r"|\d{1,4}([-/.])\w{1,9}\2\d|\d+:\d\d|\d{8}T\d"
)
_HEADER_SEARCH_ROWS = 300
_GROUPED = {".": r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", ",": r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"}
_CLEANED = str.maketrans("\u2212", "-", "%'\u2019\u00a0\u202f€£$")


@dataclass(frozen=True, eq=False)
class Table:
    """Cells as text, under lower-case column names, indexed by their line in the file.

    A column is found whatever its spacing, punctuation and unit: "Power (kW)" and "power_kw" are "power".
    A table with no header has the columns "column 1", "column 2" and so on.
    """

    source: str
    cells: pd.DataFrame
    preamble: list[list[str]] = field(default_factory=list)
    """The rows above the header."""
    separator: str = ","

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    def find(self, *names: str) -> str | None:
        """The column that has the first of `names`, with or without a unit."""
        for name in names:
            found = (
                [column for column in self.columns if column == name]
                or [column for column in self.columns if name_key(column) == name_key(name)]
                or [column for column in self.columns if split_unit(column)[0] == name_key(name)]
            )
            if len(found) > 1:
                raise InputError(
                    f"{self.source}: the columns '{found[0]}' and '{found[1]}' both give {name}. "
                    "Rename or remove one."
                )
            if found:
                return found[0]
        return None

    def column(self, *names: str) -> str:
        """As `find`, for a column that must be there."""
        name = self.find(*names)
        if name is None:
            raise InputError(
                f"{self.source}: there is no column '{names[0]}'. "
                f"Its columns are {', '.join(self.columns):.400}. Add the column or rename it."
            )
        return name

    def unit(self, *names: str) -> str | None:
        """The unit that the column states, in lower case, or None."""
        name = self.column(*names)
        return "%" if self.cells[name].iloc[0].endswith("%") else split_unit(name)[1]

    def numbers(self, *names: str, unit: str | None = None) -> np.ndarray:
        """The column that has one of `names`, which must hold a finite number in every row.

        With `unit`, values are converted from the unit that the column states, if it states one.
        """
        name = self.column(*names)
        values = self.numbers_or_nan(name)
        self.require(np.isfinite(values), name, "is not a number")
        stated = self.unit(name)
        if unit is None or stated is None:
            return values
        try:
            return convert(values, stated, unit)
        except ValueError as error:
            raise InputError(f"{self.source}, column '{name}': {error}.") from None

    def numbers_or_nan(self, column: str) -> np.ndarray:
        cells = self.cells[column].tolist()
        text = "\n".join(cells)
        if "%" in text:
            marked = np.array([cell.endswith("%") or not cell for cell in cells])
            self.require(marked, column, "has no percent sign, while others have")
        if any(mark in text for mark in ",%'$ ") or not text.isascii() or self._decimal_mark == ",":
            cells = self._with_decimal_points(text.translate(_CLEANED).split("\n"), column)
        try:
            return np.array(cells, dtype=float)
        except ValueError:
            return np.array([_number_or_nan(cell) for cell in cells])

    def require(self, holds: np.ndarray, column: str, complaint: str) -> None:
        """Refuse the first row for which `holds` is false."""
        if not holds.all():
            row = int(np.argmin(holds))
            column = self.find(column) or column
            raise InputError(
                f"{self.source}, line {self.cells.index[row]}: '{self.cells[column].iloc[row]:.80}' "
                f"in column '{column}' {complaint}. Correct that value."
            )

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark of the cells that can be read in one way only, as 1,5 can and 1,500 cannot."""
        sample = "\n".join(self.cells.iloc[:: len(self.cells) // 200 + 1].to_numpy().ravel())
        votes = {
            mark: len(re.findall(rf"(?m)^-?(?![1-9]\d{{0,2}}[{mark}]\d{{3}}$)\d*[{mark}]\d+ ?%?$", sample))
            + len(re.findall(rf"(?m)^-?\d+[{other}]\d{{3}}[{mark}]\d+$", sample))
            for mark, other in (".,", ",.")
        }
        if any(votes.values()):
            return max(votes, key=votes.__getitem__)
        return "," if self.separator == ";" and "," in sample else None

    def _with_decimal_points(self, cells: list[str], column: str) -> list[str]:
        mark = self._decimal_mark
        if mark is None:
            clear = np.array([not re.fullmatch(_GROUPED["."], cell) for cell in cells])
            self.require(clear, column, "may have a decimal comma or a thousands separator")
        grouping, grouped = ",."[mark != "."], re.compile(_GROUPED[mark or ","])
        if mark is not None and all(grouped.fullmatch(cell) for cell in cells if grouping in cell):
            cells = [cell.replace(grouping, "") for cell in cells]
        return [re.sub(r"(?<=\d) (?=\d{3})", "", cell).replace(",", ".") for cell in cells]


def read_table(path: Path | pd.DataFrame) -> Table:
    """The table in a CSV, gzip or xlsx file, or in a DataFrame."""
    return table_of(read_sheet(path))


def table_of(sheet: Sheet) -> Table:
    """The sheet's table, without the title rows above it and the legend below."""
    start = _first_data_row(sheet)
    above = sheet.rows[:start]
    width = Counter(map(len, sheet.rows[start : start + _HEADER_SEARCH_ROWS])).most_common(1)[0][0]
    if not above or (len(above[-1]) == 1 and width > 2):
        return table_under([""] * width, sheet, start)
    names = above.pop()
    if above and len(above[-1]) >= max(len(names), width, 2) and _is_unit_row(names):
        units = [unit.strip("[]()- ") for unit in names] + [""] * len(above[-1])
        names = [
            f"{name} ({unit})" if unit and not name.endswith((")", "]")) else name
            for name, unit in zip(above.pop(), units, strict=False)
        ]
    return table_under(names, sheet, start, above)


def table_under(names: list[str], sheet: Sheet, start: int, preamble: list[list[str]] | None = None) -> Table:
    """The rows from `start` on, under the given column names."""
    header = [" ".join(name.lstrip("#").lower().split()) or f"column {n}" for n, name in enumerate(names, 1)]
    seen: Counter[str] = Counter()
    for position, name in enumerate(header):
        # Trailing spaces tell repeats apart, and `find` refuses them once they are asked for.
        seen[name] += 1
        header[position] += " " * (seen[name] - 1)
    header = [name + " " if seen[name.rstrip()] > 1 else name for name in header]
    end, width = len(sheet.rows), len(header)
    require_at_most((end - start) * width, MAX_CELLS, "cells", sheet.source, "Remove unused columns.")
    while end > start and len(sheet.rows[end - 1]) < width and not _holds_values(sheet.rows[end - 1]):
        end -= 1
    rows, lines = [], []
    for row, line in zip(sheet.rows[start:end], sheet.lines[start:end], strict=True):
        if row == names or (row[0].startswith("#") and not re.match(r"#(\d|[A-Z/0]+[!?]?$)", row[0])):
            continue
        if len(row) > width:
            raise InputError(
                f"{sheet.source}, line {line}: {len(row)} values under {width} column names. Mend that line."
            )
        rows.append(row if len(row) == width else row + [""] * (width - len(row)))
        lines.append(line)
    if not rows:
        raise _no_data(sheet)
    cells = pd.DataFrame(rows, index=lines, columns=header, dtype=object)
    return Table(sheet.source, cells, preamble or [], sheet.separator)


def _first_data_row(sheet: Sheet) -> int:
    """Where the main run of rows with values starts. Metadata may form shorter runs above it."""
    rows = sheet.rows[:_HEADER_SEARCH_ROWS]
    has_values = [_holds_values(row) for row in rows]
    if not any(has_values):
        raise _no_data(sheet)
    width = Counter(len(row) for row, has in zip(rows, has_values, strict=True) if has).most_common(1)[0][0]
    starts = [n for n, has in enumerate(has_values) if has and not (n and has_values[n - 1])]
    runs = {n: [*has_values[n:], False].index(False) for n in starts}
    fitting = [n for n in starts if n and len(rows[n - 1]) == width == len(rows[n]) and runs[n] > 1]
    start = fitting[0] if fitting else max(starts, key=lambda n: (runs[n], n))
    # A header may hold numbers too, as the speeds across a wind rose.
    if len(rows) > start + 1 and re.search(r"direction|^(dir|wd|sector)\W*$", rows[start][0], re.IGNORECASE):
        return start + 1
    if len(rows) > start + 1 and not _VALUE.match(rows[start][0]) and _VALUE.match(rows[start + 1][0]):
        return start if start and len(rows[start - 1]) >= width else start + 1
    return start


def _holds_values(row: list[str]) -> bool:
    return any(map(_VALUE.match, row))


def _is_unit_row(row: list[str]) -> bool:
    units = [
        bool(is_unit(cell) or re.fullmatch(r"[(\[].*[)\]]|[\w€£$]+/\w+|[€£$]", cell)) for cell in row if cell
    ]
    return 2 * sum(units) > len(units)


def _no_data(sheet: Sheet) -> InputError:
    return InputError(f"{sheet.source}: the file holds no data. Give a header row and then the values.")


def _number_or_nan(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan
