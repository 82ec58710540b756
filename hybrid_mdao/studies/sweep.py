"""One case at many settings or sites, giving one table."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.limits import require_at_most
from hybrid_mdao.drivers.base import Progress
from hybrid_mdao.drivers.executors import LocalProcesses, require_workers
from hybrid_mdao.drivers.interrupts import stop_requested, stopping_on_signals
from hybrid_mdao.drivers.journal import Journal, key_of, to_json
from hybrid_mdao.readers.case_file import CaseLike, load_case
from hybrid_mdao.readers.site_list import read_site_list
from hybrid_mdao.results.folder import (
    JOURNAL_FILE,
    SWEEP_FILE,
    claimed,
    default_folder,
    read_checkpoint,
    remove_run,
    require_same_inputs,
    write_checkpoint,
)
from hybrid_mdao.results.result import plain
from hybrid_mdao.schema.base import Case
from hybrid_mdao.studies import runner
from hybrid_mdao.studies.catalog import STUDIES
from hybrid_mdao.studies.provenance import fingerprint
from hybrid_mdao.studies.resuming import set_journal_aside
from hybrid_mdao.studies.sweep_points import Row, optimized_points, scored_points

_MOST_POINTS = 100_000


def sweep(
    case: CaseLike,
    vary: Mapping[str, Sequence[Any]] | None = None,
    output: str | Path | None = None,
    *,
    sites: str | Path | None = None,
    optimize: bool = True,
    workers: int = 1,
    executor: Executor | None = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> pd.DataFrame:
    """A row of design and metrics for each combination of values; also written as sweep.csv, with a report.

    Args:
        vary: Values by dotted case key. A design variable that is varied here is not optimized.
        sites: A CSV or YAML list of sites, each with a name and the `site` keys that differ.
        optimize: False scores the case's design at each point. True runs it, in a folder for each point.
    The other arguments are those of `run`. The table's `attrs` hold `folder` and `interrupted`.
    """
    from hybrid_mdao.results.sweep_report import Sweep, write_sweep  # Workers need no matplotlib.

    case = load_case(case)
    labels, cases = _points(case, vary or {}, read_site_list(Path(sites)) if sites else {})
    require_workers(workers)
    if optimize:
        runner.require_optimize(cases[0])
        cases = [_holding(point, vary or {}) for point in cases]
    folder = Path(output or default_folder(f"{case.stem}-sweep", resume or overwrite, checkpointed=True))
    files = [Path(case.source), Path(sites or "."), *(f for c in cases for f in c.input_files().values())]
    with ExitStack() as stack:
        stack.enter_context(claimed(folder, resume, overwrite, files))
        if overwrite:  # A later resume must not find the points of the sweep that was replaced.
            (folder / SWEEP_FILE).unlink(missing_ok=True)
            for earlier in folder.glob("point-[0-9][0-9][0-9]*/"):
                remove_run(earlier)
        stack.enter_context(stopping_on_signals())
        inputs = {
            f"point {n + 1} {key}": value
            for n, c in enumerate(cases)
            for key, value in fingerprint(c).items()
        }
        _prepare_checkpoint(
            folder,
            {"points": len(cases), "optimize": optimize, **inputs},
            STUDIES[case.study].search_revision,
            resume,
        )
        if executor is None and workers > 1:
            executor = stack.enter_context(LocalProcesses(workers))
        journal = stack.enter_context(closing(Journal(folder / JOURNAL_FILE)))
        # With the budget in the key, a resume with a larger one takes each point further.
        keys = [key_of(number, c.model_dump(mode="json").get("optimize")) for number, c in enumerate(cases)]
        rows = {number: journal[key] for number, key in enumerate(keys) if key in journal}
        left = {number: point for number, point in enumerate(cases) if number not in rows}
        finished = (
            optimized_points(left, folder, workers, executor, resume)
            if optimize
            else scored_points(left, workers, executor)
        )
        for number, row in finished:
            rows[number] = row
            if row["status"] not in ("interrupted", "failed"):
                journal.add({keys[number]: row})
            if progress:
                progress(Progress(len(rows), None, len(rows) / len(cases)))
        table = pd.DataFrame(
            [{"point": number + 1, **labels[number], **rows[number]} for number in sorted(rows)]
        )
        objective = case.search.objective if case.search else None
        varied = [*["site"] * bool(sites), *(vary or {})]
        write_sweep(table, Sweep(case.title, varied, objective, optimize, case.currency), folder)
        table.attrs = {"folder": folder, "interrupted": stop_requested.is_set()}
    return table


def _prepare_checkpoint(folder: Path, inputs: dict[str, Any], revision: int, resume: bool) -> None:
    if resume:
        stored = read_checkpoint(folder)
        require_same_inputs(folder, stored, inputs)
        if stored.get("revision", 0) == revision:
            return
        warn(
            f"The sweep was started by hybrid-mdao {stored.get('version')}, whose model or search has since "
            "been corrected. Its points are run again, each search from its best design."
        )
        set_journal_aside(folder, stored)
    write_checkpoint(folder, inputs, revision)


def _points(
    case: Case, vary: Mapping[str, Sequence[Any]], sites: dict[str, Row]
) -> tuple[list[Row], list[Case]]:
    """Every point is checked before any is run."""
    if not (vary or sites):
        raise InputError("There is nothing to sweep. Give --vary KEY=[a, b, c] or --sites FILE.")
    for key, values in vary.items():
        if isinstance(values, str | Mapping) or not hasattr(values, "__len__") or len(values) == 0:
            raise InputError(f"The values of {key} must be a list, such as {key}=[1, 2, 3].")
    n_points = math.prod(map(len, vary.values())) * max(len(sites), 1)
    require_at_most(n_points, _MOST_POINTS, "points", "The sweep", "Give fewer values, or split it.")
    labels, cases = [], []
    for site, *values in product(sites or [""], *(plain(values) for values in vary.values())):
        chosen = dict(zip(vary, values, strict=True))
        shown = {
            key: to_json(value) if isinstance(value, dict | list) else value for key, value in chosen.items()
        }
        labels.append({"site": site, **shown} if sites else shown)
        cases.append(load_case(case, {**sites.get(site, {}), **chosen}))
    return labels, cases


def _holding(case: Case, swept: Iterable[str]) -> Case:
    """The case with the swept design keys out of the search, which would else move them off their values."""
    if case.search is None:
        return case
    for key in {f"design.{name}" for name in case.search.always_free} & set(swept):
        warn(f"The search always moves {key}, so its values are only starts. --evaluate scores them.")
    variables, fixed = (
        case.search.varied(),
        {
            key.rpartition(".")[2]
            for key in swept
            if key.count(".") == 1 and key.startswith(("design.", "market."))
        },
    )
    free = {name: bounds.model_dump() for name, bounds in variables.items() if name not in fixed}
    if len(free) == len(variables):
        return case
    if not free and case.search.needs_variables:
        raise InputError("Every variable is swept, so nothing is left to optimize. Add --evaluate.")
    return load_case(case, {"optimize.variables": free})
