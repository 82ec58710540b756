"""Both studies of Sharp et al. at equal budgets, with CMA-ES and SLSQP beside the five heuristics."""

import argparse

import pandas as pd

import hybrid_mdao as hm

HEURISTICS = ["evolutionary", "genetic", "annealing", "particle_swarm", "pattern_search"]
DRIVERS = [*({"name": name} for name in HEURISTICS), {"name": "cmaes", "step_size": 0.05, "population": 20}]
# Each study's example, its count, the metric that is shown, whether more is better, and the paper's order.
STUDIES = {
    "wind": (
        "floating-wind",
        "n_turbines",
        "cost_per_power",
        False,
        ["pattern_search", "genetic", "particle_swarm"],
    ),
    "wave": ("wave-array", "n_devices", "interaction_factor", True, ["genetic", "evolutionary", "annealing"]),
}


def runs(study: str, counts: list[int], seeds: int, budget: int) -> pd.DataFrame:
    example, key, metric, _, _ = STUDIES[study]
    # The source's lease, to match its dollars. The waves have no exact gradient for SLSQP.
    extra = {"costs.lease_price": 0.1} if study == "wind" else {}
    drivers = (
        [*DRIVERS, {"name": "slsqp", "starts": 1000, "max_iterations": 30}] if study == "wind" else DRIVERS
    )
    rows = []
    for count in counts:
        for driver in drivers:
            case = hm.load_case(
                example,
                {f"design.{key}": count, "optimize": {"driver": driver, "max_evaluations": budget}, **extra},
            )
            for seed in range(seeds):
                result = hm.run(case, seed=seed, save=False)
                value = result.metrics[metric] / (1e3 if study == "wind" else 1)
                rows.append({"count": count, "driver": driver["name"], "value": value, **result.run})
    return pd.DataFrame(rows)


def report(study: str, table: pd.DataFrame) -> None:
    *_, maximized, claimed = STUDIES[study]
    means = table.pivot_table("value", "count", "driver", sort=False)
    print(f"\n{study}: mean {'interaction factor' if maximized else 'USD per kW'}")
    print(means.round(4 if maximized else 0).to_string())
    print(table.groupby("driver", sort=False)[["evaluations", "seconds"]].mean().round(1).T.to_string())
    print(
        "best of all runs:",
        table.groupby("count")["value"].agg("max" if maximized else "min").round(4).to_dict(),
    )
    for count, row in means[claimed].iterrows():
        order = list(row.sort_values(ascending=not maximized).index)
        print(f"{count}: {', '.join(order)}; as in the paper: {order == claimed}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turbines", type=int, nargs="*", default=list(range(5, 31)))
    parser.add_argument("--devices", type=int, nargs="*", default=[5, 10, 25])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--evaluations", type=int, default=5000)
    parser.add_argument("--quick", action="store_true", help="one count and seed, and a few evaluations")
    args = parser.parse_args()
    hm.configure_jax()
    if args.quick:
        args.turbines, args.devices, args.seeds, args.evaluations = [22], [5], 1, 20
    for name, counts in {"wind": args.turbines, "wave": args.devices}.items():
        if counts:
            report(name, runs(name, counts, args.seeds, args.evaluations))
