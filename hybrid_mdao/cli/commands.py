"""The commands of `hybrid-mdao`."""

import json
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hybrid_mdao.cli.options import (
    FAILED,
    INTERRUPTED,
    CaseArgument,
    Output,
    Overwrite,
    Resume,
    Scheduler,
    Seed,
    Settings,
    TimeLimit,
    WorkerCount,
    assignments,
    load,
    parallel,
)
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.files import write_atomically
from hybrid_mdao.common.runtime import collecting_no_garbage
from hybrid_mdao.common.version import __version__
from hybrid_mdao.examples import example_names, example_summary, write_example

if TYPE_CHECKING:
    from hybrid_mdao.results.result import Result


app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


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
    """Size and lay out hybrid power plants. Try: hybrid-mdao run retrofit"""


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
    scheduler: Scheduler = None,
) -> None:
    """Optimize a case and write its results and report."""
    from hybrid_mdao.cli.display import progress_bar

    with parallel(workers, scheduler) as where:
        loaded = load(case, settings)
        with progress_bar(case=loaded, time_limit=time_limit) as progress:
            from hybrid_mdao.studies import runner

            where |= {"resume": resume, "overwrite": overwrite}
            if "executor" not in where:
                where["workers"] = workers
            result = runner.run(loaded, output, seed=seed, time_limit=time_limit, progress=progress, **where)
    _finish(result)


@app.command()
def sweep(
    case: CaseArgument,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="KEY=[A,B,...]", help="Values of a dotted key.")
    ] = None,
    sites: Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV or YAML list of sites.")] = None,
    only_evaluate: Annotated[
        bool, typer.Option("--evaluate", help="Score the design; do not optimize.")
    ] = False,
    output: Output = None,
    settings: Settings = None,
    seed: Seed = None,
    workers: WorkerCount = None,
    time_limit: TimeLimit = None,
    resume: Resume = False,
    overwrite: Overwrite = False,
    scheduler: Scheduler = None,
) -> None:
    """Run a case for every combination of values and sites, giving one table."""
    from hybrid_mdao.cli.display import print_table, progress_bar

    if only_evaluate and (seed, time_limit) != (None, None):
        raise InputError("--evaluate runs no search, so leave out --seed and --time-limit.")
    with parallel(workers, scheduler) as where, progress_bar("points") as progress:
        loaded, values = load(case, settings, seed, time_limit), assignments(vary, "--vary")
        from hybrid_mdao.results.folder import REPORT_FILE, SWEEP_FILE
        from hybrid_mdao.studies.sweep import sweep

        where |= {"resume": resume, "overwrite": overwrite}
        table = sweep(
            loaded,
            values,
            output,
            sites=sites,
            optimize=not only_evaluate,
            progress=progress,
            **where,
        )
    print_table(table)
    print(f"\nTable: {table.attrs['folder'] / SWEEP_FILE}\nReport: {table.attrs['folder'] / REPORT_FILE}")
    if table.attrs["interrupted"]:
        raise typer.Exit(INTERRUPTED)
    raise typer.Exit(FAILED if table["status"].isin(["failed", "infeasible"]).any() else 0)


@app.command(context_settings={"allow_extra_args": True})
def compare(
    context: typer.Context,
    case: CaseArgument,
    drivers: Annotated[list[str], typer.Option(metavar="NAME...", help="The drivers to compare.")],
    seeds: Annotated[int, typer.Option(metavar="N", help="Runs of each driver.")] = 5,
    max_evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="Of each run; by default the case's, or 2000.")
    ] = None,
    output: Output = None,
    settings: Settings = None,
    workers: WorkerCount = None,
    overwrite: Overwrite = False,
) -> None:
    """Find out which driver suits a case: run several at one budget, over several seeds."""
    from hybrid_mdao.cli.display import print_table, progress_bar

    names = " ".join([*drivers, *context.args]).replace(",", " ").split()
    with parallel(workers, None) as where, progress_bar("drivers done") as progress:
        loaded = load(case, settings)
        if "executor" in where:
            raise InputError("compare measures memory on this machine, so start it without mpiexec.")
        from hybrid_mdao.studies.compare import compare

        where |= {"max_evaluations": max_evaluations, "overwrite": overwrite}
        comparison = compare(loaded, names, seeds, output, progress=progress, **where)
    print_table(comparison.summary, digits=7)
    print(f"\nTables and plot: {comparison.folder}")
    raise typer.Exit(FAILED if (comparison.runs["status"] == "failed").any() else 0)


@app.command()
@collecting_no_garbage()
def evaluate(
    case: CaseArgument, output: Output = None, settings: Settings = None, overwrite: Overwrite = False
) -> None:
    """Score the case's design, without optimizing."""
    from hybrid_mdao.drivers.executors import LocalProcesses, usual_worker_count
    from hybrid_mdao.results.drawing_helper import DrawingHelper

    with LocalProcesses(1) as process:
        helper = DrawingHelper(process) if usual_worker_count() > 1 else None
        loaded = load(case, settings)
        from hybrid_mdao.studies import runner

        result = runner.evaluate_with_helper(loaded, output, overwrite, helper)
    _finish(result)


@app.command()
@collecting_no_garbage()
def check(
    target: Annotated[str, typer.Argument(metavar="CASE_OR_DATA_FILE")],
    settings: Settings = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show what is read from a case or a data file, and what is assumed."""
    from hybrid_mdao.cli.display import print_findings
    from hybrid_mdao.readers.data_check import describe_data_file, is_case_file

    if is_case_file(Path(target)):
        loaded = load(target, settings)
        from hybrid_mdao.studies import runner

        findings = runner.check(loaded)
    else:
        findings = describe_data_file(Path(target), assignments(settings))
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
            print(f"{listed:18}{example_summary(listed)}")
    else:
        case = write_example(name, folder)
        print(f"Wrote {case}. Edit it, then: hybrid-mdao run {shlex.quote(str(case))}")


@app.command()
def convert(
    parameters: Annotated[Path, typer.Argument(metavar="PARAMETERS", help="HyDesign's parameter YAML.")],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="By default it is printed.")
    ] = None,
    settings: Settings = None,
) -> None:
    """Turn HyDesign's parameters into a sizing case, and list those that have no place in it."""
    from hybrid_mdao.readers.hydesign import convert_hydesign

    if output and output.exists():
        raise InputError(f"{output} exists. Name another file with -o.")
    converted = convert_hydesign(parameters, assignments(settings))
    if output:
        write_atomically(output, converted.text)
    print(f"Wrote {output}" if output else converted.text)
    if converted.unused:
        print("Not used:", *converted.unused, sep="\n  ", file=sys.stderr)


@app.command()
def n2(
    case: CaseArgument,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE")] = Path("n2.html"),
    settings: Settings = None,
) -> None:
    """Write the N2 diagram of a case's model."""
    loaded = load(case, settings)
    from hybrid_mdao.studies import runner

    output.parent.mkdir(parents=True, exist_ok=True)
    runner.write_n2(loaded, output)
    print(f"Wrote {output}")


@app.command()
def report(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Write the report of a stored run or sweep again."""
    from hybrid_mdao.results.report import write_report
    from hybrid_mdao.results.result import load_result
    from hybrid_mdao.results.sweep_report import holds_sweep, write_sweep_report

    written = write_sweep_report(folder) if holds_sweep(folder) else write_report(load_result(folder), folder)
    print(f"Wrote {written}")


def _finish(result: "Result") -> None:
    from hybrid_mdao.cli.display import print_summary

    print_summary(result)
    raise typer.Exit({"infeasible": FAILED, "interrupted": INTERRUPTED}.get(result.status, 0))
