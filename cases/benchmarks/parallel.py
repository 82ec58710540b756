"""How searches gain from workers, and what the framework itself costs in time and memory."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import openmdao.api as om
import psutil

import hybrid_mdao as hm
from hybrid_mdao.common.openmdao_private.drivers import UnsyncedRecorder
from hybrid_mdao.drivers.base import Progress

sys.path.insert(0, str(Path(__file__).parents[1]))
import hydesign_table3
import tripp_hybrid_layout


def timed_run(case: object, budget: int, workers: int) -> tuple[float, float]:
    """Seconds of searching, from a tenth of the budget on when every worker has started; and in all."""
    clock = {}

    def note(progress: Progress) -> None:
        clock[progress.evaluations] = time.perf_counter()

    with tempfile.TemporaryDirectory() as folder:
        case = hm.load_case(case, {"optimize.max_evaluations": budget})
        whole = hm.run(case, folder, workers=workers, progress=note).run["seconds"]
    return max(clock.values()) - clock[budget // 10], whole


def scaling(label: str, case: object, budget: int) -> None:
    (one, whole_one), (two, whole_two) = (timed_run(case, budget, workers) for workers in (1, 2))
    serial = max(2 * two / one - 1, 0)
    print(f"{label}: {one:.1f} s on one worker, {two:.1f} s on two, {one / two:.2f} times faster")
    print(f"  with start-up {whole_one:.1f} s and {whole_two:.1f} s; serial share of the search {serial:.1%}")
    print(
        "  estimate by Amdahl's law:",
        ", ".join(f"{1 / (serial + (1 - serial) / n):.1f} times on {n}" for n in (32, 256)),
    )


def overhead(budget: int) -> None:
    """On a model that costs next to nothing, with the recorder and the checkpoint on."""
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("bowl", om.ExecComp("f = sum(x**2)", x=np.ones(11)), promotes=["*"])
    problem.model.add_design_var("x", lower=-2, upper=2)
    problem.model.add_objective("f")
    memory = {}

    def note(progress: Progress) -> None:
        if progress.evaluations in (budget // 10, budget):
            memory[progress.evaluations] = psutil.Process().memory_info().rss / 1e6

    with tempfile.TemporaryDirectory() as folder:
        settings = {"population": 200, "patience": budget, "checkpoint": Path(folder, "checkpoint.jsonl")}
        problem.driver = hm.RandomSearchDriver(max_evaluations=budget, progress=note, **settings)
        problem.driver.add_recorder(UnsyncedRecorder(Path(folder, "history.sql")))
        problem.setup()
        seconds = problem.run_driver().runtime
        problem.cleanup()
    print(f"The framework costs {1e3 * seconds / budget:.2f} ms an evaluation")
    print("Memory:", ", ".join(f"{size:.0f} MB after {count:,}" for count, size in memory.items()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="as for tripp_hybrid_layout.py; by default the example")
    parser.add_argument("--quick", action="store_true", help="only the framework's cost, on a small budget")
    args = parser.parse_args()
    overhead(500 if args.quick else 50_000)
    if not args.quick:
        site, objective, values, _ = hydesign_table3.TABLE_3[3]
        scaling("Sizing", hydesign_table3.case_for(site, objective, hydesign_table3.design_of(values)), 500)
        scaling("Hybrid layout", tripp_hybrid_layout.case_for("high/irregular", args.data), 4000)
