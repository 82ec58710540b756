"""The eddy-viscosity wake, and a farm's power in each step."""

from dataclasses import replace

import jax
import numpy as np
import pytest

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.disciplines.wind.farm_series import FarmSeries
from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.hub_wind import hub_series
from hybrid_mdao.disciplines.wind.wakes.eddy_viscosity import (
    EddyViscosity,
    centre_line,
    own_deficit,
    width_squared,
)
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, farm_power
from hybrid_mdao.disciplines.wind.wakes.gaussian import IEA37
from hybrid_mdao.disciplines.wind.wind_bins import WindBins
from hybrid_mdao.groups.turbine_inputs import load_turbine
from hybrid_mdao.schema.plant import WindResource
from hybrid_mdao.schema.turbine import TurbineSpec
from tests.support import run_alone

TURBINE = load_turbine(TurbineSpec(rotor_diameter=120, hub_height=100, rated_power=3.5))
POINTS = 480.0 * np.mgrid[:4, :3].reshape(2, -1) + np.random.default_rng(0).uniform(-100, 100, (2, 12))


def test_one_wake_has_the_figures_worked_from_the_equations():
    nodes = 2 * (np.array([2, 3, 5, 10, 20, 50]) - 2)
    deficit = np.asarray(centre_line(0.8, own_deficit(0.8, 10.0), 10.0))[nodes]
    np.testing.assert_allclose(deficit, [0.627, 0.5121895, 0.3267722, 0.1241588, 0.0618578, 0.0261456], 1e-5)
    np.testing.assert_allclose(width_squared(0.8, deficit[[0, -1]]) ** 0.5, [0.9094335, 3.7143528], 1e-6)


def test_its_gradient_matches_differences():
    inflow = Inflow(np.array([265.0, 10.0]), np.array([8.0]))
    power = jax.jit(
        jax.value_and_grad(lambda at: farm_power(EddyViscosity(), Fleet(*at, TURBINE), inflow).sum())
    )
    step = 1e-3 * np.random.default_rng(1).normal(size=POINTS.shape)
    change = (power(POINTS + step)[0] - power(POINTS - step)[0]) / 2
    assert float((power(POINTS)[1] * step).sum()) == pytest.approx(float(change), rel=1e-4)


def farm(weather, wake, placed=12, coarse=False):
    wind = hub_series(weather, WindResource(), 100.0)
    part = FarmSeries(
        n_turbines=12, turbine=TURBINE, wake=wake, wind=wind, bins=WindBins.of(wind, TURBINE, 120, 5, wake)
    )
    part.coarse = coarse
    return run_alone(part, x=POINTS[0], y=POINTS[1], turbine_placed=np.arange(12) < placed)


@pytest.mark.parametrize("wake", [EddyViscosity(), IEA37()], ids=["eddy viscosity", "speed-independent"])
def test_bins_follow_the_steps_and_absent_turbines_do_nothing(weather, wake):
    exact, binned = (farm(weather, wake, coarse=coarse) for coarse in (False, True))
    assert binned["wake_loss"] == pytest.approx(exact["wake_loss"], rel=0.06)
    assert np.abs(binned["wind_power"] - exact["wind_power"]).mean() < 0.015 * exact["wind_power"].mean()
    alone = farm(weather, wake, placed=1)
    assert alone["wake_loss"] == pytest.approx(0, abs=1e-5)
    assert 12 * alone["wind_aep"] * (1 - exact["wake_loss"]) == pytest.approx(exact["wind_aep"], rel=1e-5)


def test_wind_at_the_hub_needs_no_shear_and_takes_the_air_aloft(weather):
    speed, same = weather.wind_speed[100], np.ones(weather.axis.size)
    mast = replace(
        weather, wind_speed={80: speed}, temperature_aloft={80: 30 * same}, pressure_aloft={80: 9e4 * same}
    )
    density = 9e4 / (287.058 * 303.15)
    np.testing.assert_allclose(
        hub_series(mast, WindResource(), 80.0).speed, speed * np.cbrt(density / 1.225), atol=1e-5
    )
    with pytest.raises(InputError, match="shear_exponent"):
        hub_series(mast, WindResource(), 90.0)
