"""The sheet of an Excel workbook that holds the data."""

import datetime
import io
import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.limits import MAX_CELLS, require_at_most
from hybrid_mdao.readers.number_marks import first_unclear
from hybrid_mdao.readers.sheet_rows import SHORTEN, Sheet, tidy_sheet

_SAMPLE_ROWS = 300
_MONTH = re.compile(r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\W\d_]*", re.IGNORECASE)


def read_workbook(data: bytes, source: str, title: str | None, by_month: bool) -> list[Sheet]:
    """The sheet with this title, or else the first visible one with a table.

    With `by_month`, all sheets with a table if each is named after a month.
    """
    import openpyxl  # It parses with defusedxml.

    try:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for page in book.worksheets:
            page.reset_dimensions()
        pages = _chosen(book.worksheets, source, by_month) if title is None else _titled(book, title, source)
        return [
            tidy_sheet(_rows(page, source), source if len(pages) == 1 else f"{source} ({page.title})", "")
            for page in pages
        ]
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the library.
        raise InputError(f"{source}: this is not a readable workbook ({error}). Save it as xlsx.") from None


def _titled(book: Any, title: str, source: str) -> list[Any]:
    pages = [page for page in book.worksheets if page.title.strip().lower() == title.strip().lower()]
    if not pages:
        raise InputError(f"{source}: there is no sheet '{title}'. {suggest(title, book.sheetnames)}")
    return pages[:1]


def _chosen(pages: list[Any], source: str, by_month: bool) -> list[Any]:
    name = Path(source).name
    visible = [page for page in pages if page.sheet_state == "visible"]
    likeness = {page: _likeness_to_table(page, source) for page in visible}
    best = max(likeness.values(), default=0)
    if not best:
        raise InputError(f"{source}: no visible sheet holds a table. Give a header row and then the values.")
    first, *others = tables = [page for page in visible if likeness[page] == best]
    if by_month and others and all(_MONTH.fullmatch(page.title) for page in tables):
        return tables
    if others:
        warn(
            f"{name}: the sheet '{first.title}' is read, and the tables on "
            f"{', '.join(repr(page.title) for page in others):.200} are not. To read another, move it to the "
            "front; or, beside a time series, set sheet."
        )
    elif len(pages) > 1:
        hidden = [repr(page.title) for page in pages if page not in visible]
        unread = f"; the hidden {', '.join(hidden):.200} is not read" if hidden else ""
        assume(f"{name}: the data is on the sheet '{first.title}'{unread}.")
    return [first]


def _likeness_to_table(page: Any, source: str) -> int:
    """3 for rows of numbers, 2 for a cover's names with a number each, 1 for text and 0 for nothing."""
    rows = [list(filter(None, row)) for row in islice(_rows(page, source), _SAMPLE_ROWS)]
    numbers = [[bool(re.match(r"-?\d", cell)) for cell in row] for row in rows if row]
    if sum(sum(row) > 1 or all(row) for row in numbers) > 1:
        return 3
    return 2 if sum(map(any, numbers)) > 1 else int(len(numbers) > 1)


def _rows(page: Any, source: str) -> Iterable[list[str]]:
    cells = 0
    for row in page.iter_rows(values_only=True):
        cells += len(row) + 1
        require_at_most(cells, MAX_CELLS, "cells", source, SHORTEN)
        yield [_cell_text(value) for value in row]


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        # Excel keeps times as fractions of a day, so 01:00 may come back as 00:59:59.997.
        return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, float) and first_unclear(str(value)):
        return f"{value}0"  # A true number has no thousands mark, and a fourth decimal shows that.
    return "" if value is None else str(value).replace("\n", " ")
