"""Time one year's dispatch, and a search for four sizes, beside PyPSA with HiGHS."""

import argparse
import time
from pathlib import Path

from threadpoolctl import threadpool_limits
from timing import cpu_seconds, run_peer

import hybrid_mdao as hm

PRICES = "data/market/netherlands_2023.csv.gz"
SIZES = {"park_size": 120, "pv_size": 100, "battery_power": 50, "battery_hours": 4}


def dispatch_seconds(case: object, repeats: int) -> tuple[float, float]:
    """Of the plan and the flows that follow from it, and the year's profit."""
    problem = hm.build_problem(case)
    problem.setup()
    problem.run_model()
    profit = problem["dispatch_profit"].item()
    steps = list(problem.model.system_iter(typ=(hm.parts.Dispatch, hm.parts.PlannedFlows)))
    first_year = [step for step in steps if "aged_plans" not in step.pathname]

    def dispatch(repeat: int) -> None:
        # A new rating each time, because the dispatch keeps its last answer.
        for step in first_year:
            if isinstance(step, hm.parts.Dispatch):
                step._inputs["battery_power"] += 1e-3
            step.run_solve_nonlinear()

    return cpu_seconds(dispatch, repeats), profit


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--reference", type=Path, help="the folder with cases/expansion.yaml and peers/time_pypsa.py"
    )
    parser.add_argument("--pypsa-python", type=Path, help="Python of an environment with pypsa and highspy")
    parser.add_argument("--quick", action="store_true", help="few repeats, and no search")
    args = parser.parse_args()
    threadpool_limits(1)

    case = hm.load_case(args.reference / "cases/expansion.yaml" if args.reference else "merchant-battery")
    peer = {}
    if args.reference and args.pypsa_python:
        peer = run_peer(
            args.pypsa_python, args.reference / "peers/time_pypsa.py", (args.reference / PRICES).absolute()
        )

    def beside(name: str, ours: float) -> str:
        theirs = peer[name]["build_s"] + peer[name]["solve_s"] if peer else None
        return f"; PyPSA {theirs:.2f} s: {theirs / ours:.1f} times faster" if theirs else ""

    seconds, profit = dispatch_seconds(
        hm.load_case(case, {"design": SIZES}) if args.reference else case, 3 if args.quick else 20
    )
    print(
        f"One year's dispatch: {1e3 * seconds:.0f} ms, profit "
        f"{profit:,.0f}{beside('02_hybrid_import', seconds)}"
    )
    for label in [] if args.quick else ["the first in a process", "again in that process"]:
        started = time.process_time()
        result = hm.run(case, save=False)
        seconds, npv = time.process_time() - started, result.metrics["npv"]
        print(
            f"The search, {label}: {seconds:.2f} s, {result.run['evaluations']} evaluations, "
            f"NPV {npv:,.0f}{beside('10a_expansion_hybrid', seconds)}"
        )
        if peer:
            # PyPSA maximizes the yearly profit less the annuity of CAPEX.
            rate, years = case.finance.discount_rate, case.finance.lifetime
            optimum = peer["10a_expansion_hybrid"]["profit"] * (1 - (1 + rate) ** -years) / rate
            print(f"  {1 - npv / optimum:.4%} short of PyPSA's optimum")
