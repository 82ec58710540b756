"""The cost of NPV's whole gradient for 50 turbines, and how much a gradient polish helps EGO in sizing."""

import argparse
import sys
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits
from timing import cpu_seconds

import hybrid_mdao as hm

sys.path.insert(0, str(Path(__file__).parents[1]))
from hydesign_table3 import TABLE_3, case_for, design_of

FIFTY_TURBINES = {
    "site.boundary": {"circle": 3000},
    "site.direction_step": 3,
    "market.grid_limit": 200,
    "design.n_turbines": 50,
    "optimize.variables.n_turbines": [10, 50],
}


def gradient_cost(settings: dict) -> None:
    problem = hm.build_problem(hm.load_case("codesign", settings))
    problem.setup()
    problem.run_model()
    variables = [name for name in problem.model.get_design_vars() if name != "n_turbines"]

    def evaluate(repeat: int) -> None:
        problem.set_val("solar_ac", 30 + 0.01 * repeat)
        problem.run_model()

    with threadpool_limits(1):
        once = cpu_seconds(evaluate, 7)
        gradient = cpu_seconds(lambda _: problem.compute_totals("npv", variables), 7)
    count = sum(problem.get_val(name).size for name in variables)
    print(
        f"One evaluation {1e3 * once:.0f} ms; "
        f"the gradient in {count} variables {1e3 * gradient:.0f} ms, or {gradient / once:.1f} evaluations"
    )


def polish_gain(rows: list[int], seeds: int, workers: int) -> None:
    """On the twelve-variable problems of HyDesign's Table 3, against the best that any run finds."""
    for site, objective, values, _ in (TABLE_3[row] for row in rows):
        case, runs = case_for(site, objective, design_of(values)), {}
        for name in ("ego", "ego_polish"):
            named = hm.load_case(case, {"optimize.driver.name": name})
            runs[name] = [hm.run(named, seed=seed, workers=workers, save=False) for seed in range(seeds)]
        best = max(result.metrics[objective] for results in runs.values() for result in results)
        for name, results in runs.items():
            for result in results:
                near = result.tables["convergence"].query(f"best >= {0.995 * best}").to_numpy()
                evaluations, seconds, _ = near[0] if len(near) else np.full(3, np.nan)
                print(
                    f"{site}, {name}: within 0.5 % after {evaluations:.0f} evaluations, {seconds:.0f} s; "
                    f"ends at {result.metrics[objective]:.4f} after {result.run['evaluations']}, "
                    f"{result.run['seconds']:.0f} s"
                )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2, help="of each sizing search; 0 leaves them out")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--quick", action="store_true", help="a smaller farm, and no sizing search")
    args = parser.parse_args()
    gradient_cost({} if args.quick else FIFTY_TURBINES)
    polish_gain([3] if args.seeds and not args.quick else [], args.seeds, args.workers)
