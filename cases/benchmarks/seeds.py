"""Whether the sizing searches find the best design on every seed, and how many evaluations that takes."""

import argparse
import logging
import tempfile
from pathlib import Path

import pandas as pd

import hybrid_mdao as hm

NEAR = 0.005


def searches(case: object, n_seeds: int, workers: int) -> list[hm.Result]:
    with tempfile.TemporaryDirectory() as folder:
        hm.sweep(case, {"optimize.seed": list(range(n_seeds))}, folder, workers=workers)
        return [hm.load_result(point) for point in sorted(Path(folder).glob("point-*"))]


def table_of(results: list[hm.Result]) -> pd.DataFrame:
    """Each search beside the best of them. The objective is one that is maximized."""
    objective = results[0].objective
    best = max(result.metrics[objective] for result in results)
    rows = [
        {
            **{name: result.run[name] for name in ("driver", "seed", "evaluations")},
            "evaluations to within 0.5 %": steps["evaluations"][
                steps["best"] >= best - NEAR * abs(best)
            ].min(),
            objective: round(result.metrics[objective], 5),
            "short by [%]": round(100 * (best - result.metrics[objective]) / abs(best), 3),
        }
        for result in results
        for steps in [result.tables["convergence"]]
    ]
    return pd.DataFrame(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reference", type=Path, help="the folder with cases/sizing.yaml")
    parser.add_argument("--workers", type=int, default=2, help="each takes whole searches")
    parser.add_argument("--quick", action="store_true", help="one seed, cut short")
    args = parser.parse_args()
    hm.configure_jax()
    logging.getLogger("hybrid_mdao").setLevel(logging.ERROR)

    groups = {
        "The sizing example": [hm.load_case("sizing", {"optimize.max_evaluations": 4} if args.quick else {})]
    }
    if args.reference and not args.quick:
        groups["Twelve variables"] = [
            hm.load_case(args.reference / "cases/sizing.yaml", {"optimize.driver": {"name": driver}})
            for driver in ("ego", "ego_polish")
        ]
    n_seeds, workers = (1, 1) if args.quick else (4, args.workers)
    for label, cases in groups.items():
        results = [result for case in cases for result in searches(case, n_seeds, workers)]
        print(f"{label}\n{table_of(results).to_string(index=False)}", flush=True)
