"""The seven farms of Stanley and Ning (2019) and their energy model, errors included."""

from dataclasses import dataclass
from math import gamma
from pathlib import Path

import jax.numpy as jnp
import numpy as np
import pandas as pd
import shapely
from jax import Array
from jax.tree_util import Partial

from hybrid_mdao.disciplines.wind.turbine import ThrustFromPower, Turbine, tabulated
from hybrid_mdao.disciplines.wind.wakes.gaussian import Bastankhah2016
from hybrid_mdao.disciplines.wind.wakes.model import Wake
from hybrid_mdao.parts import FarmEnergy, Region, WindRose

DIAMETER, HUB_HEIGHT, SHEAR, TURBULENCE = 130.0, 110.0, 0.1, 0.11
TO_HUB = (HUB_HEIGHT / 50) ** SHEAR
# By boundary, mean spacing in diameters and rose: the paper's results for grid, boundary-grid and direct.
# Each has the best gain [%] of 100 starts, their interquartile range [%] and their median function calls.
FARMS = {
    ("amalia", 4, "north_island"): [(1.14, 2.21, 35), (3.77, 1.17, 68), (3.55, 0.25, 368)],
    ("amalia", 6, "north_island"): [(0.73, 0.85, 26), (2.03, 0.90, 56), (1.68, 0.34, 108)],
    ("amalia", 8, "north_island"): [(0.52, 0.72, 34), (1.22, 0.65, 33), (0.88, 0.30, 72)],
    ("amalia", 4, "ukiah"): [(1.21, 2.56, 35), (3.45, 2.87, 76), (3.18, 0.27, 314)],
    ("amalia", 4, "victorville"): [(0.62, 1.23, 14), (2.90, 2.15, 118), (2.76, 0.18, 528)],
    ("circle", 4, "north_island"): [(2.18, 0.24, 34), (4.61, 1.30, 69), (4.22, 0.29, 69)],
    ("square", 4, "north_island"): [(2.98, 1.47, 26), (4.82, 1.78, 70), (4.56, 0.17, 566)],
}
BEST_FOR_AMALIA = 1_360_629


@dataclass(frozen=True)
class ShearedTwice(Bastankhah2016):
    """The paper takes the wind to hub height twice. With a rose scaled to match, this is all that differs."""

    def deficit(self, wake: Wake) -> Array:
        return TO_HUB * super().deficit(wake)


def power(speed: Array) -> Array:
    """Cubic in the speed [MW], with each corner rounded over 0.2 m/s."""
    cubic = 3.6 * (speed / 9.8) ** 3
    result = jnp.where((speed < 4) | (speed > 25), 0.0, jnp.minimum(cubic, 3.6))
    at_4, at_10 = 3.6 * (4.1 / 9.8) ** 3, 3.6 * (9.7 / 9.8) ** 3
    corners = [(4, 0, 0, at_4, 3 * at_4 / 4.1), (9.8, at_10, 3 * at_10 / 9.7, 3.6, 0), (25, 3.6, 0, 0, 0)]
    for corner, left, left_slope, right, right_slope in corners:
        t = (speed - corner + 0.1) / 0.2
        rounded = (
            left
            + (right - left) * t**2 * (3 - 2 * t)
            + 0.2 * t * (1 - t) * (left_slope * (1 - t) - right_slope * t)
        )
        result = jnp.where((t > 0) & (t < 1), rounded, result)
    return 0.936 * result


def turbine(data: Path | None) -> Turbine:
    curve = Partial(power)
    if data is None:
        return Turbine(DIAMETER, HUB_HEIGHT, curve, ThrustFromPower(curve, DIAMETER))
    return Turbine(DIAMETER, HUB_HEIGHT, curve, tabulated(*pd.read_csv(data / "ct_3p35mw.csv").to_numpy().T))


def rose(
    data: Path | None, site: str, n_directions: int, n_speeds: int, factor: float = TO_HUB**2
) -> WindRose:
    """With speeds at 50 m times `factor`. Without data it is a made-up rose with most wind from the north."""
    if data is None:
        directions = np.arange(n_directions) * 360 / n_directions
        frequency, mean = (
            (1 + 0.7 * np.cos(np.deg2rad(directions))) / n_directions,
            np.full(n_directions, 8.0),
        )
    else:
        table = pd.read_csv(data / f"rose_{site}_{n_directions}.csv").sort_values("direction_paper_deg")
        directions, frequency, mean = table[["direction_paper_deg", "frequency", "mean_speed"]].to_numpy().T
    speeds, step = np.linspace(12.5 / n_speeds + 0.001, 25 - 12.5 / n_speeds, n_speeds, retstep=True)
    edges = np.r_[speeds - step / 2, speeds[-1] + step / 2]
    binned = WindRose.from_weibull(directions, frequency, mean / gamma(1.5), 2.0, edges)
    return WindRose(directions, factor * speeds, binned.frequency * (TO_HUB * speeds > 4))


def energy(data: Path | None, site: str, count: int, rotor_points: int = 100) -> FarmEnergy:
    """Scores at 360 directions x 50 speeds, and searches at 24 x 5 with 4 rotor points, as the paper does."""
    fine = (360, 50) if data else (48, 10)
    return FarmEnergy(
        n_turbines=count,
        turbine=turbine(data),
        wake=ShearedTwice(rotor_points),
        rose=rose(data, site, *fine),
        coarse_wake=ShearedTwice(4),
        coarse_rose=rose(data, site, 24, 5),
        turbulence_intensity=TURBULENCE,
        shear_exponent=SHEAR,
    )


def region(data: Path | None, boundary: str, spacing: float, count: int = 100) -> Region:
    side = (count**0.5 - 1) * spacing * DIAMETER
    if boundary == "amalia" and data:
        vertices = pd.read_csv(data / "amalia_boundary.csv").to_numpy()
        return Region(shapely.Polygon(vertices * side / shapely.Polygon(vertices).area ** 0.5))
    corners, first, radius = (100, 0, side / np.pi**0.5) if boundary == "circle" else (4, 255, side / 2**0.5)
    angles = np.deg2rad(first + np.arange(corners) * 360 / corners)
    return Region(shapely.Polygon(radius * np.column_stack([np.cos(angles), np.sin(angles)])))
