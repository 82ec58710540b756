"""Rows of text cells from a CSV file, a workbook or a DataFrame, before any header is known."""

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.limits import MAX_CELLS, MAX_ROWS, require_at_most
from hybrid_mdao.readers.text import decode, read_bytes, require_readable_size
from hybrid_mdao.schema.frames import frame_as_csv

ZIP_MARK = b"PK\x03\x04"
_SAMPLE_LINES = 300
_SHORTEN = "Remove unused columns or years, or use a longer step."


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, each with its line number, without stray spaces or empty last cells."""

    source: str
    rows: list[list[str]]
    lines: list[int]
    separator: str = ""


def read_sheet(source: Path | pd.DataFrame) -> Sheet:
    if isinstance(source, pd.DataFrame):
        return _split_text(frame_as_csv(source), "the DataFrame")
    return parse_sheet(read_bytes(source), str(source))


def parse_sheet(data: bytes, source: str) -> Sheet:
    if data.startswith(ZIP_MARK):
        return _read_workbook(data, source)
    return _split_text(decode(data, source), source)


def _split_text(text: str, source: str) -> Sheet:
    require_at_most(text.count("\n"), MAX_ROWS, "rows", source, _SHORTEN)
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=(.)"? *', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
    separator = declared[1] if declared else _separator(lines[:_SAMPLE_LINES])
    require_at_most(text.count(separator), MAX_CELLS, "cells", source, _SHORTEN)
    if separator == " ":
        lines = [line.strip() for line in lines]
    try:
        return _tidy((_split_line(line, separator) for line in lines), source, separator)
    except (csv.Error, ValueError) as error:
        raise InputError(f"{source}: this is not a CSV table ({error}). Save it as CSV.") from None


def _split_line(line: str, separator: str) -> list[str]:
    """Line by line, so that a stray quote cannot swallow the rows after it."""
    if '"' in line or separator == " ":
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return line.split(separator)


def _separator(lines: list[str]) -> str:
    """Commas come last, as they may be decimal marks. One column gets a separator that never occurs."""
    lines = [line for line in lines if line.strip() and not line.startswith("#")]
    values = [line for line in lines if re.search(r"\d", line)]
    values = values[len(values) // 2 :] if len(values) > 40 else values
    one_name = len(lines) > 1 and re.fullmatch(r"[^\W\d][^,;\t|]*", lines[0])
    if one_name and all(re.fullmatch(r"-?\d+(,\d+)?", line.strip()) for line in lines[1:]):
        return "\x1f"
    for separator in "\t;|,":
        if 2 * sum(separator in line.strip(" ") for line in values) >= max(len(values), 1):
            padding = separator == "\t" and all(re.search(r"[,;]\s*\t|\t\s*[,;]", line) for line in values)
            if not padding:
                return separator
    spaced = sum(bool(re.fullmatch(r"\s*[-+.\deE]+( +[-+.\deE]+)+\s*", line)) for line in values)
    return " " if 2 * spaced > len(values) else ","


def _tidy(rows: Iterable[list[str]], source: str, separator: str) -> Sheet:
    kept, lines = [], []
    for line, row in enumerate(rows, start=1):
        cells = list(map(str.strip, row))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(cells)
            lines.append(line)
    return Sheet(source, kept, lines, separator)


def _read_workbook(data: bytes, source: str) -> Sheet:
    import openpyxl  # It parses with defusedxml.

    try:
        require_readable_size(
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).filelist), source
        )
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for page in book.worksheets:
            page.reset_dimensions()
            sheet = _tidy(_page_rows(page, source), source, "")
            if sum(any(re.match(r"-?\d", cell) for cell in row) for row in sheet.rows[:_SAMPLE_LINES]) > 1:
                if len(book.worksheets) > 1:
                    assume(f"{Path(source).name}: the data is on the sheet '{page.title}'.")
                return sheet
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the library.
        raise InputError(f"{source}: this is not a readable workbook ({error}). Save it as xlsx.") from None
    raise InputError(f"{source}: no sheet holds rows of numbers. Give a header row and then the values.")


def _page_rows(page: Any, source: str) -> Iterable[list[str]]:
    cells = 0
    for row in page.iter_rows(values_only=True):
        cells += len(row) + 1
        require_at_most(cells, MAX_CELLS, "cells", source, _SHORTEN)
        yield [_cell_text(value) for value in row]


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        # Excel keeps times as fractions of a day, so 01:00 may come back as 00:59:59.997.
        return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return "" if value is None else str(value)
