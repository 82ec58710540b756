"""Table 3 of Murcia Leon et al. (HyDesign): its six designs, our optima, and a sweep of the battery price.

The table was made with the weather of 1990, which is in the hydesign repository at tag v1.3.0, in
hydesign/examples/India/GWA2. Give that folder as --data. Without it the bundled 2012 weather is used,
and the printed values are not to be expected.
"""

import argparse
from pathlib import Path

import openmdao.api as om
import pandas as pd

import hybrid_mdao as hm

SITES = {
    "good_solar": {"latitude": 23.54209921, "longitude": 68.54220353, "altitude": 29.9},
    "good_wind": {"latitude": 8.334293917, "longitude": 77.50022583, "altitude": 679.8},
    "bad_solar_bad_wind": {"latitude": 17.29231621, "longitude": 77.91687803, "altitude": 627.4},
}
BOUNDS = {
    "tip_clearance": (10, 60, True),
    "specific_power": (200, 360, True),
    "rated_power": (1, 10, True),
    "n_turbines": (0, 400, True),
    "wind_density": (5, 9, False),
    "solar_ac": (0, 400, True),
    "tilt": (0, 50, False),
    "azimuth": (150, 210, False),
    "dc_ac_ratio": (1, 2, False),
    "battery_power": (0, 150, True),
    "battery_hours": (1, 10, True),
    "ramp_penalty": (0, 30, False),
}
# Site, objective, the design in the order of BOUNDS, and the printed NPV/CAPEX, LCoE, CAPEX and AEP.
TABLE_3 = [
    ("good_solar", "lcoe", (10, 200, 1, 0, 5.0, 322, 28.3, 210, 1.5, 0, 1, 0.0), (-0.264, 18.73, 160.9, 732)),
    (
        "good_solar",
        "npv_over_capex",
        (10, 200, 1, 0, 5.0, 400, 35.0, 210, 1.6, 104, 7, 0.0),
        (0.747, 22.26, 238.3, 927),
    ),
    ("good_wind", "lcoe", (10, 360, 8, 38, 7.8, 0, 0.0, 150, 1.0, 0, 4, 16.0), (0.996, 17.51, 306.2, 1564)),
    (
        "good_wind",
        "npv_over_capex",
        (10, 360, 4, 66, 7.4, 54, 21.1, 210, 1.7, 57, 4, 0.7),
        (1.042, 19.13, 292.6, 1441),
    ),
    (
        "bad_solar_bad_wind",
        "lcoe",
        (10, 200, 1, 0, 5.0, 328, 24.8, 210, 1.7, 0, 1, 26.7),
        (-0.548, 21.06, 175.1, 712),
    ),
    (
        "bad_solar_bad_wind",
        "npv_over_capex",
        (10, 200, 1, 0, 7.5, 400, 29.5, 210, 1.9, 150, 7, 0.0),
        (0.537, 26.82, 282.3, 918),
    ),
]
BATTERY_PRICES = {
    "battery_energy_cost": 22_500,
    "battery_power_cost": 8_000,
    "battery_plant_cost": 9_000,
    "battery_control_cost": 2_250,
}


def design_of(values: tuple[float, ...]) -> dict[str, float]:
    return dict(zip(BOUNDS, values, strict=True))


def weather_file(site: str) -> Path:
    """It lies beside that of the bundled example."""
    return hm.load_case("sizing").site.weather[0].file.with_name(f"india_{site}_2012.csv.gz")


def case_for(site: str, objective: str, design: dict[str, float]) -> dict:
    """The paper's problem on our default physics and the bundled weather."""
    weather = {"time_zone": "UTC", "irradiance_timing": "period_ending"}
    variables = {
        name: dict(zip(("lower", "upper", "integer"), row, strict=True)) for name, row in BOUNDS.items()
    }
    # The search is not told the paper's design.
    driver = {"name": "ego", "include_start": False}
    return {
        "study": "sizing",
        "site": {**SITES[site], "weather": [{"file": weather_file(site), **weather}]},
        "market": {"grid_limit": 300, "peak_duty": {"hours_per_day": 2.55, "settle": "week"}},
        "design": design,
        "optimize": {"objective": objective, "variables": variables, "driver": driver},
    }


def battery_prices(factor: float) -> dict[str, float]:
    return {f"costs.{name}": factor * price for name, price in BATTERY_PRICES.items()}


