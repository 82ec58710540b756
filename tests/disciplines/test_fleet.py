"""Mixed types, neighbours and terrain in the wake engine, against invariants."""

import jax
import numpy as np
import pytest

from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.turbine import Turbine, tabulated
from hybrid_mdao.disciplines.wind.wakes.catalog import wake_model
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, farm_power, turbine_speeds
from hybrid_mdao.disciplines.wind.wakes.probe import added_power
from hybrid_mdao.disciplines.wind.wakes.turbopark import disc_mean

SPEEDS = np.array([3.0, 8, 12, 25])
X, Y = np.array([0.0, 510, 990, 1600]), np.array([0.0, 35, -60, 20])
INFLOW = Inflow(np.array([88.0, 268]), np.array([7.0, 10]), 0.08, 0.12)
TYPES = np.array([0.0, 1, 1, 0])
MODELS = [
    "bastankhah2014",
    "bastankhah2016",
    "eddy_viscosity",
    "iea37",
    "jensen",
    "jensen3d",
    "turbopark",
    "zong",
]


def turbine(diameter=100.0, height=90.0):
    power = (diameter / 100) ** 2 * np.array([0, 1, 2.5, 2.5])
    return Turbine(
        diameter, height, tabulated(SPEEDS, power), tabulated(SPEEDS, np.array([0.8, 0.78, 0.5, 0.05]))
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_equal_types_in_a_common_speed_up_are_a_uniform_farm_in_more_wind(name):
    model = wake_model(name)
    mixed = Fleet(X, Y, turbine(), other_types=(turbine(),), types=TYPES, speed_up=np.full((2, 4), 1.1))
    uniform = farm_power(model, Fleet(X, Y, turbine()), INFLOW._replace(speeds=1.1 * INFLOW.speeds))
    np.testing.assert_allclose(farm_power(model, mixed, INFLOW), uniform, rtol=1e-7)
    # A rotor far above the others' wakes has the free speed.
    high = mixed._replace(other_types=(turbine(height=5000.0),), types=np.array([0.0, 0, 0, 1]))
    np.testing.assert_allclose(turbine_speeds(model, high, INFLOW)[1, :, 3], 1.1 * INFLOW.speeds, rtol=1e-4)


@pytest.mark.slow
def test_the_adjoint_of_a_mixed_fleet_matches_differences():
    def power(values):
        other = turbine(130 * values[8], 110 * values[9])
        speed_up = 1 + 0.1 * values[:8].reshape(2, 4)
        fleet = Fleet(X, Y + 20 * values[10:], turbine(), None, (other,), TYPES, np.arange(4) < 3, speed_up)
        return farm_power(wake_model("bastankhah2016"), fleet, INFLOW).sum()

    at = np.random.default_rng(0).uniform(0.9, 1.1, 14)
    differences = [(power(at + step) - power(at - step)) / 2e-6 for step in 1e-6 * np.eye(14)]
    np.testing.assert_allclose(jax.jit(jax.grad(power))(at), differences, rtol=1e-5, atol=1e-7)


def test_added_power_is_exact_among_neighbours_of_another_type():
    speed_up, others = np.array([[1.0, 1.1, 0.9, 1.05], [1.1, 1.0, 0.95, 0.9]]), (turbine(130.0, 110.0),)
    whole = Fleet(X, Y, turbine(), None, others, TYPES, TYPES == 0, speed_up)
    rest = Fleet(X[1:], Y[1:], turbine(), None, others, TYPES[1:], TYPES[1:] == 0, speed_up[:, 1:])
    first = Fleet(X[:1], Y[:1], turbine(), None, others, TYPES[:1], None, speed_up[:, :1])
    model = wake_model("iea37")
    gain = farm_power(model, whole, INFLOW) - farm_power(model, rest, INFLOW)
    np.testing.assert_allclose(added_power(model, rest, first, INFLOW)[..., 0], gain)


@pytest.mark.parametrize(("radius", "offset", "terms"), [(2.0, 0.0, 12), (1.0, 1.5, 12), (4.0, 3.0, 25)])
def test_the_disc_mean_matches_quadrature(radius, offset, terms):
    rings, angles = radius * np.sqrt((np.arange(4000) + 0.5) / 4000), np.arange(200) * np.pi / 100
    points = offset + rings[:, None] * np.exp(1j * angles)
    expected = np.exp(-(np.abs(points) ** 2) / 2).mean()
    assert disc_mean(radius**2 / 2, offset**2 / 2, terms) == pytest.approx(expected, rel=1e-5)
