"""Rows of text cells, before any header is known."""

from collections.abc import Iterable
from dataclasses import dataclass

SHORTEN = "Remove unused columns or years, or use a longer step."


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, each with its line number, without stray spaces or empty last cells."""

    source: str
    rows: list[list[str]]
    lines: list[int]
    separator: str = ""
    after_blank: frozenset[int] = frozenset()
    """The lines that follow an empty one."""


def tidy_sheet(rows: Iterable[list[str] | None], source: str, separator: str) -> Sheet:
    """None stands for a line that belongs to the row before it."""
    kept, lines, after_blank = [], [], set()
    for line, row in enumerate(rows, start=1):
        if row is None:
            continue
        cells = list(map(str.strip, row))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(cells)
            lines.append(line)
        else:
            after_blank.add(line + 1)
    return Sheet(source, kept, lines, separator, frozenset(after_blank))
