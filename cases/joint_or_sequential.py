"""Joint co-design beside sizing first and laying out after, at equal time, on four made-up sites.

The site `ridge` needs the extra `cables`.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from hydesign_table3 import SITES, weather_file

import hybrid_mdao as hm

SHOWN = ("npv", "capex", "wake_loss", "cable_length", "land")
SIZES = ("n_turbines", "solar_ac", "battery_power")
CABLE_TYPES = pd.DataFrame(
    [[33, 95, 230, 0.32, 70], [33, 240, 380, 0.125, 95], [33, 500, 550, 0.061, 135]],
    columns=["voltage_kv", "section_mm2", "current_a", "resistance_ohm_per_km", "cost_per_m"],
)


def weather_of(site: str) -> dict:
    place = {f"site.{key}": value for key, value in SITES[site].items()}
    return place | {"site.weather.0.file": weather_file(site), "design.tilt": None}


def ridge_grid(folder: Path) -> Path:
    """A WAsP resource grid on which the wind is a fifth stronger along a ridge in the north-east."""
    lines = ["25 25 -600 -800 200"]
    for row, column in np.ndindex(25, 25):
        east, north = -600 + 200 * column, -800 + 200 * row
        scale = 8 * (1 + 0.2 * np.exp(-(((east + north - 4300) / 900) ** 2)))
        sectors = f" 250 {round(10 * scale)} 200" * 4
        lines.append(f"node {east} {north} 680 100 {scale:.2f} 2.0 400 4{sectors}")
    path = folder / "ridge.wrg"
    path.write_text("\n".join(lines) + "\n")
    return path


def sites(folder: Path) -> dict[str, tuple[str, dict]]:
    """By name, a bundled example and the keys that change it."""
    houses = [[-350, 1500], [3400, 2200], [1600, -600], [1000, 2750], [3650, 500], [-400, 100]]
    return {
        "open": ("codesign", {}),
        "village": (
            "greenfield",
            {"site.dwellings": {"points": houses, "setback": 500, "noise": 40, "flicker": 30}},
        ),
        "small_lease": (
            "greenfield",
            weather_of("good_solar")
            | {
                "site.boundary": {
                    "polygon": [[0, 0], [1900, 0], [1900, 700], [800, 800], [700, 1500], [0, 1400]]
                },
                "site.exclusions": [],
                "site.dwellings": None,
                "site.substation": [300, 300],
                "market.grid_limit": 80,
                "market.price": {"time_of_day": {"00:00": 70, "09:00": 85, "17:00": 130, "21:00": 70}},
                "solar.setback": 220,
                "design.n_turbines": 6,
                "optimize.variables": {"n_turbines": [2, 14], "solar_ac": [0, 100], "battery_power": [0, 30]},
            },
        ),
        "ridge": (
            "greenfield",
            {
                "site.resource_grid": {"file": ridge_grid(folder), "reference": [500, 500]},
                "site.substation": [300, 250],
                "wind.mean_speed.speed": 6.8,
                "cables": {"types": CABLE_TYPES},
                "costs.array_cable_cost": 100,
                "costs.land_rent": 15_000,
                "optimize.constraints": {"capex": {"upper": 75e6}},
            },
        ),
    }


def search(example: str, keys: dict, strategy: str, seed: int, workers: int) -> dict:
    case = hm.load_case(example, keys | {"optimize.strategy": strategy})
    result = hm.run(case, seed=seed, workers=workers, save=False)
    row = {"seed": seed, "strategy": strategy, "feasible": not result.violations}
    return (
        row | {name: result.metrics[name] for name in SHOWN} | {name: result.design[name] for name in SIZES}
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        cases = sites(Path(scratch))
        parser = argparse.ArgumentParser(description=__doc__)
        parser.add_argument("--seconds", type=float, default=120, help="for each search")
        parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
        parser.add_argument("--sites", nargs="+", choices=cases, default=list(cases))
        parser.add_argument("--workers", type=int, default=1)
        parser.add_argument("--quick", action="store_true", help="one site and seed, and a few evaluations")
        args = parser.parse_args()
        hm.configure_jax()
        limit, rows = {"optimize.time_limit": args.seconds}, []
        if args.quick:
            args.sites, args.seeds = ["open"], [1]
            limit = {"optimize.time_limit": None, "optimize.max_evaluations": 3}
        for site in args.sites:
            example, keys = cases[site]
            if not args.quick:  # This compiles, so that the first timed search does not pay for it.
                search(
                    example,
                    keys | {"optimize.time_limit": None, "optimize.max_evaluations": 25},
                    "joint",
                    0,
                    1,
                )
            for seed in args.seeds:
                for strategy in ("sequential", "joint"):
                    rows.append({"site": site} | search(example, keys | limit, strategy, seed, args.workers))
                    print(rows[-1], flush=True)
    table = pd.DataFrame(rows)
    table[["npv", "capex"]] /= 1e6
    print(table.round(3).to_string(index=False))
    npv = table.pivot(index=["site", "seed"], columns="strategy", values="npv")
    print("\nJoint less sequential, in % of the NPV")
    print((100 * (npv["joint"] - npv["sequential"]) / npv["sequential"].abs()).round(2).to_string())
