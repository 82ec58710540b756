"""Running a case, as the command line does."""

import os
import re
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import openmdao.api as om
import pandas as pd

from hybrid_mdao.drivers.base import Progress, SearchDriver
from hybrid_mdao.drivers.executors import require_workers
from hybrid_mdao.drivers.interrupts import stopping_on_signals
from hybrid_mdao.errors import InputError
from hybrid_mdao.files import write_atomically
from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.inputs.case_file import CaseLike, dump_case, load_case
from hybrid_mdao.inputs.schema.base import Case
from hybrid_mdao.notes import Notes, collect_notes, warn
from hybrid_mdao.results.folder import (
    CASE_FILE,
    JOURNAL_FILE,
    N2_FILE,
    claimed,
    default_folder,
    keep_fingerprint,
)
from hybrid_mdao.results.history import HISTORY_FILE, HistoryRecorder
from hybrid_mdao.results.n2 import is_n2, save_n2
from hybrid_mdao.results.result import Result, plain, save_result
from hybrid_mdao.studies.base import Study, study_for
from hybrid_mdao.studies.driver_choice import case_options
from hybrid_mdao.studies.provenance import fingerprint, versions

_COMPONENT_PATH = re.compile(r"'[\w.]*' <class \w+>: Error calling \w+\(\), ")


def build_problem(case: CaseLike, *, with_driver: bool = False) -> om.Problem:
    """The case's Problem, not yet set up, with its design variables, objective and constraints.

    The driver is yours to attach. `with_driver` attaches the one that `run` would use, with the case's
    options, seed and limits.
    """
    case = load_case(case)
    if with_driver:
        require_optimize(case)
    with _naming(case):
        study = study_for(case)
        return _problem_with(study, study.make_driver() if with_driver else None)


def evaluate(
    case: CaseLike, output: str | Path | None = None, *, save: bool = True, overwrite: bool = False
) -> Result:
    """Score the case's `design`. The arguments are those of `run`."""
    return _execute(load_case(case), output, save, False, overwrite, None)


