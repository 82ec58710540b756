"""Tables of numbers, however they were saved."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.limits import MAX_CELLS, require_at_most
from hybrid_mdao.data.units import convert, name_key, split_unit
from hybrid_mdao.readers.number_marks import (
    first_unclear,
    looks_grouped,
    mark_by_size,
    shown_mark,
    with_decimal_points,
)
from hybrid_mdao.readers.sheet_rows import Sheet
from hybrid_mdao.readers.sheets import read_sheet
from hybrid_mdao.readers.table_rows import data_rows, header_and_start, holds_values

_CLEANED = str.maketrans("\u2212", "-", "%'\u2019\u00a0\u202f€£$") | {
    wide: wide - 0xFEE0
    for wide in range(0xFF0B, 0xFF1A)  # The full-width digits and signs of East Asia.
}
# No wind speed, angle or share reaches a thousand, in any of its units.
_UNITS_BELOW_A_THOUSAND = ("m/s", "deg", "degC", "")
_SETTING = re.compile(r"\b(utc|gmt|time ?zone|epsg|utm|units?|[km]wh?|km/h|knots|mph|feet)\b", re.IGNORECASE)
_LABEL = re.compile(
    r"(column_1|unnamed_0|index|record|nr?|no|number|id|fid|name|label|turbine|wtg|.*_(id|no))?"
)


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
    block_starts: frozenset[int] = frozenset()
    """The lines that follow an empty line or a repeated header."""
    decimal: str | None = None
    """The decimal mark, if the user has given it."""
    used: set[str] = field(default_factory=set)
    """The columns that have been read so far."""

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    @property
    def name(self) -> str:
        return re.split(r"[\\/]", self.source)[-1]

    def find(self, *names: str) -> str | None:
        """The column that has the first of `names`, with or without a unit."""
        for name in names:
            found = (
                [column for column in self.columns if column == name]
                or [column for column in self.columns if name_key(column) == name_key(name)]
                or [column for column in self.columns if split_unit(column)[0] == name_key(name)]
                or [column for column in self.columns if _run_together(column) == _run_together(name)]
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
        values = self.numbers_or_nan(name, 999 if unit in _UNITS_BELOW_A_THOUSAND else None)
        self.require(np.isfinite(values), name, "is not a number")
        stated = self.unit(name)
        if unit is None or stated is None:
            return values
        try:
            return convert(values, stated, unit)
        except ValueError as error:
            raise InputError(f"{self.source}, column '{name}': {error}.") from None

    def numbers_or_nan(self, column: str, largest: float | None = None) -> np.ndarray:
        """`largest` is the quantity's highest plausible size, which may tell 1.250 from 1250."""
        self.used.add(column)
        cells = self.cells[column].tolist()
        text = "\n".join(cells)
        if "%" in text:
            marked = np.array([cell.endswith("%") or not cell for cell in cells])
            self.require(marked, column, "has no percent sign, while others have")
            largest = 999
        is_plain = self._points_are_decimal and not looks_grouped("\n".join(cells[:: len(cells) // 200 + 1]))
        if any(mark in text for mark in ",%'$ ") or not text.isascii() or not is_plain:
            text = (
                re.sub(r"(?m)^ +| +$", "", text.translate(_CLEANED))
                if " " in text
                else text.translate(_CLEANED)
            )
            cells = with_decimal_points(text.split("\n"), self._decimal_mark(column, text, largest))
        try:
            return np.array(cells, dtype=float)
        except ValueError:
            return np.array([_number_or_nan(cell) for cell in cells])

    def require(self, holds: np.ndarray, column: str, complaint: str) -> None:
        """Refuse the first row for which `holds` is false."""
        if not holds.all():
            row = int(np.argmin(holds))
            column = self.find(column) or column
            place, cell = f"{self.source}, line {self.cells.index[row]}", self.cells[column].iloc[row]
            if not cell:
                raise InputError(
                    f"{place}: there is no value in column '{column}'. Add it, or delete the row."
                )
            raise InputError(f"{place}: '{cell:.80}' in column '{column}' {complaint}. Correct that value.")

    def report_unused(self, *also_used: str | None, expected: bool = False, remedy: str = "") -> None:
        """Name the title rows and the columns that were not read. Call it when the table has been read.

        Columns of numbers give a warning, unless they only label the rows or are `expected` to be left.
        """
        unused = [
            name for name in self.columns if name not in (*self.used, *also_used) and self.cells[name].any()
        ]
        sample = self.cells.iloc[:: len(self.cells) // 50 + 1]
        meaningful = [
            name
            for name in unused
            if holds_values([cell for cell in sample[name] if ":" not in cell])
            and not _LABEL.fullmatch(name_key(name))
        ]
        if unused:
            (warn if meaningful and not expected else assume)(
                f"{self.name}: these columns are not used: {', '.join(unused):.300}. {remedy}".strip()
            )
        if self.preamble and not expected:
            title = "; ".join(" ".join(row) for row in self.preamble)
            (warn if _SETTING.search(title) else assume)(
                f"{self.name}: the lines above the header ('{title:.100}') are taken as a title. A unit, "
                "zone or coordinate system in them is not used."
            )

    @cached_property
    def _shown_mark(self) -> str | None:
        return shown_mark("\n".join(self.cells.iloc[:: len(self.cells) // 200 + 1].to_numpy().ravel()))

    @property
    def _points_are_decimal(self) -> bool:
        """Where commas or spaces separate the cells, a point does not mark thousands unless cells show it."""
        usual = "." if self.separator in (",", " ") else None
        return (self.decimal or self._shown_mark or usual) == "."

    def _decimal_mark(self, column: str, text: str, largest: float | None) -> str:
        """From the user, the column's cells, the file's other cells, or the values' size, in that order."""
        unclear = first_unclear(text)
        if mark := self.decimal or shown_mark(text):
            return mark
        if unclear is None:
            return self._shown_mark or "."
        mark = self._shown_mark or ("." if "," not in text and self._points_are_decimal else None)
        if mark and not (mark in unclear and looks_grouped(text)):
            return mark
        as_decimal, as_thousands = f"{float(unclear.replace(',', '.')):g}", re.sub("[.,]", "", unclear)
        remedy = (
            "To settle it, save the file without thousands separators, and give one number more decimals; "
            "or, beside a time series, set decimal to point or comma."
        )
        if mark := mark_by_size(text, largest):
            reading, other = (as_decimal, as_thousands) if mark in unclear else (as_thousands, as_decimal)
            warn(
                f"{self.name}: {unclear} in column '{column}' is read as {reading}, not {other}, by the "
                f"size of the values. {remedy}"
            )
            return mark
        line = self.cells.index[text.split("\n").index(unclear)]
        raise InputError(
            f"{self.source}, line {line}: '{unclear}' in column '{column}' may have a decimal "
            f"{'comma' if ',' in unclear else 'point'} or a thousands separator, and so be {as_decimal} or "
            f"{as_thousands}. {remedy}"
        )


def read_table(path: Path | pd.DataFrame) -> Table:
    """The table in a CSV, gzip or xlsx file, or in a DataFrame."""
    return table_of(read_sheet(path))


def table_of(sheet: Sheet) -> Table:
    """The sheet's table, without the title rows above it and the legend below."""
    names, start, preamble = header_and_start(sheet)
    return table_under(names, sheet, start, preamble)


def table_under(names: list[str], sheet: Sheet, start: int, preamble: list[list[str]] | None = None) -> Table:
    """The rows from `start` on, under the given column names."""
    header = [" ".join(name.lstrip("#").lower().split()) or f"column {n}" for n, name in enumerate(names, 1)]
    seen: Counter[str] = Counter()
    for position, name in enumerate(header):
        # Trailing spaces tell repeats apart, and `find` refuses them once they are asked for.
        seen[name] += 1
        header[position] += " " * (seen[name] - 1)
    header = [name + " " if seen[name.rstrip()] > 1 else name for name in header]
    size = (len(sheet.rows) - start) * len(header)
    require_at_most(size, MAX_CELLS, "cells", sheet.source, "Remove unused columns.")
    rows, lines, block_starts = data_rows(sheet, start, names)
    cells = pd.DataFrame(rows, index=lines, columns=header, dtype=object)
    return Table(sheet.source, cells, preamble or [], sheet.separator, block_starts)


def _run_together(name: str) -> str:
    return name_key(name).replace("_", "")


def _number_or_nan(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan
