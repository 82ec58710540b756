"""The result of a Problem where it stands, and its folder."""

import copy
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError, RunError
from hybrid_mdao.common.files import write_atomically
from hybrid_mdao.common.notes import Notes, assume, collect_notes, warn
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.glossary import GLOSSARY, find_quantity
from hybrid_mdao.readers.case_file import dump_case, load_case
from hybrid_mdao.results.drawing_helper import DrawingHelper
from hybrid_mdao.results.folder import CASE_FILE, N2_FILE, WORKBOOK_FILE, claimed
from hybrid_mdao.results.layout_files import move_to_user_projection
from hybrid_mdao.results.n2 import save_n2
from hybrid_mdao.results.plant_map import plant_map_files
from hybrid_mdao.results.result import OWN_PROBLEM, Result, plain, write_result
from hybrid_mdao.schema.base import Case
from hybrid_mdao.studies.base import Outcome, scalar, scalars
from hybrid_mdao.studies.constraints import constraint_states, warn_of_bounds
from hybrid_mdao.studies.driver_choice import DRIVERS
from hybrid_mdao.studies.problem import StudyProblem
from hybrid_mdao.studies.provenance import versions


def save_result(problem: om.Problem, output: str | Path, *, overwrite: bool = False) -> Result:
    """Write the result folder and the report of a Problem as it stands, and return the Result.

    The model is run once more, so that the result holds every value that was set. A Problem from
    `build_problem` gets its study's full report; any other gets its design, metrics and constraints.
    """
    if not isinstance(problem, om.Problem):
        raise InputError(f"save_result takes an OpenMDAO Problem, not a {type(problem).__name__}.")
    try:
        problem.final_setup()
    except RuntimeError as error:
        raise InputError(f"The Problem is not ready ({error}). Call its setup() first.") from None
    folder, started = Path(output), time.monotonic()
    case = problem.study.case if isinstance(problem, StudyProblem) else None
    inputs = [Path(case.source), *case.input_files().values()] if case else []
    earlier = copy.deepcopy(problem.notes) if isinstance(problem, StudyProblem) else None
    with collect_notes(earlier) as notes, claimed(folder, False, overwrite, inputs):
        problem.model.run_solve_nonlinear()
        driver = _finished_driver(problem)
        result = result_of(
            problem, driver, notes, (driver.result.runtime if driver else 0.0) + time.monotonic() - started
        )
        if isinstance(problem, StudyProblem):
            write_atomically(folder / CASE_FILE, dump_case(_case_as_it_stands(problem, result), folder))
        save_all(result, problem, folder)
    return result


def result_of(problem: om.Problem, driver: Any | None, notes: Notes, seconds: float) -> Result:
    """`driver` is the one that has brought the Problem to where it stands, if any has."""
    study = problem.study if isinstance(problem, StudyProblem) else None
    case = study.case if study else None
    outcome = study.outcome(problem) if study else _outcome_of_any(problem)
    if study and (site_area := study.mapped_area()):
        outcome.files |= plant_map_files(site_area, study.position(), outcome.tables, study.case.title)
        move_to_user_projection(site_area, outcome.design, outcome.tables)
    own_units = _add_own_outputs(problem, outcome)
    active, constraints = constraint_states(problem, case)
    if len(constraints):
        outcome.tables["constraints"] = constraints
    if isinstance(driver, SearchDriver):
        outcome.tables["convergence"] = pd.DataFrame(
            driver.improvements, columns=["evaluations", "seconds", "best"]
        )
        outcome.tables |= {name: pd.DataFrame(rows) for name, rows in driver.tables.items()}
        if driver.failures:
            warn(
                f"{driver.failures} of {driver.evaluations} evaluations failed; history.sql has their errors."
            )
    if driver and study and study.case.search:
        varied, idle = study.case.search.varied(), study.idle_variables(outcome.design)
        searched = {name: bounds for name, bounds in varied.items() if name not in idle}
        warn_of_bounds(searched, scalars(problem, searched), study.case.currency)
    names = [
        *outcome.design,
        *outcome.metrics,
        *(name for table in outcome.tables.values() for name in table),
        *constraints.get("constraint", ()),
    ]
    currency = case.currency if case else "currency"
    units = {name: quantity.unit_in(currency) for name in names if (quantity := find_quantity(name))}
    tried_all = study is not None and study.default_driver is None and not study.scoring
    return Result(
        study=case.study if case else OWN_PROBLEM,
        status=_status(driver, notes) if driver else "converged" if tried_all else "evaluated",
        name=case.title if case else "OpenMDAO Problem",
        design=plain(outcome.design),
        metrics=plain(outcome.metrics),
        units=units | own_units,
        run={
            "driver": driver and (DRIVERS.name_of(type(driver)) or type(driver).__name__),
            "seed": driver.options["seed"] if isinstance(driver, SearchDriver) else None,
            "evaluations": driver.result.model_evals if driver else 1,
            "seconds": round(seconds, 3),
            "versions": versions(),
            "input_sha256": study.input_hashes if study else {},
            "utc_offset": study.utc_offset() if study else None,
        },
        objective=_objective(problem, case) if driver else None,
        tables=outcome.tables,
        files=outcome.files,
        active_constraints=active,
        **vars(notes),
    )