def as_the_paper_ran_it(case: dict, file: Path | None, wake_table: Path | None) -> om.Problem:
    """The settings behind Table 3, which are not all those of the paper's Table 1."""
    design = case["design"]
    settings = {
        "wind": {"air_density": 1.225, "wake_table": wake_table},
        "solar.ageing_applies_to": "ac",
        "solar.loss": 1 - 219.657 / 259.589,  # Output was scaled by the inverter's rating, not the module's.
        "battery.ageing": "hydesign",
        "costs.battery_replacements": "in_capex",
        "costs.wind_variable_om": 1.35 * 5 / design["rated_power"],
        "costs.solar_inverter_cost": 20_000 * 1.25 / design["dc_ac_ratio"],
        "costs.solar_land_use": 0.01226 / design["dc_ac_ratio"],
        **battery_prices(2),
    }
    if file:
        settings["site.weather"] = [{"file": file, "time_zone": "UTC", "irradiance_timing": "instant"}]
    problem = hm.build_problem(hm.load_case(case, settings))
    problem.setup()
    problem.run_model()
    return problem


def evaluate(data: Path | None, wake_table: Path | None) -> pd.DataFrame:
    rows = []
    for site, objective, values, printed in TABLE_3:
        file = next(data.glob(f"input_ts_Indian_site_{site}.csv*")) if data else None
        case = case_for(site, objective, design_of(values))
        problem = as_the_paper_ran_it(case, file, wake_table)
        wacc, capex = problem["wacc"].item(), problem["capex"].item()
        # The paper's program discounted every yearly flow once more.
        npv = (1 - wacc) * (problem["npv"].item() + capex) - capex
        ours = (npv / capex, problem["lcoe"].item(), capex / 1e6, problem["aep"].item() / 1e3)
        row = {"site": site, "objective": objective}
        for name, mine, theirs in zip(("npv_over_capex", "lcoe", "capex", "aep"), ours, printed, strict=True):
            row |= {name: mine, f"{name}_paper": theirs}
        rows.append(row)
    return pd.DataFrame(rows)


def optimize(table: list, settings: dict, workers: int) -> pd.DataFrame:
    rows = []
    for site, objective, values, _ in table:
        case = hm.load_case(case_for(site, objective, design_of(values)), settings)
        theirs, ours = hm.evaluate(case, save=False), hm.run(case, workers=workers, save=False)
        scores = {"paper_design": theirs.metrics[objective], "ours": ours.metrics[objective]}
        effort = {name: ours.run[name] for name in ("evaluations", "seconds")}
        rows.append({"site": site, "objective": objective, **scores, **effort, **ours.design})
    return pd.DataFrame(rows)


def sweep_battery_price(factors: list[float], settings: dict, workers: int) -> pd.DataFrame:
    """The sizes at the good-wind site, with the turbine and the panels' angles held."""
    site, objective, values, _ = TABLE_3[3]
    case = case_for(site, objective, design_of(values) | {"azimuth": 180, "tilt": 12})
    sizes = ("n_turbines", "solar_ac", "battery_power", "battery_hours")
    case["optimize"]["variables"] = {name: case["optimize"]["variables"][name] for name in sizes}
    rows = []
    for factor in factors:
        result = hm.run(hm.load_case(case, settings | battery_prices(factor)), workers=workers, save=False)
        rows.append(
            {
                "price_factor": factor,
                objective: result.metrics[objective],
                **{n: result.design[n] for n in sizes},
            }
        )
    return pd.DataFrame(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--parts", nargs="+", choices=["evaluate", "optimize", "sweep"], help="by default all"
    )
    parser.add_argument("--data", type=Path, help="the folder with the weather of 1990")
    parser.add_argument("--wake-table", type=Path, help="HyDesign's wake table as CSV; by default ours")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--quick", action="store_true", help="one short search in each part")
    args = parser.parse_args()
    hm.configure_jax()
    search = {"optimize.seed": args.seed, "optimize.max_evaluations": 4 if args.quick else None}
    count = 1 if args.quick else args.workers
    parts = {
        "evaluate": lambda: evaluate(args.data, args.wake_table),
        "optimize": lambda: optimize(TABLE_3[:1] if args.quick else TABLE_3, search, count),
        "sweep": lambda: sweep_battery_price([1] if args.quick else [1, 2, 4, 8], search, count),
    }
    for part in args.parts or parts:
        print(f"\n{part}\n{parts[part]().round(3).to_string(index=False)}")
