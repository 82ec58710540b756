"""The commands of `hybrid-mdao`."""

import json
import logging
import os
import sqlite3
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hybrid_mdao.errors import InputError, RunError
from hybrid_mdao.examples import example_names, example_summary, write_example
from hybrid_mdao.version import __version__

if TYPE_CHECKING:
    from hybrid_mdao.inputs.schema.base import Case
    from hybrid_mdao.results.result import Result

_FAILED, _BAD_INPUT, _INTERRUPTED = 1, 2, 130
_MOST_DEFAULT_WORKERS = 8

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)

CaseArgument = Annotated[
    str, typer.Argument(metavar="CASE", help="A YAML file, or the name of a bundled example.")
]
Output = Annotated[Path | None, typer.Option("-o", "--output", metavar="DIR", help="Folder for the results.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Replace the value at a dotted key.")
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an earlier run in the folder.")]
Resume = Annotated[bool, typer.Option("--resume", help="Continue the run in the folder.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Seed of the random numbers.")]
WorkerCount = Annotated[
    int | None, typer.Option(metavar="N", help="Processes; by default one per core, up to 8.")
]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="Stop the search after this long.")]


def _show_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Size and lay out hybrid power plants. Try: hybrid-mdao run sizing"""


@app.command()
def run(
    case: CaseArgument,
    output: Output = None,
    settings: Settings = None,
    seed: Seed = None,
    workers: WorkerCount = None,
    time_limit: TimeLimit = None,
    resume: Resume = False,
    overwrite: Overwrite = False,
) -> None:
    """Optimize a case and write its results and report."""
    loaded = _load(case, settings)
    from loky import cpu_count

    from hybrid_mdao.cli.display import progress_bar
    from hybrid_mdao.studies import runner

    with progress_bar() as progress:
        result = runner.run(
            loaded,
            output,
            seed=seed,
            time_limit=time_limit,
            workers=min(cpu_count(), _MOST_DEFAULT_WORKERS) if workers is None else workers,
            resume=resume,
            overwrite=overwrite,
            progress=progress,
        )
    _finish(result)


@app.command()
def evaluate(
    case: CaseArgument, output: Output = None, settings: Settings = None, overwrite: Overwrite = False
) -> None:
    """Score the case's design, without optimizing."""
    loaded = _load(case, settings)
    from hybrid_mdao.studies import runner

    _finish(runner.evaluate(loaded, output, overwrite=overwrite))


@app.command()
def check(
    target: Annotated[str, typer.Argument(metavar="CASE_OR_DATA_FILE")],
    settings: Settings = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show what is read from a case or a data file, and what is assumed."""
    from hybrid_mdao.cli.display import print_findings
    from hybrid_mdao.inputs.data_check import describe_data_file, is_case_file

    if is_case_file(Path(target)):
        loaded = _load(target, settings)
        from hybrid_mdao.studies import runner

        findings = runner.check(loaded)
    else:
        findings = describe_data_file(Path(target), _overrides(settings))
    if as_json:
        print(json.dumps(findings, indent=2))
    else:
        print_findings(findings)


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None,
    folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path(),
) -> None:
    """List the bundled examples, or write one out to edit."""
    if name is None:
        for listed in example_names():
            print(f"{listed:15}{example_summary(listed)}")
    else:
        case = write_example(name, folder)
        print(f"Wrote {case}. Edit it, then: hybrid-mdao run {case}")


@app.command()
def n2(
    case: CaseArgument,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE")] = Path("n2.html"),
    settings: Settings = None,
) -> None:
    """Write the N2 diagram of a case's model."""
    loaded = _load(case, settings)
    from hybrid_mdao.studies import runner

    output.parent.mkdir(parents=True, exist_ok=True)
    runner.write_n2(loaded, output)
    print(f"Wrote {output}")


@app.command()
def report(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Rebuild the report of a stored run."""
    from hybrid_mdao.results.report import write_report
    from hybrid_mdao.results.result import load_result

    print(f"Wrote {write_report(load_result(folder), folder)}")


def _overrides(settings: list[str] | None) -> dict[str, object]:
    from hybrid_mdao.inputs.yaml_text import parse_yaml

    overrides: dict[str, object] = {}
    for setting in settings or []:
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not (equals and key):
            raise InputError(f"--set {setting}: write KEY=VALUE, for example design.solar_ac=80.")
        overrides.pop(key, None)  # The last setting is applied last.
        overrides[key] = parse_yaml(value, f"--set {key}")
    return overrides


def _load(case: str, settings: list[str] | None) -> "Case":
    from hybrid_mdao.inputs.case_file import load_case

    return load_case(case, _overrides(settings))


def _finish(result: "Result") -> None:
    from hybrid_mdao.cli.display import print_summary

    print_summary(result)
    raise typer.Exit({"infeasible": _FAILED, "interrupted": _INTERRUPTED}.get(result.status, 0))


class _WarningPrinter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Looked up each time, because the progress bar swaps the stream.
        print(f"Warning: {record.getMessage()}", file=sys.stderr)


def main() -> None:
    if not os.environ.get("HYBRID_MDAO_DEBUG"):
        # The hook, not a filter: libraries add filters of their own when imported.
        warnings.showwarning = lambda *args, **kwargs: None
        logging.getLogger().addHandler(logging.NullHandler())
    logging.getLogger("hybrid_mdao").addHandler(_WarningPrinter(logging.WARNING))
    try:
        app(prog_name="hybrid-mdao")
    except (InputError, RunError, OSError, sqlite3.OperationalError) as error:
        if os.environ.get("HYBRID_MDAO_DEBUG"):
            raise
        hint = (
            ""
            if isinstance(error, InputError | RunError)
            else " Check the disk; a run continues with --resume."
        )
        print(f"Error: {error}{hint}", file=sys.stderr)
        sys.exit(_BAD_INPUT if isinstance(error, InputError) else _FAILED)
