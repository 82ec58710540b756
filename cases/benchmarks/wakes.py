"""Time a 100-turbine AEP and its gradient through OpenMDAO, beside PyWake 2.6.20; then larger farms."""

import argparse
import resource
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import openmdao.api as om
import pandas as pd
from threadpoolctl import threadpool_limits
from timing import cpu_seconds, run_peer

import hybrid_mdao as hm
from hybrid_mdao.disciplines.wind.even_farm import sunflower
from hybrid_mdao.disciplines.wind.generic_turbine import SPEEDS, generic_curves
from hybrid_mdao.studies.catalog import study_for

BINS = {"24x5": (24, np.arange(5.0, 18, 3)), "360x23": (360, np.arange(3.0, 26))}


def made_up_case(bins: str, turbines: int) -> dict[str, Any]:
    count, speeds = BINS[bins]
    direction, speed = np.meshgrid(np.arange(count) * 360 / count, speeds)
    weight = speed * np.exp(-((speed / 9) ** 2)) * (2 + np.cos(np.deg2rad(direction)))
    rose = pd.DataFrame(
        {"direction": direction.flat, "speed": speed.flat, "frequency": weight.flat / weight.sum()}
    )
    power, thrust = map(np.asarray, generic_curves(250.0))
    curve = pd.DataFrame({"speed": SPEEDS, "power_mw": 3.35 * power, "ct": thrust})
    x, y = sunflower(turbines, 0.22 * turbines)
    return {
        "study": "wind_layout",
        "site": {"boundary": {"circle": 300 * turbines**0.5}, "wind_rose": rose},
        "wind": {"turbine": {"rotor_diameter": 130, "hub_height": 110, "curve": curve}},
        "design": {"x": x.tolist(), "y": y.tolist()},
        "optimize": {},
    }


def among_neighbours(turbines: int, neighbours: int) -> dict[str, Any]:
    """The neighbours are of a second type, and stand all round the farm."""
    case, (x, y) = (
        made_up_case("360x23", turbines),
        sunflower(turbines + neighbours, 0.22 * (turbines + neighbours)),
    )
    own = case["wind"].pop("turbine")
    case["wind"] |= {"turbines": {"own": own, "other": own | {"hub_height": 130}}, "shear_exponent": 0.1}
    case["site"]["neighbours"] = [
        {"x": x[turbines:].tolist(), "y": y[turbines:].tolist(), "turbine": "other"}
    ]
    case["design"]["turbine"] = "own"
    return case


def our_figures(case: Any, repeats: int) -> tuple[float, float, float, float]:
    """AEP; then CPU seconds for it, for it with its gradient, and extra for the first such call."""
    problem: om.Problem = hm.build_problem(case)
    problem.setup()
    problem.final_setup()

    def with_gradient() -> None:
        problem.run_model()
        problem.compute_totals("aep", ["x", "y"])

    started = time.process_time()
    with_gradient()
    first = time.process_time() - started
    # Repeat 0 of cpu_seconds is for compiling, and that is done.
    energy = cpu_seconds(lambda repeat: repeat and problem.run_model(), repeats)
    both = cpu_seconds(lambda repeat: repeat and with_gradient(), repeats)
    return problem.get_val("aep").item(), energy, both, first - both


def peak_gigabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def peer_figures(python: Path, case: Any) -> list[float]:
    study: Any = study_for(hm.load_case(case))
    power, thrust = study.farm.turbine.power, study.farm.turbine.thrust
    curves = {"curve_speeds": power.speeds, "power": power.values, "thrust": thrust.values}
    with tempfile.TemporaryDirectory() as folder:
        np.savez(f"{folder}/farm.npz", x=study.points[0], y=study.points[1], **vars(study.rose), **curves)
        return run_peer(python, Path(__file__).with_name("peer_pywake.py"), f"{folder}/farm.npz")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", type=Path, help="Python of an environment with py_wake==2.6.20")
    parser.add_argument(
        "--data",
        type=Path,
        help="a folder with Stanley and Ning's layout_paper_direct.csv, turbine_3p35mw_tabulated.csv and "
        "rose_binned_<24x5 or 360x23>.csv (see stanley_ning.py); by default a made-up farm of the same size",
    )
    parser.add_argument("--sizes", type=int, nargs="*", default=[100, 1000], help="turbines, at 360 x 23")
    parser.add_argument("--neighbours", type=int, help="only 100 turbines among so many, at 360 x 23")
    parser.add_argument("--quick", action="store_true", help="the coarse bins only")
    args = parser.parse_args()

    threadpool_limits(1)
    if args.neighbours:
        _, energy, both, _ = our_figures(among_neighbours(100, args.neighbours), 1)
        print(f"AEP in {energy:.1f} s; with gradient {both:.1f} s; peak memory {peak_gigabytes():.2f} GB")
        raise SystemExit
    for bins in list(BINS)[: 1 if args.quick else None]:
        case = made_up_case(bins, 100)
        if args.data:
            case["site"]["wind_rose"] = args.data / f"rose_binned_{bins}.csv"
            case["wind"]["turbine"]["curve"] = args.data / "turbine_3p35mw_tabulated.csv"
            case["design"] = {"layout": args.data / "layout_paper_direct.csv"}
        aep, energy, both, compiling = our_figures(case, 101 if bins == "24x5" else 9)
        print(f"{bins}: AEP {aep:,.1f} MWh in {1e3 * energy:.1f} ms; with gradient {1e3 * both:.1f} ms")
        print(f"  compiling, or loading the code that an earlier run compiled: {compiling:.1f} s")
        if args.peer_python:
            aep, *theirs = peer_figures(args.peer_python, case)
            print(f"  PyWake: {aep:,.1f} MWh in {1e3 * theirs[0]:.0f} ms; gradient {1e3 * theirs[1]:.0f} ms")
            print(f"  {theirs[0] / energy:.0f} and {theirs[1] / both:.0f} times faster", flush=True)
    seconds = []
    for turbines in [] if args.quick else args.sizes:
        _, energy, both, _ = our_figures(made_up_case("360x23", turbines), 5 if turbines <= 100 else 1)
        seconds.append(both)
        print(
            f"{turbines} turbines: {energy:.3f} s; with gradient {both:.3f} s, {both / seconds[0]:.1f} times "
            f"as long as {args.sizes[0]}; peak {peak_gigabytes():.2f} GB",
            flush=True,
        )
