"""Tripp et al.: Tables 2 and 3 on the paper's four sites, then its capacity-mix and connection-limit sweeps.

Give as --data a folder with the paper's inputs, which are in the repository github.com/NREL/HOPP: for each
location, <lat>_<lon>_windtoolkit_2012_60min_80m.srw and <lat>_<lon>_psmv3_60_2012.csv; and beside them
boundary_circle.csv and boundary_irregular.csv (x and y in metres) and turbine_1500kw_77m.csv (wind speed and
power). Without it the bundled example is run, and the paper's figures are not to be expected.
"""

import argparse
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import hybrid_mdao as hm
from hybrid_mdao import plots

PLACES = {"high": "36.334_-119.769", "low": "33.209_-108.283"}
DRIVERS = ("cmaes", "cross_entropy", "random_search")
# Mean gain [%] by driver, from Table 2 with its two swapped columns put right.
TABLE_2 = {
    "high/circle": (3.97, 3.45, 3.45),
    "high/irregular": (4.30, 4.08, 3.89),
    "low/circle": (3.88, 3.86, 3.80),
    "low/irregular": (4.49, 4.48, 4.37),
}
# From Table 3, for the baseline and the most wind: wind and PV [GWh]; wake, row and flicker loss [%].
TABLE_3 = {
    "high/circle": ((112.93, 101.36, 4.15, 6.55, 0.09), (115.60, 107.46, 1.89, 1.02, 0.0)),
    "high/irregular": ((110.43, 101.36, 6.28, 6.55, 0.10), (113.58, 107.46, 3.61, 1.02, 0.0)),
    "low/circle": ((55.45, 103.57, 5.38, 6.47, 0.08), (56.13, 109.09, 4.22, 1.57, 0.0)),
    "low/irregular": ((53.79, 103.58, 8.21, 6.47, 0.08), (55.38, 109.06, 5.50, 1.57, 0.03)),
}
EXTERNAL_WAKES = 0.011
"""Part of wind.loss here, and of the wake loss in the paper."""


def case_for(site: str, data: Path | None) -> object:
    if data is None:
        return hm.load_case("hybrid-layout")
    place, boundary = site.split("/")
    files = [
        data / f"{PLACES[place]}_{kind}" for kind in ("windtoolkit_2012_60min_80m.srw", "psmv3_60_2012.csv")
    ]
    turbine = {"rotor_diameter": 77, "hub_height": 80, "curve": data / "turbine_1500kw_77m.csv"}
    return {
        "study": "hybrid_layout",
        "site": {"boundary": data / f"boundary_{boundary}.csv", "weather": files},
        "wind": {"turbine": turbine, "wake": "eddy_viscosity", "loss": 0.165553278, "min_spacing": 200},
        "solar": {"tracking": {"max_angle": 45, "backtrack": False}, "loss": 0.140757},
        "design": {"n_turbines": 50, "solar_dc": 50},
        "optimize": {},
    }


def search(case: object, settings: dict, budget: int, seed: int = 0) -> hm.Result:
    case = hm.load_case(case, {**settings, "optimize.max_evaluations": budget})
    result = hm.run(case, seed=seed, workers=args.workers, save=False)
    if result.status == "interrupted":
        raise SystemExit(130)
    return result


def figures_of(result: hm.Result) -> dict[str, float]:
    metrics = result.metrics
    wakes = 1 - (1 - metrics["wake_loss"]) * (1 - EXTERNAL_WAKES)
    losses = {"wake": wakes, "rows": metrics["gcr_loss"], "flicker": metrics["flicker_loss"]}
    energies = {"wind": metrics["wind_aep"] / 1e3, "pv": metrics["solar_aep"] / 1e3}
    return energies | {name: 100 * loss for name, loss in losses.items()}


