"""Build a wake-loss table from evenly spread circular farms. The defaults give the bundled table."""

import argparse
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from rich.progress import track

from hybrid_mdao.disciplines.wind.even_farm import even_farm_loss
from hybrid_mdao.disciplines.wind.generic_turbine import SPEEDS

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("output", type=Path, help="a .csv or .csv.gz file, to be named as wind.wake_table")
parser.add_argument("--quantile", type=float, help="take this quantile over directions, not the mean")
parser.add_argument(
    "--specific-power", type=float, nargs="+", default=[150, 190, 230, 270, 315, 360, 430, 500]
)
parser.add_argument("--n-turbines", type=int, nargs="+", default=[2, 4, 8, 16, 32, 64, 128, 256, 512, 1024])
parser.add_argument("--wind-density", type=float, nargs="+", default=[1, 3, 6, 9, 12, 16])
parser.add_argument("--quick", action="store_true", help="two densities of one small farm")
args = parser.parse_args()
if args.quick:
    args.n_turbines, args.specific_power, args.wind_density = [4], [300], [3, 9]

blocks = []
for count, specific_power, density in track(
    list(product(args.n_turbines, args.specific_power, args.wind_density))
):
    # A large spiral looks much the same from all sides, so its mean needs few directions.
    n_directions = int(np.clip(6000 // count, 7, 180)) if args.quantile is None else 180
    loss = even_farm_loss(specific_power, count, density, n_directions, args.quantile)
    node = {"specific_power": specific_power, "n_turbines": count, "wind_density": density}
    blocks.append(pd.DataFrame({**node, "wind_speed": SPEEDS, "wake_loss": loss.round(5) + 0.0}))
packing = {"method": "gzip", "mtime": 0} if args.output.suffix == ".gz" else None
pd.concat(blocks).to_csv(args.output, index=False, float_format="%g", compression=packing)
