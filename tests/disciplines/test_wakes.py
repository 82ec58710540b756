from dataclasses import dataclass

import jax
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hybrid_mdao.disciplines.numerics import disc_overlap, slope_angle
from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.turbine import Turbine, tabulated
from hybrid_mdao.disciplines.wind.wakes.catalog import WAKE_MODELS
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, farm_power, turbine_speeds
from hybrid_mdao.disciplines.wind.wakes.gaussian import IEA37
from hybrid_mdao.disciplines.wind.wakes.model import Wake, WakeModel
from hybrid_mdao.disciplines.wind.wakes.probe import added_power

SPEEDS = np.array([3.0, 6, 9, 12, 25])
POWER, THRUST = np.array([0, 0.7, 2.4, 3.3, 3.4]), np.array([0.85, 0.8, 0.7, 0.4, 0.05])
X, Y = np.array([0.0, 420, 900, 1250, 610]), np.array([0.0, 35, -60, 48, 300])


def turbine(diameter=130.0, power=POWER, thrust=THRUST):
    return Turbine(diameter, 110.0, tabulated(SPEEDS, power), tabulated(SPEEDS, thrust))


@dataclass(frozen=True)
class Deepest(WakeModel):
    deficit_combination = "largest"

    def deficit(self, wake):
        return (
            wake.free_speed
            * wake.thrust
            * wake.rotor_diameter
            / wake.downwind
            / (1 + wake.radius_squared / 1e4)
        )


def test_a_users_model_runs_hour_by_hour():
    x, y = np.array([0.0, 1300, 650]), np.zeros(3)
    hours = Inflow(np.array([270.0, 90, 0]), np.array([[9.0], [12], [6]]))
    speeds = turbine_speeds(Deepest(), Fleet(x, y, turbine()), hours)[:, 0]

    def row(free):
        second = free * (1 - np.interp(free, SPEEDS, THRUST) / 5)
        return free, second, free * (1 - np.interp(second, SPEEDS, THRUST) / 5)

    west, east = row(9.0), row(12.0)
    np.testing.assert_allclose(speeds, [[west[0], west[2], west[1]], [east[2], east[0], east[1]], [6, 6, 6]])


@pytest.mark.parametrize(
    "model", [Deepest(), WAKE_MODELS["bastankhah2016"]()], ids=["users", "local turbulence"]
)
def test_adjoint_matches_differences_and_stays_finite(model):
    inflow = Inflow(np.array([268.0, 95]), np.array([7.0, 10.5]), 0.08, 0.15)

    def total(x, y, diameter, power, thrust):
        return farm_power(model, Fleet(x, y, turbine(diameter, power, thrust)), inflow).sum()

    both, at = jax.jit(jax.value_and_grad(total, range(5))), [X, Y, np.array(130.0), POWER, THRUST]
    for index, gradient in enumerate(both(*at)[1]):
        step = 1e-6 * np.abs(at[index]).max() * np.random.default_rng(index).normal(size=at[index].shape)
        up, down = (both(*at[:index], at[index] + sign * step, *at[index + 1 :])[0] for sign in (1, -1))
        assert np.vdot(gradient, step) == pytest.approx(float(up - down) / 2, rel=1e-5)
    assert all(np.isfinite(part).all() for part in jax.tree.leaves(both(0 * X, 0 * Y, *at[2:])))
    assert all(np.isfinite(part).all() for part in jax.tree.leaves(both(*at[:4], 0 * THRUST)))


def test_forward_mode_matches_differences():
    inflow = Inflow(np.array([268.0]), np.array([7.0]))
    power = jax.jit(
        lambda y: jax.jvp(lambda y: farm_power(Deepest(), Fleet(X, y, turbine()), inflow), (y,), (X / 1e3,))
    )
    np.testing.assert_allclose(power(Y)[1], (power(Y + X / 1e6)[0] - power(Y - X / 1e6)[0]) / 2e-3, rtol=1e-6)


@pytest.mark.parametrize("name", ["bastankhah2014", "jensen", "zong"])
def test_models_have_finite_slopes_at_awkward_points(name):
    model = WAKE_MODELS[name]()
    downwind, crosswind, thrust = np.meshgrid([2e-9, 130, 1e4], [0, 65, 130, 1e5], [0.0, 0.8, 1.0, 1.2])

    def total(downwind, crosswind, thrust):
        wake = Wake(downwind, crosswind, 0.0, 130.0, 110.0, thrust, 8.0, 0.1, 9.0, 0.1)
        added = model.added_turbulence(wake)
        return model.deficit(wake).sum() + (0 if added is None else added.sum())

    assert np.isfinite(jax.jit(jax.grad(total, (0, 1, 2)))(downwind, crosswind, thrust)).all()


def test_opposite_directions_share_work_without_changing_the_answer():
    inflow = Inflow(np.array([85.0, 100, 265, 280]), np.array([7.0, 10]))
    assert inflow.with_pairing().is_paired
    assert not inflow._replace(directions=np.array([85.0, 100, 265, 281])).with_pairing().is_paired
    plain, paired = (
        turbine_speeds(IEA37(), Fleet(X, Y, turbine()), each) for each in (inflow, inflow.with_pairing())
    )
    assert plain.min() < 6
    np.testing.assert_allclose(paired, plain, rtol=1e-13)


def test_added_power_is_exact_for_a_speed_independent_model():
    inflow, points = Inflow(np.array([85.0, 100, 265, 280]), np.array([7.0, 10])), np.array([X, Y])
    added = added_power(IEA37(), Fleet(*points[:, 1:], turbine()), Fleet(*points[:, :1], turbine()), inflow)[
        ..., 0
    ]
    absent = np.r_[1e7, Y[1:]]
    near, far = (
        np.interp(turbine_speeds(IEA37(), Fleet(X, y, turbine()), inflow), SPEEDS, POWER) for y in (Y, absent)
    )
    np.testing.assert_allclose(added, near.sum(axis=-1) - far[..., 1:].sum(axis=-1))


@pytest.mark.parametrize("speeds", [SPEEDS, np.array([0, 1e-7, 2e-7, 25, 25 + 1e-6]), np.array([4.0, 25])])
def test_table_look_up_matches_numpy(speeds):
    values, at = np.cos(np.arange(len(speeds))), np.r_[np.linspace(-1, 30, 3001), speeds, speeds + 5e-8]
    looked_up = jax.jit(lambda curve: curve(at))(tabulated(speeds, values))
    np.testing.assert_allclose(looked_up, np.interp(at, speeds, values), atol=1e-9)


overlap, angle = jax.jit(disc_overlap), jax.jit(slope_angle)


@given(st.floats(0, 5), st.floats(0.1, 3))
def test_overlap_and_angle_match_independent_values(distance, radius):
    rotor, wake = shapely.Point(0, 0).buffer(1, 256), shapely.Point(distance, 0).buffer(radius, 256)
    assert overlap(distance, radius, 1.0).item() == pytest.approx(
        rotor.intersection(wake).area / rotor.area, abs=5e-5
    )
    assert angle(distance, radius).item() == pytest.approx(np.arctan2(distance, radius), abs=1e-12)
