"""Time a whole hybrid candidate beside SAM's wind run alone, and a year's flicker map."""

import argparse
import json
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits
from timing import cpu_seconds, run_peer

import hybrid_mdao as hm
from hybrid_mdao.disciplines.solar.array import PVArray
from hybrid_mdao.disciplines.solar.flicker_map import flicker_map
from hybrid_mdao.disciplines.solar.rows import Rows
from hybrid_mdao.disciplines.wind.turbine_choice import turbine_table
from hybrid_mdao.results.result import plain
from hybrid_mdao.schema.hybrid_layout import PARAMETERS

sys.path.insert(0, str(Path(__file__).parents[1]))
from unittest.mock import patch

from tripp_hybrid_layout import case_for


def candidates(problem: object, coarse: bool, repeats: int) -> tuple[float, np.ndarray]:
    """Median seconds, and the wind energies, of draws from the prior."""
    problem.model.plant.wind.coarse, rng, energies = coarse, np.random.default_rng(0), []

    def evaluate(_: int) -> None:
        for name, given in PARAMETERS.items():
            problem.set_val(name, rng.normal(given.mean, given.deviation))
        problem.run_model()
        energies.append(problem["wind_aep"].item())

    return cpu_seconds(evaluate, repeats), np.array(energies)


def map_seconds(case: object, problem: object) -> float:
    weather, turbine = hm.parts.load_weather(case.site), case.wind.turbine
    weights = PVArray(weather, case.solar).irradiance(
        Rows(problem["tilt"].item(), problem["azimuth"].item(), 0.1)
    )
    with tempfile.TemporaryDirectory() as empty, patch.dict(os.environ, HYBRID_MDAO_CACHE=empty):
        started = time.process_time()
        flicker_map(weather, turbine.rotor_diameter, turbine.hub_height, weights)
        return time.process_time() - started


def sam(python: Path, farm: dict) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "farm.json")).write_text(json.dumps(plain(farm)))
        return run_peer(python, Path(__file__).with_name("peer_sam.py"), file)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="as for tripp_hybrid_layout.py; by default the example")
    parser.add_argument("--peer-python", type=Path, help="Python of an environment with nrel-pysam")
    parser.add_argument("--quick", action="store_true", help="few repeats")
    args = parser.parse_args()

    threadpool_limits(1)
    case = hm.load_case(case_for("high/irregular", args.data))
    problem = hm.build_problem(case)
    problem.setup()
    problem.run_model()
    options, points = problem.model.plant.wind.options, [problem[name].copy() for name in "xy"]
    turbine, wind, peer = options["turbine"], options["wind"], None
    if args.peer_python:
        farm = {**turbine_table(turbine), **wind._asdict(), "x": points[0], "y": points[1]}
        ours = problem["wind_aep"].item() / (1 - case.wind.loss)
        peer, energy = sam(args.peer_python, farm)
        print(f"SAM's wind run on the baseline: {peer:.2f} s; our energy differs by {ours / energy - 1:+.3%}")
    repeats = 3 if args.quick else 100
    (hourly, exact), (binned, near) = (candidates(problem, coarse, repeats) for coarse in (False, True))
    for label, seconds in {"hour by hour": hourly, "in bins": binned}.items():
        beside = f": {peer / seconds:.0f} times faster than SAM" if peer else ""
        print(f"A whole candidate, wakes {label}: {1e3 * seconds:.1f} ms{beside}")
    errors = np.abs(near[exact > 0] / exact[exact > 0] - 1)
    print(f"Error of the bins in wind energy: median {np.median(errors):.3%}, largest {errors.max():.3%}")
    print(f"A year's flicker map: {map_seconds(case, problem):.2f} s")
