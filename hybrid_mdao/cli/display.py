"""What the commands show in the terminal."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import progress as bars
from rich.console import Console

from hybrid_mdao.results.summary import STATUS_TEXT, format_number, rows

if TYPE_CHECKING:
    import pandas as pd

    from hybrid_mdao.drivers.base import Progress
    from hybrid_mdao.results.result import Result


@contextmanager
def progress_bar(counted: str = "evaluations") -> Iterator[Callable[["Progress"], None] | None]:
    """A callback that draws progress on standard error, or None if that is not a terminal."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield None
        return
    columns = [
        bars.SpinnerColumn(),
        bars.BarColumn(20),
        bars.TextColumn("{task.description}"),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.fields[left]}"),
    ]
    with bars.Progress(*columns, console=console, transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("reading inputs and compiling", total=None, left="")

        def show(progress: "Progress") -> None:
            best = "" if progress.best is None else f", best {format_number(progress.best)}"
            bar.update(task, description=f"{progress.evaluations:,} {counted}{best}")
            if progress.share_done:
                seconds = (bar.tasks[0].elapsed or 0) * (1 / progress.share_done - 1)
                left = (
                    f"about {seconds:.0f} s left" if seconds < 120 else f"about {seconds / 60:.0f} min left"
                )
                bar.update(task, total=1.0, completed=min(progress.share_done, 0.999), left=left)

        yield show


def print_summary(result: "Result") -> None:
    print(f"{result.name}\n{STATUS_TEXT[result.status]}")
    if result.run["driver"]:
        print(f"{result.run['evaluations']:,} evaluations in {result.run['seconds']:.0f} s.")
    for title, values in {"Design": result.design, "Results": result.metrics}.items():
        print(f"\n{title}")
        for row in rows(values, result.units):
            print(f"  {row.name:22}{row.value:>12} {row.unit}".rstrip())
    if result.folder:
        print(f"\nReport: {result.folder / 'report.html'}")


def print_table(table: "pd.DataFrame", digits: int | None = None) -> None:
    """With `digits`, the whole table; otherwise the columns that differ between rows, in round numbers."""
    if digits is None and len(table) > 1:
        table = table[[name for name in table if name == "status" or table[name].nunique(dropna=False) > 1]]
    style = {"float_format": f"{{:.{digits}g}}".format if digits else format_number, "na_rep": "none"}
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
