"""Running the points of a sweep, in this process or on workers."""

import sqlite3
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any

from hybrid_mdao.common.errors import InputError, RunError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.drivers.interrupts import stop_requested
from hybrid_mdao.drivers.workers import Workers
from hybrid_mdao.results.folder import has_checkpoint
from hybrid_mdao.results.result import Result
from hybrid_mdao.schema.base import Case
from hybrid_mdao.studies import runner
from hybrid_mdao.studies.base import Study
from hybrid_mdao.studies.catalog import study_for

Row = dict[str, Any]


def optimized_points(
    cases: dict[int, Case], folder: Path, workers: int, executor: Executor | None, resume: bool
) -> Iterator[tuple[int, Row]]:
    """Each point has a folder and a checkpoint of its own.

    A worker takes whole points if there are enough to keep half of the workers busy, and if it sees this
    process's files. The other points run one after another, each spread over all the workers.
    """
    left = dict(cases)
    if executor and len(cases) > max(workers // 2, 1):
        marker = folder.resolve() / f".partial-{uuid.uuid4().hex}"
        marker.touch()
        try:
            task = partial(_search_if_files_are_shared, marker=marker, resume=resume)
            for number, row in _on_workers(
                task, cases, lambda number: (number, cases[number]), workers, executor
            ):
                if row:
                    del left[number]
                    yield number, _with_warning(row)
        finally:
            marker.unlink()
        if left and _may_start():
            warn(
                f"Some workers cannot see {folder} or the input files, so {len(left)} points run one at a "
                "time."
            )
    for number, case in left.items():
        if not _may_start():
            return
        try:
            yield (
                number,
                _with_warning(_search(number, case, folder, resume, workers=workers, executor=executor)),
            )
        except KeyboardInterrupt:
            stop_requested.set()


def scored_points(
    cases: dict[int, Case], workers: int, executor: Executor | None
) -> Iterator[tuple[int, Row]]:
    """The files are read here, so the workers need not see them."""

    def loaded(number: int) -> Study[Any] | InputError:
        try:
            return study_for(cases[number])
        except InputError as error:
            return error

    rows = (
        _on_workers(_score, cases, loaded, workers, executor)
        if executor
        else ((number, _score(None, loaded(number))) for number in cases if _may_start())
    )
    return ((number, _with_warning(row)) for number, row in rows)


def _on_workers(
    task: Callable[..., Any],
    cases: dict[int, Case],
    item_of: Callable[[int], Any],
    workers: int,
    executor: Executor,
) -> Iterator[tuple[int, Any]]:
    numbers, pool = list(cases), Workers(type(None), workers, executor, warms_up=False)
    for index, (row,) in pool.run(task, len(numbers), lambda index: [item_of(numbers[index])], _may_start):
        yield numbers[index], row


def _may_start() -> bool:
    return not stop_requested.is_set()


def _search_if_files_are_shared(_: None, point: tuple[int, Case], marker: Path, resume: bool) -> Row | None:
    number, case = point
    if not all(file.exists() for file in (marker, *case.input_files().values())):
        return None
    return _search(number, case, marker.parent, resume)


def _search(number: int, case: Case, folder: Path, resume: bool, **where: Any) -> Row:
    own = folder / f"point-{number + 1:03}"
    go_on = resume and has_checkpoint(own)
    try:
        return _row(runner.run(case, own, resume=go_on, overwrite=not go_on, **where))
    except (OSError, sqlite3.OperationalError):
        raise  # A full disk would fail every point.
    except Exception as error:
        return _failure(error)


def _score(_: None, study: Study[Any] | InputError) -> Row:
    try:
        return _failure(study) if isinstance(study, InputError) else _row(runner.score(study))
    except Exception as error:
        return _failure(error)


def _row(result: Result) -> Row:
    values = {
        "status": result.status,
        **result.design,
        **result.metrics,
        "evaluations": result.run["evaluations"],
    }
    if result.violations:
        values["violations"] = " ".join(result.violations)
    return {name: value for name, value in values.items() if not isinstance(value, list | dict)}


def _failure(error: Exception) -> Row:
    text = str(error) if isinstance(error, InputError | RunError) else f"{type(error).__name__}: {error}"
    return {"status": "failed", "error": text}


def _with_warning(row: Row) -> Row:
    if row["status"] == "failed":
        warn(f"A point of the sweep failed: {row['error']}")
    return row
