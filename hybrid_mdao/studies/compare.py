"""Several drivers on one case, at one budget and over several seeds."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError, RunError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.disciplines.wind.wakes.catalog import WAKE_MODELS
from hybrid_mdao.drivers.base import Progress
from hybrid_mdao.drivers.executors import LocalProcesses
from hybrid_mdao.readers.case_file import CaseLike, load_case
from hybrid_mdao.results.comparison import Comparison
from hybrid_mdao.results.folder import claimed, default_folder
from hybrid_mdao.schema.base import Case
from hybrid_mdao.studies import runner
from hybrid_mdao.studies.catalog import study_for

_USUAL_BUDGET = 2000
Row = dict[str, Any]


def compare(
    case: CaseLike,
    drivers: Sequence[str],
    seeds: int = 5,
    output: str | Path | None = None,
    *,
    max_evaluations: int | None = None,
    workers: int = 1,
    save: bool = True,
    overwrite: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Comparison:
    """Run each named driver `seeds` times, from optimize.seed on.

    A driver's runs share one fresh process, so its peak memory is its own; `workers` drivers run at once.
    The case's own driver keeps its options. The budget is the case's, or else 2,000 evaluations.
    """
    case = load_case(case)
    runner.require_optimize(case)
    optimize = case.search
    if optimize is None:
        raise InputError(f"The study {case.study} tries every design, so there are no drivers to compare.")
    if not isinstance(seeds, int):
        raise InputError("seeds is the number of runs of each driver. Set optimize.seed for the first.")
    if not drivers or len(set(drivers)) < len(drivers) or min(seeds, workers) < 1:
        raise InputError("Name each driver once, and give at least one driver, seed and worker.")
    if optimize.time_limit:
        warn("optimize.time_limit is not used: drivers are compared at equal numbers of evaluations.")
    budget = optimize.max_evaluations or _USUAL_BUDGET if max_evaluations is None else max_evaluations
    cases = {}
    for name in drivers:
        choice = optimize.driver.model_dump() if optimize.driver and optimize.driver.name == name else name
        limits: Row = {"optimize.max_evaluations": budget, "optimize.time_limit": None}
        cases[name] = load_case(case, {"optimize.driver": choice, **limits, **optimize.keys_for_driver(name)})
        study_for(cases[name]).make_driver()
    comparison = Comparison(optimize.objective, currency=case.currency)
    with ExitStack() as stack:
        usual = default_folder(f"{case.stem}-comparison", overwrite, checkpointed=False)
        folder = Path(output or usual) if save else None
        if folder:
            stack.enter_context(
                claimed(folder, False, overwrite, [Path(case.source), *case.input_files().values()])
            )
        for done, (runs, steps) in enumerate(_in_fresh_processes(cases, seeds, workers), start=1):
            if "error" in runs[0]:
                warn(f"The driver {runs[0]['driver']} failed: {runs[0]['error']}")
            comparison.add(runs, steps, order=list(drivers))
            if folder:
                comparison.save(folder)
            if progress:
                progress(Progress(done, None, done / len(cases)))
    return comparison


def _in_fresh_processes(
    cases: dict[str, Case], seeds: int, workers: int
) -> Iterator[tuple[list[Row], list[Row]]]:
    waiting = list(cases.items())
    running: dict[Future[Any], LocalProcesses] = {}
    with ExitStack() as stack:
        while waiting or running:
            while waiting and len(running) < workers:
                pool = stack.enter_context(LocalProcesses(1))
                running[pool.submit(_runs_of, *waiting.pop(0), seeds, WAKE_MODELS)] = pool
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                running.pop(future).shutdown()
                yield future.result()


def _runs_of(name: str, case: Any, seeds: int, wakes: dict[str, Any]) -> tuple[list[Row], list[Row]]:
    WAKE_MODELS.update(wakes)  # A fresh process lacks those that the user has registered.
    runs, steps = [], []
    # The first run is short and not counted: it compiles.
    for seed, budget in [
        (0, 3),
        *((case.optimize.seed + n, case.optimize.max_evaluations) for n in range(seeds)),
    ]:
        row, started = {"driver": name, "seed": seed}, time.perf_counter()
        try:
            result = runner.run(load_case(case, {"optimize.max_evaluations": budget}), seed=seed, save=False)
        except (InputError, RunError) as error:
            return [row | {"status": "failed", "error": str(error)}], []
        found = result.tables["convergence"]
        # The result's own figure: a driver may have searched on a coarse model.
        best = result.metrics.get(case.optimize.objective, found["best"].iloc[-1]) if len(found) else None
        score = {"status": result.status, "best": np.nan if best is None else best}
        cost = {"evaluations": result.run["evaluations"], "seconds": time.perf_counter() - started}
        runs.append(row | score | cost | {"peak_megabytes": _peak_megabytes()})
        steps.append(found.assign(**row).to_dict("records"))
    return runs[1:], [step for run in steps[1:] for step in run]


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        return np.nan
    import resource

    status = Path("/proc/self/status")
    if status.exists():  # On Linux, ru_maxrss starts from that of the parent.
        return next(int(line.split()[1]) for line in status.read_text().splitlines() if "VmHWM" in line) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
