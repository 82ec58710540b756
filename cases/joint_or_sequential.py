"""Joint co-design beside sizing first and laying out after, at equal time, on the three Indian sites."""

import argparse

import pandas as pd
from hydesign_table3 import SITES, weather_file

import hybrid_mdao as hm

SHOWN = ("npv", "wake_loss", "cable_length", "land", "capex")


def case_at(site: str, settings: dict) -> object:
    """The bundled example's ground, market and bounds, moved to the site."""
    place = {f"site.{key}": value for key, value in SITES[site].items()}
    weather = {"site.weather.0.file": weather_file(site), "design.tilt": None}
    return hm.load_case("codesign", place | weather | settings)


def compare(site: str, seed: int, settings: dict, workers: int) -> list[dict]:
    rows = []
    for strategy in ("sequential", "joint"):
        result = hm.run(
            case_at(site, settings | {"optimize.strategy": strategy}), seed=seed, workers=workers, save=False
        )
        sizes = {
            name: result.design[name] for name in ("n_turbines", "solar_ac", "battery_power", "battery_hours")
        }
        rows.append(
            {
                "site": site,
                "seed": seed,
                "strategy": strategy,
                **{n: result.metrics[n] for n in SHOWN},
                **sizes,
            }
        )
    return rows


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120, help="for each search")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--sites", nargs="+", choices=SITES, default=list(SITES))
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--quick", action="store_true", help="one site and seed, and a few evaluations")
    args = parser.parse_args()
    hm.configure_jax()
    limit = {"optimize.time_limit": args.seconds}
    if args.quick:
        args.sites, args.seeds, args.workers = ["good_wind"], 1, 1
        limit = {"optimize.time_limit": None, "optimize.max_evaluations": 3}
    # Compiles, so that the first timed search does not pay for it.
    hm.run(
        case_at(
            args.sites[0], {"optimize.max_evaluations": 3 if args.quick else 20, "optimize.time_limit": None}
        ),
        save=False,
    )
    table = pd.DataFrame(
        [
            row
            for site in args.sites
            for seed in range(args.seeds)
            for row in compare(site, seed, limit, args.workers)
        ]
    )
    table[["npv", "capex"]] /= 1e6
    print(table.round(3).to_string(index=False))
    by_strategy = table.set_index(["strategy", "site", "seed"])
    print("\nJoint less sequential; money in millions")
    print((by_strategy.loc["joint"] - by_strategy.loc["sequential"]).round(3).to_string())
