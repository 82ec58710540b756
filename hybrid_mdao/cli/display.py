"""What the commands show in the terminal."""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from rich import progress as bars
from rich.console import Console
from rich.table import Column
from rich.text import Text

from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.results.folder import REPORT_FILE
from hybrid_mdao.results.readable import format_number, format_quantity
from hybrid_mdao.results.summary import effort, format_duration, limiting, rows, verdict

if TYPE_CHECKING:
    import pandas as pd

    from hybrid_mdao.drivers.base import Progress
    from hybrid_mdao.results.result import Result
    from hybrid_mdao.schema.base import Case

_ROUGH_COLUMNS = ("spread", "seconds", "peak_megabytes")


class _ProgressLine(bars.ProgressColumn):
    """Its clock runs between reports, which come seconds apart during a local search."""

    def __init__(self, counted: str, case: "Case | None", time_limit: float | None = None) -> None:
        super().__init__(Column(no_wrap=True, ratio=1))
        self.counted, self.case, self.text = counted, case, "reading inputs and computing"
        self.time_limit = time_limit or (case.search.time_limit if case and case.search else None)
        self.first: tuple[float, float] | None = None
        self.end: float | None = None

    def note(self, progress: "Progress", now: float) -> None:
        count = f"{self.counted}: {progress.evaluations:,}"
        self.text = ", ".join(filter(None, [count, _best_text(progress.best, self.case)]))
        if share := progress.share_done:
            self.first = self.first or (now, share)
            # The pace since the first report, so that starting and compiling do not count.
            seconds, gained = now - self.first[0], share - self.first[1]
            whole = [seconds / gained] if gained > 0 and seconds >= 1 else []
            whole += [self.time_limit] if self.time_limit else []
            self.end = now + min(whole) * (1 - share) if whole else None

    def render(self, task: bars.Task) -> Text:
        left = (self.end or 0) - task.get_time()
        clock = (
            f"~{format_duration(left)} left" if left > 0 else f"{format_duration(task.elapsed or 0)} so far"
        )
        # The time comes first, because a narrow terminal cuts the end of the line.
        return Text(f"{clock}, {self.text}")


@contextmanager
def progress_bar(
    counted: str = "evaluations", case: "Case | None" = None, time_limit: float | None = None
) -> Iterator[Callable[["Progress"], None] | None]:
    """A callback that draws progress on standard error, or None if that is not a terminal.

    Args:
        counted: What the count is of.
        case: Of a single search. It gives the objective's name and unit, and the time limit.
        time_limit: In place of the case's [s].
    """
    if not sys.stderr.isatty():
        yield None
        return
    console, line = Console(stderr=True), _ProgressLine(counted, case, time_limit)
    columns = [bars.BarColumn(20 if console.width >= 100 else 5), line]
    look: dict[str, Any] = {"transient": True, "refresh_per_second": 4, "expand": True}
    with bars.Progress(*columns, console=console, **look) as bar:
        task = bar.add_task("", total=None)

        def show(progress: "Progress") -> None:
            line.note(progress, bar.get_time())
            if progress.share_done:
                bar.update(task, total=1.0, completed=min(progress.share_done, 0.999))

        yield show


def _best_text(best: float | None, case: "Case | None") -> str:
    objective = case.search.objective if case and case.search else None
    if case is None or objective is None:
        return "" if best is None else f"best {format_number(best, 5)}"
    if best is None:
        return "none feasible yet"
    unit = GLOSSARY[objective].unit_in(case.currency)
    return f"best {objective} {format_quantity(objective, best, unit, 5)}"


def print_summary(result: "Result") -> None:
    """The answer comes last, where it stays in view."""
    from hybrid_mdao.results.pages.catalog import page_for  # It brings in matplotlib.

    page, outcome = page_for(result), verdict(result)
    width = min(shutil.get_terminal_size().columns, 100) - 1
    print(textwrap.fill(result.name, width))
    others = [name for name in result.metrics if name not in page.headline]
    for title, names in {"Design": result.design, "Details": others, "Key figures": page.headline}.items():
        if shown := rows(result, (name for name in names if name not in page.absent)):
            print(f"\n{title}")
        for row in shown:
            print(f"  {row.name:22}{row.value:>10} {row.unit}".rstrip())
    print()
    verdicts = [f"{one.label}. {one.text}" for one in (page.verdict, outcome) if one]
    for text in filter(None, [f"{page.design}.", *verdicts, limiting(result), effort(result)]):
        print(textwrap.fill(text, width))
    if result.folder:
        print(f"Report: {result.folder / REPORT_FILE}")


def print_table(table: "pd.DataFrame", digits: int | None = None) -> None:
    """With `digits`, the whole table; otherwise the columns that differ between rows, in round numbers."""
    if digits is None and len(table) > 1:
        table = table[[name for name in table if name == "status" or table[name].nunique(dropna=False) > 1]]
    style = {
        "float_format": partial(format_number, digits=digits or 4),
        "formatters": {name: partial(format_number, digits=3) for name in _ROUGH_COLUMNS if name in table},
        "na_rep": "none",
    }
    print(table.to_string(index=False, line_width=shutil.get_terminal_size((120, 24)).columns, **style))


def print_findings(findings: dict[str, Any], indent: str = "") -> None:
    for key, value in findings.items():
        if isinstance(value, dict):
            print(f"{indent}{key}:")
            print_findings(value, indent + "  ")
        elif isinstance(value, list) and value and isinstance(value[0], str | dict):
            print(f"{indent}{key}:")
            for item in value:
                if isinstance(item, dict):
                    print_findings(item, indent + "    ")
                else:
                    print(f"{indent}  - {item}")
        elif value != []:
            print(f"{indent}{key}: {format_number(value) if isinstance(value, float) else value}")
