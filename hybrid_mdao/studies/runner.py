"""Running a case, as the command line does."""

import os
import time
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.files import write_atomically
from hybrid_mdao.common.notes import collect_notes, warn
from hybrid_mdao.common.openmdao_private.drivers import UnsyncedRecorder
from hybrid_mdao.drivers.base import Progress, SearchDriver
from hybrid_mdao.drivers.compiling_ahead import compiling_ahead
from hybrid_mdao.drivers.executors import require_workers, usual_worker_count
from hybrid_mdao.drivers.interrupts import stopping_on_signals
from hybrid_mdao.groups.base import Replacements, promoted_variables
from hybrid_mdao.readers.case_file import CaseLike, dump_case, load_case
from hybrid_mdao.results.drawing_helper import DrawingHelper
from hybrid_mdao.results.folder import (
    CASE_FILE,
    claimed,
    default_folder,
)
from hybrid_mdao.results.history import HISTORY_FILE
from hybrid_mdao.results.n2 import is_n2, save_n2
from hybrid_mdao.results.result import Result, plain
from hybrid_mdao.schema.base import Case
from hybrid_mdao.studies.base import Study
from hybrid_mdao.studies.catalog import study_for
from hybrid_mdao.studies.driver_choice import case_options
from hybrid_mdao.studies.problem import StudyProblem
from hybrid_mdao.studies.provenance import fingerprint
from hybrid_mdao.studies.resuming import prepare_checkpoint, with_stored_driver
from hybrid_mdao.studies.saving import naming_errors, result_of, save_all


def build_problem(
    case: CaseLike, *, with_driver: bool = False, replace: Replacements | None = None
) -> om.Problem:
    """The case's Problem, not yet set up, with its design variables, objective and constraints.

    Args:
        case: Anything that `load_case` takes.
        with_driver: Attach the driver that `run` would use, with the case's options, seed and limits.
            Otherwise the driver is yours to attach.
        replace: By the name of a slot, a class or function that makes your own component or Group for it.
            It is called for every weather year and on every worker.
    """
    case = load_case(case)
    if with_driver:
        require_optimize(case)
    with collect_notes(), naming_errors(case):
        study = study_for(case, replace)
        return _problem_with(study, study.make_driver() if with_driver else None)


def evaluate(
    case: CaseLike, output: str | Path | None = None, *, save: bool = True, overwrite: bool = False
) -> Result:
    """Score the case's `design`. The arguments are those of `run`."""
    return _execute(load_case(case), output, save, False, overwrite, None)


def evaluate_with_helper(
    case: Case, output: Path | None, overwrite: bool, helper: DrawingHelper | None
) -> Result:
    """`evaluate` for the command line, which may use a second core."""
    return _execute(case, output, True, False, overwrite, None, helper)


def run(
    case: CaseLike,
    output: str | Path | None = None,
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    workers: int | None = 1,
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
        workers: Local processes to evaluate on, or the size of `executor`. With None, one process for
            each core is started if the search proves long enough to gain from them.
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
    if case.search:
        case = load_case(case, given)
    elif given:
        warn(f"The study {case.study} tries every design, so it uses no seed or time limit.")
    count = usual_worker_count() if workers is None else workers
    require_workers(count)
    search = {
        "workers": count,
        "eager_workers": workers is not None,
        "executor": executor,
        "progress": progress,
    }
    return _execute(case, output, save, resume, overwrite, search)


def require_optimize(case: Case) -> None:
    if "optimize" in type(case).model_fields and case.search is None:
        raise InputError(
            f"{case.source}: there is no 'optimize' block. Add one, or score the design with 'evaluate'."
        )


def score(study: Study[Any]) -> Result:
    """One analysis of a study that has its data; no file is read or written."""
    started = time.monotonic()
    with collect_notes() as notes, naming_errors(study.case):
        study.scoring = True
        problem = _set_up(study, None)
        problem.run_model()
        return result_of(problem, None, notes, time.monotonic() - started)


def check(case: Case) -> dict[str, Any]:
    """What was read and assumed. The model is set up, which finds missing data, but is not run."""
    with collect_notes() as notes, naming_errors(case):
        study = study_for(case)
        _set_up(study, study.make_driver())
    return plain(
        {
            "case": case.source,
            "study": case.study,
            **study.describe(),
            "assumptions": notes.assumptions,
            "warnings": notes.warnings,
        }
    )


def write_n2(case: Case, file: Path) -> None:
    if file.exists() and not is_n2(file):
        raise InputError(f"{file} exists and is not an N2 diagram. Name another file with -o.")
    with naming_errors(case):
        save_n2(_set_up(study_for(case), None), file)


def _execute(
    case: Case,
    output: str | Path | None,
    save: bool,
    resume: bool,
    overwrite: bool,
    search: dict[str, Any] | None,
    helper: DrawingHelper | None = None,
) -> Result:
    if not isinstance(output, str | os.PathLike | None):
        raise InputError("output is the folder for the results. To change keys, use load_case(case, {...}).")
    if not save and (output or resume or overwrite):
        raise InputError("save=False writes no files, so leave out output, resume and overwrite.")
    started = time.monotonic()
    if resume:
        case = with_stored_driver(case, Path(output or default_folder(case.stem, True, checkpointed=True)))
    with collect_notes() as notes, ExitStack() as stack:
        with naming_errors(case):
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
            if driver:
                prepare_checkpoint(folder, fingerprint(case), study.search_revision, driver, resume)
            write_atomically(folder / CASE_FILE, dump_case(case, folder))
            # A resume rebuilds this file from the checkpoint, so it need not survive a crash.
            problem.driver.add_recorder(UnsyncedRecorder(folder / HISTORY_FILE))
            outputs = promoted_variables(problem.model, "output")
            recorded = [name for name in study.recorded if name in outputs]
            problem.driver.recording_options.set(includes=recorded, record_inputs=False)
        if driver:
            # Here as well as in the driver, so that a signal cannot cut the saving short.
            stack.enter_context(stopping_on_signals())
        else:
            stack.enter_context(compiling_ahead(problem))
        try:
            with naming_errors(case):
                problem.run_driver()
        finally:
            problem.cleanup()
        result = result_of(problem, driver, notes, time.monotonic() - started)
        if folder:
            save_all(result, problem, folder, helper)
    return result


def _problem_with(study: Study[Any], driver: SearchDriver | None) -> StudyProblem:
    """The driver is made first, because a study may fit its model to it."""
    problem = StudyProblem(study)
    if driver:
        problem.driver = driver
    return problem


def _set_up(study: Study[Any], driver: SearchDriver | None) -> StudyProblem:
    problem = _problem_with(study, driver)
    # A design outside the bounds may be scored; a search starts from the nearest one inside.
    problem.driver.options["invalid_desvar_behavior"] = "ignore"
    problem.setup()
    return problem


def _with_driver_defaults(study: Study[Any], driver: SearchDriver) -> Case:
    choice = study.case.optimize.driver
    name = choice.name if choice else study.default_driver
    return load_case(study.case, {"optimize.driver": {"name": name, **plain(case_options(driver))}})
