"""Time one sizing evaluation beside hydesign 1.7.0, then the twelve-variable optimization."""

import argparse
import json
import resource
import sys
import tempfile
from pathlib import Path

from threadpoolctl import threadpool_limits
from timing import cpu_seconds, run_peer

import hybrid_mdao as hm

sys.path.insert(0, str(Path(__file__).parents[1]))
from hydesign_table3 import SITES, TABLE_3, case_for, design_of

SITE, OBJECTIVE, VALUES, _ = TABLE_3[3]
WITH_BATTERY = design_of(VALUES)
DESIGNS = {"with a battery": WITH_BATTERY, "without": WITH_BATTERY | {"battery_power": 0}}


def our_seconds(design: dict[str, float], repeats: int) -> float:
    problem = hm.build_problem(case_for(SITE, OBJECTIVE, design))
    problem.setup()

    def evaluate(repeat: int) -> None:
        # A new design each time, because the dispatch keeps its last answer.
        problem.set_val("solar_ac", design["solar_ac"] + 0.01 * repeat)
        problem.run_model()

    with threadpool_limits(1):
        return cpu_seconds(evaluate, repeats)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", type=Path, help="Python of an environment with hydesign==1.7.0")
    parser.add_argument("--quick", action="store_true", help="few repeats, and no optimization")
    args = parser.parse_args()

    theirs = [None] * len(DESIGNS)
    if args.peer_python:
        arguments = (
            json.dumps(SITES[SITE]),
            json.dumps([list(design.values()) for design in DESIGNS.values()]),
        )
        theirs = run_peer(args.peer_python, Path(__file__).with_name("peer_hydesign.py"), *arguments)
    for (label, design), peer in zip(DESIGNS.items(), theirs, strict=True):
        ours = our_seconds(design, 5 if args.quick else 30)
        beside = f", hydesign {peer:.2f} s: {peer / ours:.0f} times faster" if peer else ""
        print(f"One evaluation {label}: {1e3 * ours:.1f} ms{beside}")

    if not args.quick:
        with tempfile.TemporaryDirectory() as folder:
            result = hm.run(case_for(SITE, OBJECTIVE, WITH_BATTERY), folder, workers=2)
        peak = max(
            resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        )
        print(
            f"Twelve variables on 2 workers: {result.run['evaluations']} evaluations "
            f"in {result.run['seconds']:.0f} s, "
            f"{OBJECTIVE} {result.metrics[OBJECTIVE]:.4f}, largest process {peak / 1e6:.2f} GB"
        )