def save_all(result: Result, problem: om.Problem, folder: Path, helper: DrawingHelper | None = None) -> None:
    images = helper.start(result) if helper else dict
    from hybrid_mdao.results.report import write_report  # Workers need no matplotlib.
    from hybrid_mdao.results.workbook import write_workbook

    write_result(result, folder)
    if "cash_flows" in result.tables:
        write_workbook(result, folder / WORKBOOK_FILE)
    save_n2(problem, folder / N2_FILE)
    write_report(result, folder, images())


@contextmanager
def naming_errors(case: Case) -> Iterator[None]:
    """Say which case an error is about, and not which of OpenMDAO's systems passed it on."""
    try:
        yield
    except InputError as error:
        while isinstance(error.__context__, InputError) and not error.__suppress_context__:
            error = error.__context__
        raise InputError(f"{case.source}: {error.message}") from None
    except RunError as error:
        error.args = (error.message,)
        raise


def _finished_driver(problem: om.Problem) -> Any | None:
    """The driver, if it optimizes and nothing has moved the design since it ran."""
    driver = problem.driver
    if not (driver.supports["optimization"] and driver.result.model_evals):
        return None
    return None if isinstance(problem, StudyProblem) and not problem.stands_where_driver_left_it() else driver


def _status(driver: Any, notes: Notes) -> str:
    if isinstance(driver, SearchDriver):
        return str(driver.status)
    return "infeasible" if notes.violations else "converged" if driver.result.success else "budget"


def _objective(problem: om.Problem, case: Case | None) -> str:
    return case.search.objective if case and case.search else next(iter(problem.model.get_objectives()))


def _outcome_of_any(problem: om.Problem) -> Outcome:
    values = problem.driver.get_design_var_values(driver_scaling=False)
    return Outcome(
        {name: value.item() if np.size(value) == 1 else value for name, value in values.items()}, {}
    )


def _add_own_outputs(problem: om.Problem, outcome: Outcome) -> dict[str, str]:
    """Make a metric of each single number that a script's own components give. Returns their units."""
    if isinstance(problem, StudyProblem):
        added = [
            args[0] if args else keys["name"]
            for call, args, keys in problem.model.additions or []
            if call == "add_subsystem"
        ]
        if changes := [
            *(f"{name} is added" for name in added),
            *(f"{slot} is replaced" for slot in problem.study.replace),
        ]:
            assume(
                "A script has changed the model, so case.yaml alone does not give this result: "
                f"{', '.join(changes)}."
            )
    else:
        added = [
            part.name for part in problem.model.system_iter(recurse=False) if not part.name.startswith("_")
        ]
    outputs = problem.model.get_io_metadata("output", ["shape", "units"])
    units = {}
    for path, meta in outputs.items():
        name = meta["prom_name"]
        if (
            path.partition(".")[0] in added
            and meta.get("shape") == (1,)
            and name not in outcome.design | outcome.metrics
        ):
            outcome.metrics[name] = scalar(problem, name)
            if name not in GLOSSARY:
                units[name] = meta["units"] or ""
    return units


def _case_as_it_stands(problem: StudyProblem, result: Result) -> Case:
    study = problem.study
    fields = type(study.case).model_fields["design"].annotation
    design = {name: value for name, value in result.design.items() if fields.has_key(name)}
    keys = {f"design.{name}": value for name, value in design.items()} | study.case_keys(problem)
    if "x" in design:
        keys["design.layout"] = None
    try:
        return load_case(study.case, keys)
    except InputError as error:
        warn(
            f"case.yaml is the case as it was loaded, because no case can hold the Problem's values ({error})"
        )
        return study.case
