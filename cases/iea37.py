"""The default layout search on the farms of IEA Wind Task 37, beside the best results known.

The farms come from the windIO package: pip install 'hybrid-mdao[windio]'. No start layout is used.
"""

import argparse
from importlib.resources import files

import hybrid_mdao as hm

# Turbines: windIO's case study, the radius [m] of a circular farm, seconds, and the best known AEP [MWh].
FARMS = {
    16: ("1_2", 1300, 40, 424_132),
    36: ("1_2", 2000, 40, 885_183),
    64: ("1_2", 3000, 40, 1_558_761),
    81: ("4", None, 240, 2_915_377),
}


def case_of(turbines: int) -> dict[str, object]:
    study, radius = FARMS[turbines][:2]
    system = f"examples/plant/wind_energy_system/IEA37_case_study_{study}_wind_energy_system.yaml"
    site = {"boundary": {"circle": radius}} if radius else {}
    keys = {"site": site, "wind": {"wake": "iea37"}, "design": {"n_turbines": turbines}, "optimize": {}}
    filled = hm.load_case({"study": "wind_layout", "windio": str(files("windIO") / system), **keys})
    return {**filled.model_dump(), "windio": None, "design": {"n_turbines": turbines}}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turbines", type=int, nargs="+", choices=list(FARMS), default=list(FARMS))
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--seconds", type=float, help="by default 40, and 240 for 81 turbines")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--quick", action="store_true", help="a few seconds on the smallest farm")
    args = parser.parse_args()
    hm.configure_jax()
    if args.quick:
        vars(args).update(turbines=[16], seeds=[1], seconds=2, workers=1)
    for turbines in args.turbines:
        *_, seconds, known = FARMS[turbines]
        for seed in args.seeds:
            result = hm.run(
                case_of(turbines),
                seed=seed,
                time_limit=args.seconds or seconds,
                workers=args.workers,
                save=False,
            )
            aep, spacing, outside = (
                result.metrics[name] for name in ("aep", "min_spacing", "boundary_violation")
            )
            print(
                f"{turbines} turbines, seed {seed}, {result.run['seconds']:.0f} s: {aep:,.0f} MWh, "
                f"{aep / known - 1:+.3%} on the best known; spacing {spacing:.3f} m, outside {outside:.5f} m",
                flush=True,
            )
