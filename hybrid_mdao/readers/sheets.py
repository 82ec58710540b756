"""Rows of text cells from a CSV file, a workbook or a DataFrame, before any header is known."""

import csv
import re
from pathlib import Path

import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.limits import MAX_CELLS, MAX_ROWS, require_at_most
from hybrid_mdao.readers.foreign_formats import refuse_foreign_format
from hybrid_mdao.readers.sheet_rows import SHORTEN, Sheet, tidy_sheet
from hybrid_mdao.readers.text import ZIP_MARK, decode, read_bytes, zip_members
from hybrid_mdao.readers.workbooks import read_workbook
from hybrid_mdao.schema.frames import frame_as_csv

_SAMPLE_LINES = 300
_LONGEST_CELL_LINES = 12
_QUOTED = r'"(?:[^"]|"")*"'


def read_sheet(source: Path | pd.DataFrame) -> Sheet:
    if isinstance(source, pd.DataFrame):
        return _split_text(frame_as_csv(source), "the DataFrame")
    return parse_sheet(read_bytes(source), str(source))


def parse_sheet(data: bytes, source: str, page: str | None = None) -> Sheet:
    """`page` is the name of a workbook's sheet."""
    sheets = parse_sheets(data, source, page, in_parts=False)
    if len(sheets) > 1:
        raise InputError(f"{source}: the archive holds {len(sheets)} tables. Unpack it, and give one.")
    return sheets[0]


def parse_sheets(data: bytes, source: str, page: str | None = None, in_parts: bool = True) -> list[Sheet]:
    """The parts of one long table: the files of a zip archive, or a workbook's sheets for each month."""
    refuse_foreign_format(data, source, table_needed=True)
    if not data.startswith(ZIP_MARK):
        if page is not None:
            raise InputError(f"{source}: this is not a workbook, so it has no sheets. Remove sheet.")
        return [_split_text(decode(data, source), source)]
    members = zip_members(data, source)
    if any(name.startswith("xl/") for name in members):
        return read_workbook(data, source, page, in_parts)
    tables = [name for name in members if name.lower().endswith((".csv", ".tsv", ".dat", ".epw", ".xlsx"))]
    names = tables or list(members)
    if not names or (not tables and len(names) > 1):
        raise InputError(
            f"{source}: the archive holds no table, but {', '.join(names):.200}. Give CSV or xlsx."
        )
    if any(name.lower().endswith(".zip") for name in names):
        raise InputError(f"{source}: the archive holds another archive. Unpack it.")
    return [
        sheet for name in names for sheet in parse_sheets(members[name](), f"{source}/{name}", page, in_parts)
    ]


def _split_text(text: str, source: str) -> Sheet:
    require_at_most(text.count("\n"), MAX_ROWS, "rows", source, SHORTEN)
    lines: list[str | None] = list(text.split("\n"))
    declared = re.fullmatch(r'"?sep=(.)"? *', lines[0] or "", re.IGNORECASE)
    if declared:
        lines[0] = ""
    if text.lstrip().startswith("```"):  # Copied with the fence of a code block.
        lines = ["" if line and line.startswith("```") else line for line in lines]
    if '"' in text:
        lines = _unwrapped(_with_cells_joined(lines))
    separator = declared[1] if declared else _separator(list(filter(None, lines[:_SAMPLE_LINES])))
    require_at_most(text.count(separator), MAX_CELLS, "cells", source, SHORTEN)
    try:
        rows = (None if line is None else _split_line(line, separator) for line in lines)
        return tidy_sheet(rows, source, separator)
    except (csv.Error, ValueError) as error:
        raise InputError(f"{source}: this is not a CSV table ({error}). Save it as CSV.") from None


def _with_cells_joined(lines: list[str | None]) -> list[str | None]:
    """A quoted cell that runs over several lines is put on the first; the others become None."""
    whole_row = re.compile(rf'(?:{_QUOTED}|[^",;\t|]*)(?:[,;\t|](?:{_QUOTED}|[^",;\t|]*))*')
    for first, line in enumerate(lines):
        if not line or line.count('"') % 2 == 0:
            continue
        for last in range(first + 1, min(first + _LONGEST_CELL_LINES, len(lines))):
            line = f"{line} {lines[last]}"
            if line.count('"') % 2 == 0:
                if whole_row.fullmatch(line):
                    lines[first : last + 1] = [line, *[None] * (last - first)]
                break
    return lines


def _unwrapped(lines: list[str | None]) -> list[str | None]:
    """A spreadsheet that expects another separator takes each line as one cell, and saves it in quotes."""
    one_cell = re.compile(rf"({_QUOTED})[,;\t]*")
    sample = list(filter(None, lines[:_SAMPLE_LINES]))
    wrapped = [match[1] for match in map(one_cell.fullmatch, sample) if match]
    if 2 * len(wrapped) <= len(sample) or not all(re.search(r"[,;\t]", line) for line in wrapped[:2]):
        return lines
    matches = (one_cell.fullmatch(line or "") for line in lines)
    return [
        match[1][1:-1].replace('""', '"') if match else line
        for match, line in zip(matches, lines, strict=True)
    ]


def _split_line(line: str, separator: str) -> list[str]:
    """Line by line, so that a stray quote cannot swallow the rows after it."""
    if separator == " ":
        line = line.strip()
    if '"' in line or separator == " ":
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return line.split(separator)


def _separator(lines: list[str]) -> str:
    """Commas come last, as they may be decimal marks. One column gets a separator that never occurs."""
    lines = [line for line in lines if line.strip() and not re.match(r"#(?!\w)", line)]
    # What stands in quotes separates nothing, and nor does the bar in a name like BZN|DK1.
    lines = [
        re.sub(rf"(?<![^,;\t| ]){_QUOTED}", lambda cell: re.sub(r"[,;\t|]", "_", cell[0]), line)
        for line in lines
    ]
    if not any(re.search(r"\|[\W\d]|[\W\d]\|", line) for line in lines):
        lines = [line.replace("|", "_") if re.search("[,;]", line) else line for line in lines]
    values = [line for line in lines if re.search(r"\d", line)] or lines
    values = values[len(values) // 2 :] if len(values) > 40 else values
    one_name = len(lines) > 1 and re.fullmatch(r"[^\W\d][^,;\t|]*", lines[0])
    if (
        one_name
        and any("," in line for line in lines)
        and all(re.fullmatch(r"-?\d+(\.\d{3})*(,\d+)?", line.strip()) for line in lines[1:])
    ):
        return "\x1f"
    for separator in "\t;|,":
        if 2 * sum(separator in line.strip(" ") for line in values) >= max(len(values), 1):
            padding = separator == "\t" and all(re.search(r"[,;]\s*\t|\t\s*[,;]", line) for line in values)
            if not padding:
                return separator
    spaced = sum(bool(re.fullmatch(r"\s*[-+.\deE]+( +[-+.\deE]+)+\s*", line)) for line in values)
    # In a short file, the lines of a long title may outnumber the rows.
    for separator in "\t;":
        if len(values) > 1 and values[-1].count(separator) == values[-2].count(separator) > 0:
            return separator
    return " " if 2 * spaced > len(values) else ","
