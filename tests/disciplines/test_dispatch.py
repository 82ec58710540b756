import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybrid_mdao.disciplines.storage import dispatch
from hybrid_mdao.disciplines.storage.dispatch import Dispatch, planned_flows
from hybrid_mdao.disciplines.storage.long_term import Store, replay
from hybrid_mdao.disciplines.storage.program import Plant, Schedule
from hybrid_mdao.disciplines.storage.tariff import Tariff
from hybrid_mdao.inputs.schema.plant import Battery, PeakDuty
from tests.dispatch_check import highs_objective, objective
from tests.support import run_alone

STEPS = 400


def generation_of(weather):
    return 260 * np.clip(weather.wind_speed[100] / 12, 0, 1) ** 3 + 0.15 * weather.ghi


@st.composite
def plants(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    hours = np.arange(STEPS)
    generation = np.maximum(100 * np.sin(hours / 3.8) + rng.normal(40, 60, STEPS), 0) * draw(
        st.floats(0.1, 5)
    )
    price = 45 + 30 * np.sin(hours / 1.9) + rng.normal(0, draw(st.sampled_from([0, 10, 60])), STEPS)
    duty = draw(st.sampled_from([None, *(PeakDuty(settle=period) for period in ("day", "week", "year"))]))
    power = 10 ** draw(st.floats(-1, 2.3))
    plant = Plant(
        generation, 150.0, power, power * draw(st.floats(0.3, 12)), draw(st.sampled_from([0, 0.1, 1, 30]))
    )
    battery = Battery(
        depth_of_discharge=draw(st.floats(0.3, 1)),
        charge_efficiency=draw(st.floats(0.75, 1)),
        discharge_efficiency=draw(st.floats(0.75, 1)),
    )
    return plant, battery, Tariff(price, draw(st.sampled_from([1.0, 0.25])), duty=duty)


def flows_of(plant, battery, tariff):
    stored = Schedule(plant, battery, tariff).stored
    efficiencies = (battery.charge_efficiency, battery.discharge_efficiency)
    flows = planned_flows(
        stored, plant.generation, 0.0, plant.grid_limit, tariff.price, efficiencies, tariff.step
    )
    return stored, *(np.asarray(flows[name]) for name in ("battery_flow", "sold_power", "curtailed_power"))


@pytest.mark.parametrize("spread", [0, 25])
def test_objective_of_a_real_year_equals_that_of_highs(weather, spread):
    price = weather.price + np.random.default_rng(1).normal(0, spread, weather.axis.size)
    inputs = Plant(generation_of(weather), 300, 57, 228, 0.7), Battery(), Tariff(price, 1.0, duty=PeakDuty())
    assert objective(Schedule(*inputs)) == pytest.approx(highs_objective(*inputs), rel=1e-6)


@given(plants())
@settings(max_examples=40)
def test_objective_of_any_plant_equals_that_of_highs(inputs):
    plant, _, tariff = inputs
    # Penalties can cancel the revenue, so the error is measured against the turnover too.
    turnover = tariff.step * np.abs(tariff.price) @ np.minimum(plant.generation, plant.grid_limit)
    assert objective(Schedule(*inputs)) == pytest.approx(
        highs_objective(*inputs), rel=1e-6, abs=1e-6 * turnover
    )


@given(plants())
@settings(max_examples=60)
def test_schedule_keeps_the_balance_and_every_limit(inputs):
    plant, battery, tariff = inputs
    stored, flow, sold, curtailed = flows_of(*inputs)
    tolerance = 1e-6 * max(plant.battery_power, 1)
    np.testing.assert_allclose(plant.generation + flow, sold + curtailed, atol=tolerance)
    kept = (
        np.maximum(-flow, 0) * battery.charge_efficiency - np.maximum(flow, 0) / battery.discharge_efficiency
    )
    np.testing.assert_allclose(np.roll(stored, -1) - stored, kept * tariff.step, atol=tolerance)
    assert stored.min() >= (1 - battery.depth_of_discharge) * plant.battery_energy - tolerance
    assert stored.max() <= plant.battery_energy + tolerance
    assert np.abs(flow).max() <= plant.battery_power + tolerance
    assert sold.min() >= 0
    assert sold.max() <= plant.grid_limit
    assert curtailed.min() >= -tolerance
    assert not sold[tariff.price < 0].any()


@given(plants(), st.floats(0.3, 1))
@settings(max_examples=25)
def test_replay_on_an_aged_plant_makes_no_energy(inputs, health):
    plant, battery, tariff = inputs
    stored, plan, _, _ = flows_of(*inputs)
    gains = (battery.charge_efficiency, battery.discharge_efficiency)
    capacity, generation = np.full(STEPS, health * plant.battery_energy), 0.8 * plant.generation
    store = Store(gains, 0.5, 1 - battery.depth_of_discharge, np.ones(STEPS))
    flow = np.asarray(replay(plan, generation, capacity, health * stored[0], store, tariff.step))
    level = health * stored[0] - tariff.step * np.cumsum(np.where(flow < 0, flow * gains[0], flow / gains[1]))
    assert (generation + flow).min() >= -1e-9
    assert store.lowest_level * capacity[0] - 1e-6 <= level.min() <= level.max() <= capacity[0] + 1e-6
    assert (np.abs(flow) <= np.abs(plan) + 1e-9).all()


def test_negative_prices_curtail_and_never_burn_energy(weather):
    price = np.where(weather.ghi > 600, -20.0, weather.price)
    schedule = Schedule(Plant(generation_of(weather), 300, 57, 228, 0.0), Battery(), Tariff(price, 1.0))
    assert schedule.sold[price < 0].max() < 1e-5
    assert np.minimum(schedule.charge, schedule.discharge).sum() < 1e-5 * schedule.charge.sum()


def test_two_prices_give_the_closed_form():
    """One full cycle a day: 10 MWh bought at 20 through 0.9, sold at 80 through 0.8."""
    price = np.tile(np.r_[np.full(6, 20.0), np.full(12, 80.0), np.full(6, 20.0)], 5)
    battery = Battery(depth_of_discharge=1, charge_efficiency=0.9, discharge_efficiency=0.8)
    schedule = Schedule(Plant(np.full(120, 50.0), 100, 5, 10, 0), battery, Tariff(price, 1.0))
    assert objective(schedule) - 50 * price.sum() == pytest.approx(5 * 10 * (0.8 * 80 - 20 / 0.9), rel=1e-6)


def test_result_does_not_depend_on_what_ran_before(weather):
    sizes = {
        "wind_power": generation_of(weather),
        "grid_limit": 300,
        "battery_power": 57,
        "battery_energy": 228,
    }
    problem = run_alone(Dispatch(tariff=Tariff(weather.price, 1.0, duty=PeakDuty())), **sizes)
    first = problem["state_of_charge"].copy()
    for power in (120, 57):
        problem["battery_power"] = power
        problem.run_model()
    assert np.array_equal(problem["state_of_charge"], first)


def test_no_battery_calls_no_solver(weather, monkeypatch):
    monkeypatch.setattr(dispatch, "Schedule", lambda *_: pytest.fail("the solver was called"))
    problem = run_alone(Dispatch(tariff=Tariff(weather.price, 1.0)), wind_power=100.0, grid_limit=300)
    assert not problem["state_of_charge"].any()