def run(
    case: CaseLike,
    output: str | Path | None = None,
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    executor: Executor | None = None,
    resume: bool = False,
    overwrite: bool = False,
    save: bool = True,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Optimize the case.

    Args:
        case: Anything that `load_case` takes.
        output: The folder to write to; by default a new one, named after the case.
        seed, time_limit: Replace optimize.seed and optimize.time_limit [s].
        workers: Local processes to evaluate on, or the size of `executor`.
        executor: Any concurrent.futures.Executor, to evaluate on in place of local processes.
        resume: Continue the run in `output`.
        overwrite: Replace the run in `output`.
        save: False writes no files.
        progress: Called after each evaluation.
    """
    case = load_case(case)
    require_optimize(case)
    given = {"optimize.seed": seed, "optimize.time_limit": time_limit}
    given = {key: value for key, value in given.items() if value is not None}
    if hasattr(case, "optimize"):
        case = load_case(case, given)
    elif given:
        warn(f"The study {case.study} tries every design, so it uses no seed or time limit.")
    require_workers(workers)
    return _execute(
        case,
        output,
        save,
        resume,
        overwrite,
        {"workers": workers, "executor": executor, "progress": progress},
    )


def require_optimize(case: Case) -> None:
    if getattr(case, "optimize", True) is None:
        raise InputError(
            f"{case.source}: there is no 'optimize' block. Add one, or score the design with 'evaluate'."
        )


def score(study: Study[Any]) -> Result:
    """One analysis of a study that has its data; no file is read or written."""
    started = time.monotonic()
    with collect_notes() as notes, _naming(study.case):
        study.scoring = True
        problem = _set_up(study, None)
        problem.run_model()
        return _result(study, problem, None, notes, time.monotonic() - started)


def check(case: Case) -> dict[str, Any]:
    """What was read and assumed. The model is set up, which finds missing data, but is not run."""
    with collect_notes() as notes, _naming(case):
        study = study_for(case)
        _set_up(study, study.make_driver())
    return plain({"case": case.source, "study": case.study, **study.describe(), **vars(notes)})


def write_n2(case: Case, file: Path) -> None:
    if file.exists() and not is_n2(file):
        raise InputError(f"{file} exists and is not an N2 diagram. Name another file with -o.")
    with _naming(case):
        save_n2(_set_up(study_for(case), None), file)


def _execute(
    case: Case,
    output: str | Path | None,
    save: bool,
    resume: bool,
    overwrite: bool,
    search: dict[str, Any] | None,
) -> Result:
    if not isinstance(output, str | os.PathLike | None):
        raise InputError("output is the folder for the results. To change keys, use load_case(case, {...}).")
    if not save and (output or resume or overwrite):
        raise InputError("save=False writes no files, so leave out output, resume and overwrite.")
    started = time.monotonic()
    with collect_notes() as notes, ExitStack() as stack:
        with _naming(case):
            study = study_for(case)
            study.scoring = search is None
            driver = None if search is None else study.make_driver()
            problem = _set_up(study, driver)
        if driver and search:
            driver.options.update(search)
            case = _with_driver_defaults(study, driver)
        usual = default_folder(case.stem, resume or overwrite, checkpointed=driver is not None)
        folder = Path(output or usual) if save else None
        if folder:
            stack.enter_context(
                claimed(folder, resume, overwrite, [Path(case.source), *case.input_files().values()])
            )
            _prepare_folder(folder, case, driver, resume)
            problem.driver.add_recorder(HistoryRecorder(folder / HISTORY_FILE))
            problem.driver.recording_options.set(includes=list(study.recorded), record_inputs=False)
        if driver:
            # Here as well as in the driver, so that a signal cannot cut the saving short.
            stack.enter_context(stopping_on_signals())
        try:
            with _naming(case):
                problem.run_driver()
        finally:
            problem.cleanup()
        result = _result(study, problem, driver, notes, time.monotonic() - started)
        if folder:
            _save(result, problem, folder)
    return result


@contextmanager
def _naming(case: Case) -> Iterator[None]:
    """Say which case an error is about, and drop the component path that OpenMDAO adds."""
    try:
        yield
    except InputError as error:
        while isinstance(error.__context__, InputError):
            error = error.__context__
        raise InputError(f"{case.source}: {_COMPONENT_PATH.sub('', str(error))}") from None


def _problem_with(study: Study[Any], driver: SearchDriver | None) -> om.Problem:
    """The driver is made first, because a study may fit its model to it."""
    problem = study.build_problem()
    if driver:
        problem.driver = driver
    return problem


def _set_up(study: Study[Any], driver: SearchDriver | None) -> om.Problem:
    problem = _problem_with(study, driver)
    # A design outside the bounds may be scored; a search starts from the nearest one inside.
    problem.driver.options["invalid_desvar_behavior"] = "ignore"
    problem.setup()
    return problem


def _with_driver_defaults(study: Study[Any], driver: SearchDriver) -> Case:
    choice = study.case.optimize.driver
    name = choice.name if choice else study.default_driver
    return load_case(study.case, {"optimize.driver": {"name": name, **plain(case_options(driver))}})


def _prepare_folder(folder: Path, case: Case, driver: SearchDriver | None, resume: bool) -> None:
    if driver:
        keep_fingerprint(folder, fingerprint(case), resume)
        driver.options["checkpoint"] = folder / JOURNAL_FILE
    write_atomically(folder / CASE_FILE, dump_case(case, folder))


def _result(
    study: Study[Any], problem: om.Problem, driver: SearchDriver | None, notes: Notes, seconds: float
) -> Result:
    case, outcome = study.case, study.outcome(problem)
    if driver:
        outcome.tables["convergence"] = pd.DataFrame(
            driver.improvements, columns=["evaluations", "seconds", "best"]
        )
        outcome.tables |= {name: pd.DataFrame(rows) for name, rows in driver.tables.items()}
        if driver.failures:
            warn(
                f"{driver.failures} of {driver.evaluations} evaluations failed; history.sql has their errors."
            )
    names = [
        *outcome.design,
        *outcome.metrics,
        *(name for table in outcome.tables.values() for name in table),
    ]
    return Result(
        study=case.study,
        status=str(driver.status) if driver else "evaluated" if study.scoring else "converged",
        name=case.title,
        design=plain(outcome.design),
        metrics=plain(outcome.metrics),
        units={name: GLOSSARY[name].unit_in(case.currency) for name in names if name in GLOSSARY},
        run={
            "driver": (case.optimize.driver.name if case.optimize.driver else study.default_driver)
            if driver
            else None,
            "seed": driver.options["seed"] if driver else None,
            "evaluations": driver.evaluations if driver else 1,
            "seconds": round(seconds, 3),
            "versions": versions(),
            "input_sha256": study.input_hashes,
        },
        objective=case.optimize.objective if driver else None,
        tables=outcome.tables,
        files=outcome.files,
        **vars(notes),
    )


def _save(result: Result, problem: om.Problem, folder: Path) -> None:
    from hybrid_mdao.results.report import write_report  # Workers need no matplotlib.

    save_result(result, folder)
    save_n2(problem, folder / N2_FILE)
    write_report(result, folder)
