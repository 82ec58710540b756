"""Every wake model against the measured power of Horns Rev 1, Lillgrund and Wieringermeer.

    python cases/measured_wakes.py FOLDER

FOLDER has the layouts, the turbines' curves and the SCADA averages of van der Laan et al. (2015). The table
gives bias and root mean square error, in percent of an unwaked turbine's power.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import hybrid_mdao as hm
from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.turbine import evaluated
from hybrid_mdao.disciplines.wind.wakes.catalog import WAKE_MODELS
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, turbine_speeds
from hybrid_mdao.parts import load_turbine, wake_model

DIRECTIONS = np.arange(360.0)
BUILT_IN = [name for name, model in WAKE_MODELS.items() if model.__module__.startswith("hybrid_mdao.")]


def relative_power(folder: Path, farm: pd.Series, model: str) -> np.ndarray:
    """By whole degree and turbine, over the curve's power, and smoothed for the direction's uncertainty."""
    x, y = pd.read_csv(folder / farm["layout"])[["x", "y"]].to_numpy(float).T
    turbine = load_turbine({**farm[["rotor_diameter", "hub_height"]], "curve": folder / farm["curve"]})
    inflow = Inflow(DIRECTIONS, np.array([float(farm["speed"])]), farm["turbulence_intensity"])
    speeds = turbine_speeds(wake_model(model), Fleet(x, y, turbine), inflow)[:, 0]
    power = evaluated(turbine.power, speeds) / evaluated(turbine.power, inflow.speeds)
    if farm["direction_spread"] == "by_distance":  # From turbine 7, at which the direction was measured.
        spread = np.hypot(2.1 + 0.00035 * np.hypot(x - x[6], y - y[6]), 2.5)
    else:
        spread = np.full(len(x), float(farm["direction_spread"]))
    apart = (DIRECTIONS[:, None] - DIRECTIONS + 180) % 360 - 180
    weights = np.exp(-0.5 * (apart[..., None] / spread) ** 2)
    return (weights * power).sum(axis=1) / weights.sum(axis=1)


def in_bin(power: np.ndarray, direction: float, width: int) -> np.ndarray:
    return power[(round(direction) + np.arange(width) - width // 2) % 360].mean(axis=0)


def row_errors(power: np.ndarray, rows: pd.DataFrame) -> np.ndarray:
    errors = []
    for (_, direction), row in rows.groupby(["row", "direction"], sort=False):
        each = in_bin(power, direction, 5)
        modelled = np.array(
            [each[np.array(str(numbers).split(), dtype=int) - 1].mean() for numbers in row["turbines"]]
        )
        errors += list((modelled / modelled[0] - row["power_ratio"])[1:])
    return np.array(errors)


def main(folder: Path) -> None:
    hm.configure_jax()
    farms = pd.read_csv(folder / "measured_conditions.csv", index_col="farm")
    rows = pd.read_csv(folder / "measured_rows.csv")
    efficiency = pd.read_csv(folder / "measured_lillgrund_efficiency.csv")
    print("| Model | Horns Rev 1 rows | Lillgrund rows | Wieringermeer row | Lillgrund efficiency |")
    print("|---|---|---|---|---|")
    for model in BUILT_IN:
        power = {name: relative_power(folder, farm, model) for name, farm in farms.iterrows()}
        errors = [row_errors(power[name], rows[rows["farm"] == name]) for name in farms.index]
        modelled = [in_bin(power["lillgrund"], direction, 3).mean() for direction in efficiency["direction"]]
        errors.append(modelled - efficiency["efficiency"].to_numpy())
        cells = [f"{100 * error.mean():+.1f} / {100 * np.sqrt((error**2).mean()):.1f}" for error in errors]
        print(f"| `{model}` | {' | '.join(cells)} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
