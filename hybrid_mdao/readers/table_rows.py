"""Which rows of a sheet are a table's header and which its data. A row that is left out is reported."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.units import is_unit
from hybrid_mdao.readers.sheet_rows import Sheet

HEADER_SEARCH_ROWS = 300
SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|sum|summe|gesamt|totale|totaal|all( sectors| directions)?|overall|omni\w*"
    r"|mean|average|avg|mittel(wert)?|moyenne|promedio|median|min(imum)?|max(imum)?|centroid|count)"
    r"[.:]?( ?[(\[].*[)\]])?",
    re.IGNORECASE,
)
_VALUE = re.compile(
    r"[-+\u2212]?[€£$]?[.,]?\d[\d.,'\s]*([eE][-+]?\d+)?\s*%?$"
    r"|\d{1,4}([-/.])\w{1,9}\2\d|\d+:\d\d|\d{8}T\d"
    r"|[NSEW]? ?-?\d[\d.,]* ?[°º](?![CFcf])|[NSEW] ?\d+[.,\s]\d[\d.,\s]*$|\d+[.,\s]\d[\d.,\s]*[NSEW]$"
)
_PLACEHOLDER = re.compile(r"tb[acd]|n/?a|#n/a|nan|null|none|unknown|[-?\u2013]*", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


def header_and_start(sheet: Sheet) -> tuple[list[str], int, list[list[str]]]:
    """The column names (empty if there is no header), the first row of data, and the rows above them."""
    start = _first_data_row(sheet)
    width = Counter(map(len, sheet.rows[start : start + HEADER_SEARCH_ROWS])).most_common(1)[0][0]
    # Rows that lack their values may stand between the header and the first whole row.
    top = start
    while top and len(sheet.rows[top - 1]) < width:
        top -= 1
    if top and not holds_values(sheet.rows[top - 1]) and len(sheet.rows[start - 1]) == 1:
        start = top
    above = sheet.rows[:start]
    if not above or (len(above[-1]) == 1 and width > 2):
        return [""] * width, start, above
    # A table in several blocks repeats its header.
    start = above.index(above[-1]) + 1
    *above, names = above[:start]
    if above and len(above[-1]) >= max(len(names), width, 2) and _is_unit_row(names):
        names = with_units(above.pop(), names)
    if sum(len(row) == width and all(map(_VALUE.match, row[-2:])) for row in above) > 1:
        warn(
            f"{Path(sheet.source).name}: the table starts on line {sheet.lines[start]}, and the rows of "
            "numbers above it are not used. Keep one table in a file."
        )
    return names, start, above


def with_units(names: list[str], units: list[str]) -> list[str]:
    units = [unit.strip("[]()- ") for unit in units] + [""] * len(names)
    return [
        f"{name} ({unit})" if unit and not name.endswith((")", "]")) else name
        for name, unit in zip(names, units, strict=False)
    ]


def data_rows(
    sheet: Sheet, start: int, names: list[str]
) -> tuple[list[list[str]], list[int], frozenset[int]]:
    """The rows from `start` on, each as wide as the header; their lines; and the lines that start a block."""
    width, end = len(names), _end_of_data(sheet, start, len(names))
    body = sheet.rows[start:end]
    header_rows = [names, *sheet.rows[max(start - 2, 0) : start]]
    first_cells = [row[0] for row in body[:HEADER_SEARCH_ROWS] if row not in header_rows]
    starts_with_names = not any(map(_VALUE.match, first_cells))
    rows, lines = [], []
    after_header: set[int] = set()
    left_out: dict[str, list[int]] = {}
    for position, row in enumerate(body, start):
        if not row[0][:1].isdigit() or row == names:
            if row in header_rows:
                after_header.update(sheet.lines[position + 1 : position + 2])
                continue
            heads_a_block = len(row) == 1 and position + 1 < end and sheet.rows[position + 1] in header_rows
            if kind := "a heading" if heads_a_block else _kind_if_not_data(row, starts_with_names):
                left_out.setdefault(kind, []).append(position)
                continue
        if len(row) > width:
            raise InputError(
                f"{sheet.source}, line {sheet.lines[position]}: {len(row)} values under {width} column "
                "names. Correct that line."
            )
        rows.append(row if len(row) == width else row + [""] * (width - len(row)))
        lines.append(sheet.lines[position])
    if not rows:
        raise no_data(sheet)
    if _ends_with_unnamed_summary(rows):
        rows.pop()
        left_out.setdefault("a total or mean", []).append(sheet.lines.index(lines.pop()))
    for kind, positions in left_out.items():
        _report(sheet, positions, kind, serious=any(holds_values(sheet.rows[n]) for n in positions))
    if starts_with_names and 0 < len(marked := [row[0] for row in rows if row[0][:1] == "#"]) < len(rows):
        warn(
            f"{Path(sheet.source).name}: {', '.join(marked):.120} is read as a name, not as a comment. "
            "To leave a row out, delete it."
        )
    return rows, lines, sheet.after_blank | after_header


def holds_values(row: list[str]) -> bool:
    return any(map(_VALUE.match, row))


def no_data(sheet: Sheet) -> InputError:
    return InputError(f"{sheet.source}: the file holds no data. Give a header row and then the values.")


def _first_data_row(sheet: Sheet) -> int:
    """Where the main run of rows with values starts. Metadata may form shorter runs above it."""
    rows = sheet.rows[:HEADER_SEARCH_ROWS]
    with_values = [row for row in rows if holds_values(row)]
    if not with_values:
        raise no_data(sheet)
    width = Counter(map(len, with_values)).most_common(1)[0][0]
    numbered = {_without_number(row[0]) for row in with_values if len(row) == width} - {None}
    is_data = [
        holds_values(row)
        or _without_number(row[0]) in numbered
        or (n > 0 and len(row) > 1 and all(map(_PLACEHOLDER.fullmatch, row[1:])) and row[-1] != "-")
        for n, row in enumerate(rows)
    ]
    starts = [n for n, data in enumerate(is_data) if data and not (n and is_data[n - 1])]
    runs = {n: [*is_data[n:], False].index(False) for n in starts}
    fitting = [n for n in starts if n and len(rows[n - 1]) == width == len(rows[n]) and runs[n] > 1]
    start = fitting[0] if fitting else max(starts, key=lambda n: (runs[n], n))
    # A header may hold numbers too, as the speeds across a wind rose.
    if len(rows) > start + 1 and re.search(r"direction|^(dir|wd|sector)\W*$", rows[start][0], re.IGNORECASE):
        return start + 1
    if len(rows) > start + 1 and not _VALUE.match(rows[start][0]) and _VALUE.match(rows[start + 1][0]):
        return start if start and len(rows[start - 1]) >= width else start + 1
    return start


def _without_number(name: str) -> str | None:
    """What numbered names like T1 and T12 have in common; None for a name with no number."""
    pattern, count = re.subn(r"\d+", "0", name)
    return pattern if count else None


def _end_of_data(sheet: Sheet, start: int, width: int) -> int:
    """Where the legend below the table starts. A row that only lacks its values is no legend."""
    end = len(sheet.rows)
    while end > start and not holds_values(sheet.rows[end - 1]):
        end -= 1
    first_cells = [row[0] for row in sheet.rows[max(start, end - HEADER_SEARCH_ROWS) : end]]
    numbered = set(map(_without_number, first_cells)) - {None}
    has_names = not any(map(_VALUE.match, first_cells))
    while end < len(sheet.rows):
        row = sheet.rows[end]
        is_remark = len(row) < width and (not has_names or re.search(r"^[#*(©]|:|( .*){3}", row[0]))
        stands_apart = sheet.lines[end] in sheet.after_blank and (len(row) < width or not has_names)
        lacks_values = _without_number(row[0]) in numbered or all(map(_PLACEHOLDER.fullmatch, row[:2]))
        if not lacks_values and (is_remark or stands_apart):
            _report(
                sheet,
                list(range(end, len(sheet.rows))),
                "a legend",
                serious=not (stands_apart or row[0][:1] == "#"),
            )
            break
        end += 1
    return end


def _kind_if_not_data(row: list[str], starts_with_names: bool) -> str | None:
    if row[0].startswith("#") and not _SPREADSHEET_ERROR.fullmatch(row[0]):
        is_name = starts_with_names and re.match(r"#(\w| ?\d)", row[0]) and len(row) > 1
        return None if is_name else "a comment"
    return "a total or mean" if SUMMARY.fullmatch(next(filter(None, row))) else None


def _ends_with_unnamed_summary(rows: list[list[str]]) -> bool:
    """Whether only the last row has no label, and holds the sums or means of the rows above."""
    *others, last = rows
    if last[0] or len(others) < 3 or not all(row[0] for row in others):
        return False
    filled = [column for column, cell in enumerate(last) if cell]
    try:
        values = np.array([[row[column].replace(",", ".") for column in filled] for row in rows], dtype=float)
    except ValueError:
        return False
    summaries = values[:-1].sum(axis=0), values[:-1].mean(axis=0)
    return bool(np.isclose(summaries, values[-1], rtol=2e-3).any(axis=0).all())


def _report(sheet: Sheet, positions: list[int], kind: str, serious: bool) -> None:
    more = f", as are {len(positions) - 1:,} more lines" if len(positions) > 1 else ""
    (warn if serious else assume)(
        f"{Path(sheet.source).name}: line {sheet.lines[positions[0]]} "
        f"('{', '.join(sheet.rows[positions[0]]):.60}') is left out as {kind}{more}."
    )


def _is_unit_row(row: list[str]) -> bool:
    units = [
        bool(is_unit(cell) or re.fullmatch(r"[(\[].*[)\]]|[\w€£$]+/\w+|[€£$]", cell)) for cell in row if cell
    ]
    return 2 * sum(units) > len(units)
