"""Arguments that several commands share, and what they turn into."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hybrid_mdao.common.errors import InputError

if TYPE_CHECKING:
    from hybrid_mdao.schema.base import Case

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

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
    int | None,
    typer.Option(metavar="N", help="Number of processes. By default, a long job uses one per core, up to 8."),
]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="Stop the search after this long.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Evaluate on this Dask cluster.")]


def assignments(texts: list[str] | None, flag: str = "--set") -> dict[str, Any]:
    """KEY=VALUE texts as a mapping, each value read as YAML."""
    from hybrid_mdao.readers.yaml_text import parse_yaml

    values: dict[str, Any] = {}
    for text in texts or []:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (equals and key):
            raise InputError(
                f"{flag} {text}: write KEY=VALUE, where KEY is a dotted path like design.solar_ac."
            )
        values.pop(key, None)  # The last setting is applied last.
        values[key] = parse_yaml(value, f"{flag} {key}")
    return values


def load(
    case: str, settings: list[str] | None, seed: int | None = None, time_limit: float | None = None
) -> "Case":
    from hybrid_mdao.readers.case_file import load_case

    flags = {"optimize.seed": seed, "optimize.time_limit": time_limit}
    return load_case(
        case, assignments(settings) | {key: value for key, value in flags.items() if value is not None}
    )


@contextmanager
def parallel(workers: int | None, scheduler: str | None) -> Iterator[dict[str, Any]]:
    """The `workers` and `executor` arguments. Under mpiexec every rank but the first serves, then exits."""
    from hybrid_mdao.drivers.executors import dask_cluster, mpi_ranks, started_by_mpi, usual_worker_count

    chosen = {"--workers": workers is not None, "--scheduler": scheduler, "mpiexec": started_by_mpi()}
    if len(ways := [way for way, used in chosen.items() if used]) > 1:
        raise InputError(f"{' and '.join(ways)} each say where to run. Use only one of them.")
    if not (scheduler or started_by_mpi()):
        yield {"workers": usual_worker_count() if workers is None else workers}
        return
    with dask_cluster(scheduler) if scheduler else mpi_ranks() as (executor, count):
        if executor is not None:
            yield {"workers": count, "executor": executor}
    if executor is None:
        raise typer.Exit