def one_site(site: str) -> tuple[list[dict], list[dict]]:
    """Its rows of Tables 2 and 3. Gains are in percent of the baseline's total energy."""
    case, gains = case_for(site, args.data), []
    baseline = hm.evaluate(case, save=False)
    runs = {
        driver: [
            search(case, {"optimize.driver": driver}, args.evaluations, seed) for seed in range(args.runs)
        ]
        for driver in args.drivers
    }
    for driver, results in runs.items():
        energies = pd.DataFrame([result.metrics for result in results])[["aep", "wind_aep", "solar_aep"]]
        gain = (
            100 * (energies.mean() - pd.Series(baseline.metrics)[energies.columns]) / baseline.metrics["aep"]
        )
        row = {"site": site, "driver": driver, **dict(zip(("gain", "by_wind", "by_pv"), gain, strict=True))}
        row |= {"wind": energies["wind_aep"].max() / 1e3}
        if args.data:
            row |= {"paper_gain": TABLE_2[site][DRIVERS.index(driver)]}
            row |= {"of_paper_wind": 100 * row["wind"] / TABLE_3[site][1][0]}
        gains.append(row)
    best = max(runs[args.drivers[0]], key=lambda result: result.metrics["aep"])
    rows = []
    for label, result, paper in zip(("baseline", "best"), (baseline, best), TABLE_3[site], strict=True):
        ours = figures_of(result)
        beside = {f"paper_{name}": value for name, value in zip(ours, paper, strict=True) if args.data}
        rows.append({"site": site, "layout": label, **ours, **beside})
    if args.figures:
        figure = Figure(figsize=(14, 4.5), layout="constrained")
        before, after, bands = figure.subplots(1, 3)
        plots.site_map(baseline, before)
        plots.site_map(best, after)
        plots.convergence_bands(runs, bands)
        args.figures.mkdir(parents=True, exist_ok=True)
        figure.savefig(args.figures / f"{site.replace('/', '_')}.png")
    return gains, rows


def swept(cases: list[dict]) -> list[dict]:
    rows = []
    for settings in cases:
        result = search(case_for("high/irregular", args.data), settings, args.sweep_evaluations)
        row = {key.split(".")[-1]: value for key, value in settings.items()} | figures_of(result)
        row |= {name: result.metrics[name] for name in ("grid_utilization", "boundary_turbines")}
        rows.append(row | {"gcr": result.design["gcr"], "status": result.status})
    return rows


def show(title: str, rows: list[dict]) -> None:
    print(f"\n{title}\n{pd.DataFrame(rows).round(3).to_string(index=False)}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder with the paper's inputs")
    parser.add_argument(
        "--parts", nargs="+", choices=["tables", "mix", "limit"], default=["tables", "mix", "limit"]
    )
    parser.add_argument("--sites", nargs="+", choices=TABLE_2, default=list(TABLE_2))
    parser.add_argument("--drivers", nargs="+", choices=DRIVERS, default=DRIVERS)
    parser.add_argument("--evaluations", type=int, default=6000, help="for each run; the paper had 50000")
    parser.add_argument("--runs", type=int, default=1, help="for each site and driver; the paper had 10")
    parser.add_argument("--sweep-evaluations", type=int, default=1500)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--figures", type=Path, help="a folder for layouts and progress bands")
    parser.add_argument("--quick", action="store_true", help="one very short search in each part")
    args = parser.parse_args()
    hm.configure_jax()
    few = slice(1 if args.quick else None)
    if args.quick:
        args.evaluations, args.sweep_evaluations, args.drivers = 40, 5, args.drivers[few]

    if "tables" in args.parts:
        tables = [one_site(site) for site in (args.sites[few] if args.data else args.sites[:1])]
        show("Table 2: mean gain [%], and the most wind [GWh]", [row for two, _ in tables for row in two])
        show("Table 3: energy [GWh] and losses [%]", [row for _, three in tables for row in three])
    if "mix" in args.parts:
        total, rating, counts = (125, 1.5, (17, 33, 50, 67)) if args.data else (185, 3.5, (30, 20, 40))
        mixes = [{"design.n_turbines": n, "design.solar_dc": total - rating * n} for n in counts[few]]
        show(f"Capacity mix at {total} MW", swept(mixes))
    if "limit" in args.parts:
        limits = [
            {"market.grid_limit": limit, "optimize.objective": "grid_utilization"} for limit in (20, 40, 65)
        ]
        show("Connection limit [MW]", swept(limits[few]))
