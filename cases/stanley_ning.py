"""Stanley and Ning's (2019) comparison of grid, boundary-grid and direct layouts on seven farms.

--data is a folder with their inputs, from https://github.com/byuflowlab/stanley2019-variable-reduction:
amalia_boundary.csv (x, y), ct_3p35mw.csv (speed, ct) and rose_<site>_<24 or 360>.csv (direction_paper_deg,
frequency, mean_speed). Without it the farms have a made-up rose, and a square in place of Amalia.
"""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import openmdao.api as om
import pandas as pd
import stanley_ning_model as paper
from matplotlib.figure import Figure

from hybrid_mdao import LayoutSearchDriver, SLSQPDriver
from hybrid_mdao.disciplines.layout.boundary_grid import fit_lattice
from hybrid_mdao.disciplines.layout.parameterizations import scattered
from hybrid_mdao.disciplines.wind.climate import coarsened
from hybrid_mdao.disciplines.wind.farm_energy import annual_energy
from hybrid_mdao.parts import BoundaryGridLayout, DirectLayout, GridLayout, WindLayoutGroup

KINDS = {"grid": GridLayout, "boundary-grid": BoundaryGridLayout, "direct": None}
SPACING = 2 * paper.DIAMETER
SWEEPS = {"grid": ("grid_angle", 45), "boundary-grid": ("grid_angle", 45), "direct": ("x", 2000)}


def build(args: argparse.Namespace, farm: Any, kind: str, own_bins: bool = False) -> om.Problem:
    region, energy = (
        paper.region(args.data, *farm[:2], args.turbines),
        paper.energy(args.data, farm[2], args.turbines, 4),
    )
    if own_bins:
        energy.options["coarse_rose"] = coarsened(energy.options["rose"], energy.options["turbine"], 72, 3)
    if grid := KINDS[kind]:
        layout = grid(n_turbines=args.turbines, region=region, min_spacing=SPACING)
    else:
        layout = DirectLayout(
            scattered(region, args.turbines, SPACING / 2, np.random.default_rng(0)), region, SPACING
        )
    return om.Problem(
        WindLayoutGroup(layout=layout, energy=energy, region=region, min_spacing=SPACING, patterns=True),
        reports=False,
    )


def solved(args: argparse.Namespace, driver: Any, *which: Any) -> om.Problem:
    problem = build(args, *which)
    problem.driver = driver
    driver.options.set(workers=args.workers, problem_factory=partial(build, args, *which))
    problem.setup()
    problem.run_driver()
    if driver.status == "interrupted":
        raise KeyboardInterrupt
    return problem


def score(args: argparse.Namespace, farm: Any, points: Any, rotor_points: int) -> float:
    energy = paper.energy(args.data, farm[2], args.turbines, rotor_points)
    return float(
        annual_energy(energy.options["wake"], np.array(points), energy.climate_for(energy.options["rose"]))
    )


def draw_sweep(problem: om.Problem, kind: str, ax: Any) -> None:
    """AEP on the coarse bins as one variable moves from the optimum; for direct, the most central turbine."""
    (name, reach), energies = SWEEPS[kind], []
    index = np.hypot(problem["x"], problem["y"]).argmin() if name == "x" else 0
    optimum, steps, problem.model.energy.coarse = problem[name][index], np.linspace(-reach, reach, 181), True
    for step in steps:
        problem.set_val(name, optimum + step, indices=index)
        problem.run_model()
        energies.append(problem["aep"].item())
    ax.plot(steps, np.divide(energies, energies[len(steps) // 2]))
    ax.set(
        title=kind,
        xlabel=f"Change of {name} [{'m' if name == 'x' else 'deg'}]",
        ylabel="AEP over the optimum's",
    )


def compare(args: argparse.Namespace) -> None:
    farms, rows = [list(paper.FARMS)[number - 1] for number in args.farms], []
    histograms, sweeps = (
        Figure((7, 1.9 * len(farms) + 0.5), layout="constrained"),
        Figure((11, 3), layout="constrained"),
    )
    for farm, ax in zip(farms, histograms.subplots(len(farms), squeeze=False)[:, 0], strict=True):
        lattice, variables = fit_lattice(
            paper.region(args.data, *farm[:2], args.turbines), args.turbines, 0, 1, 1
        )
        baseline = {n: score(args, farm, lattice.place(variables)[0], n) for n in {4, args.rotor_points}}
        gains = {}
        for number, (kind, theirs) in enumerate(zip(KINDS, paper.FARMS[farm], strict=True)):
            starts = args.direct_starts if kind == "direct" else args.starts
            driver = SLSQPDriver(starts=starts, refine=False, tolerance=1e-4, max_iterations=args.iterations)
            problem = solved(args, driver, farm, kind)
            table = pd.DataFrame(driver.tables["starts"]).query("feasible")
            gains[kind] = 100 * (table["objective"] / baseline[4] - 1)
            best = (
                score(args, farm, [problem["x"], problem["y"]], args.rotor_points)
                / baseline[args.rotor_points]
            )
            ours = (
                100 * (best - 1),
                gains[kind].quantile(0.75) - gains[kind].quantile(0.25),
                table["evaluations"].median(),
            )
            row = {"farm": "{} {}D {}".format(*farm), "layout": kind, "feasible": f"{len(table)}/{starts}"}
            for name, own, other in zip(("gain %", "spread %", "calls"), ours, theirs, strict=True):
                row |= {name: own, f"paper's {name}": other}
            rows.append({**row, "s/start": table["seconds"].median()})
            if farm == farms[0]:
                draw_sweep(problem, kind, sweeps.add_subplot(1, 3, number + 1))
        ax.hist(list(gains.values()), bins=25, label=list(gains))
        ax.set(title=rows[-1]["farm"], xlabel="Gain over the baseline [%]", ylabel="Starts")
        print(pd.DataFrame(rows[-3:]).round(2).to_string(index=False), flush=True)
    histograms.legend(*histograms.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    args.output.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(rows).to_csv(args.output / "comparison.csv", index=False)
    histograms.savefig(args.output / "histograms.png")
    sweeps.savefig(args.output / "sweeps.png")


def search_amalia(args: argparse.Namespace) -> None:
    farm = next(iter(paper.FARMS))
    problem = solved(args, LayoutSearchDriver(time_limit=args.search), farm, "direct", True)
    best = score(args, farm, [problem["x"], problem["y"]], args.rotor_points)
    print(f"Default search, {problem.driver.status}: {best:,.0f} MWh; the paper: {paper.BEST_FOR_AMALIA:,}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--data", type=Path)
    parser.add_argument("--output", type=Path, default=Path("stanley-ning-results"))
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--farms", type=int, nargs="*", choices=range(1, 8), default=range(1, 8))
    parser.add_argument("--starts", type=int, default=100, help="of grid and of boundary-grid")
    parser.add_argument("--direct-starts", type=int, default=100)
    parser.add_argument("--iterations", type=int, default=300, help="most for each start")
    parser.add_argument("--rotor-points", type=int, default=100, help="for scoring the baseline and the best")
    parser.add_argument("--search", type=float, default=120, help="seconds of the default search on Amalia")
    parser.add_argument("--quick", action="store_true", help="one small farm and few starts")
    parser.set_defaults(turbines=100)
    args = parser.parse_args()
    if args.quick:
        vars(args).update(
            turbines=12, farms=[1], starts=2, direct_starts=1, iterations=20, rotor_points=4, search=0
        )
    if args.farms:
        compare(args)
    if args.search:
        search_amalia(args)
