"""Wake loss of an evenly spread circular farm, from which the bundled wake table is made."""

import numpy as np

from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.generic_turbine import (
    SPEEDS,
    TURBULENCE_INTENSITY,
    generic_curves,
    rotor_diameter,
)
from hybrid_mdao.disciplines.wind.turbine import Turbine, tabulated
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, turbine_speeds
from hybrid_mdao.disciplines.wind.wakes.zong import Zong


def sunflower(count: int, area: float) -> tuple[np.ndarray, np.ndarray]:
    """Points [m] on Vogel's spiral, each with an equal share of a circle of `area` [km2]."""
    index = np.arange(count)
    radius = 1e3 * np.sqrt(area / np.pi * (index + 0.5) / count)
    angle = index * np.pi * (3 - np.sqrt(5))
    return radius * np.cos(angle), radius * np.sin(angle)


def even_farm_loss(
    specific_power: float,
    n_turbines: int,
    wind_density: float,
    n_directions: int,
    quantile: float | None = None,
) -> np.ndarray:
    """Share of power lost at SPEEDS: the mean over wind directions, or a quantile of them.

    Spacing in diameters does not depend on the rating, so the farm is made of 1 MW turbines.
    """
    power, thrust = generic_curves(specific_power)
    running = np.asarray(power) > 0
    x, y = sunflower(n_turbines, n_turbines / wind_density)
    diameter = rotor_diameter(1.0, specific_power)
    turbine = Turbine(diameter, diameter, tabulated(SPEEDS, power), tabulated(SPEEDS, thrust))
    directions = np.linspace(0, 360, n_directions, endpoint=False)
    speeds = turbine_speeds(
        Zong(), Fleet(x, y, turbine), Inflow(directions, SPEEDS[running], TURBULENCE_INTENSITY)
    )
    by_direction = 1 - np.interp(speeds, SPEEDS, power).mean(axis=-1) / np.asarray(power)[running]
    loss = np.zeros(len(SPEEDS))
    loss[running] = (
        by_direction.mean(axis=0) if quantile is None else np.quantile(by_direction, quantile, axis=0)
    )
    return loss
