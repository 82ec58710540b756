"""The dispatch and the clearing of any mix of bids, against HiGHS, closed forms and finite differences."""

import jax
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hybrid_mdao.common.quick_jit import QuickJit
from hybrid_mdao.disciplines.operation import dispatch
from hybrid_mdao.disciplines.operation.accounts import settle
from hybrid_mdao.disciplines.operation.battery_flow import Store, follow_plan
from hybrid_mdao.disciplines.operation.clearing import Supply
from hybrid_mdao.disciplines.operation.dispatch import Dispatch
from hybrid_mdao.disciplines.operation.long_term import lifetime_flow
from hybrid_mdao.disciplines.operation.peak_hours import peak_by_price
from hybrid_mdao.disciplines.operation.program import Schedule
from tests.dispatch_check import best_profit, linear_objective, made_case
from tests.support import run_alone

STEPS = 400
PERIODS = ("day", "week", "month", "year")


def generation_of(weather):
    return {"wind": 260 * np.clip(weather.wind_speed[100] / 12, 0, 1) ** 3 + 0.15 * weather.ghi}


def random_case(seed):
    """Any mix of generators, loads, imports and contracts that a case may have."""
    rng, hours = np.random.default_rng(seed), np.arange(STEPS)

    def chance(share):
        return rng.random() < share

    price = 45 + 30 * np.sin(hours / 1.9) + rng.normal(0, rng.choice([0.1, 10, 60]), STEPS)
    wind = np.maximum(100 * np.sin(hours / 3.8) + rng.normal(40, 60, STEPS), 0) * rng.uniform(0.1, 5)
    generation = {"park": wind} if chance(0.85) else {}
    generation |= {"pv": np.maximum(80 * np.sin(hours * np.pi / 12), 0)} if chance(0.5) else {}
    fuel = {"gas": rng.uniform(20, 200)} if chance(0.35) else {}
    generation |= {name: np.full(STEPS, 30.0) for name in fuel}
    loads = (
        {"campus": {"demand": rng.uniform(20, 90, STEPS), "unserved_cost": rng.choice([300, 1e4])}}
        if chance(0.4)
        else {}
    )
    loads |= (
        {"electrolyser": {"demand": np.full(STEPS, 40.0), "value": rng.uniform(20, 90)}}
        if chance(0.3)
        else {}
    )
    market = {"grid_limit": 0 if loads and generation and chance(0.3) else 150}
    kind = (
        rng.choice(["spot", "peak", "delivery", "export", "generation"])
        if market["grid_limit"] and generation
        else "spot"
    )
    if not generation or (kind not in ("delivery", "export") and chance(0.6)):
        market |= {"import_limit": rng.uniform(5, 100), "import_fee": rng.choice([0, 8])}
    if kind == "delivery":
        terms = {
            "price": rng.uniform(20, 80),
            "penalty": rng.choice([0, 30, 150]),
            "required_share": rng.uniform(0.3, 1),
        }
        market["delivery"] = {"demand": rng.uniform(30, 180, STEPS), "settle": rng.choice(PERIODS), **terms}
    if kind in ("export", "generation"):
        market["ppa"] = {"share": rng.uniform(0.2, 1), "price": rng.uniform(20, 80), "metered": kind}
    if kind == "peak" or ("ppa" in market and chance(0.3)):
        market["peak_duty"] = {"settle": rng.choice(PERIODS)}
    battery = {key: rng.uniform(0.75, 1) for key in ("charge_efficiency", "discharge_efficiency")}
    battery |= {"depth_of_discharge": rng.uniform(0.3, 1), "cycling_cost": rng.choice([0, 5])}
    power, step = 10 ** rng.uniform(-1, 2.3), rng.choice([1.0, 1.0, 0.25])
    ramp = rng.choice([0, 0, 0.1, 1, 30]) if step == 1 else 0.0
    return made_case(
        generation, price, market, power, power * rng.uniform(0.3, 12), ramp, battery, step, loads, fuel
    )


cases = st.integers(0, 10**6).map(random_case)


def supply_of(case, shares=(1.0,)):
    """With a row for each year, in which the generators have this share of their power."""
    generation = {name: np.outer(shares, power) for name, power in case.plant.generation.items()}
    return Supply(generation, case.plant.variable_om, case.plant.grid_limit)


def turnover(case):
    """Penalties and unserved load can cancel the revenue, so errors are measured against this too."""
    trading = case.trading
    at_stake = [
        (load.unserved_cost or 0) * trading.series[f"loads.{name}.demand"]
        for name, load in trading.loads.items()
    ]
    return trading.step * (np.abs(trading.price).sum() * 150 + np.sum(at_stake))


@pytest.mark.parametrize("spread", [0, 25])
def test_objective_of_a_real_year_equals_that_of_highs(weather, spread):
    price = weather.price + np.random.default_rng(1).normal(0, spread, weather.axis.size)
    case = made_case(generation_of(weather), price, {"grid_limit": 300, "peak_duty": {}}, 57, 228, 0.7)
    assert linear_objective(case, Schedule(case.program(), case.plant)) == pytest.approx(
        best_profit(case), rel=1e-6
    )


@given(cases)
@example(random_case(109))  # Its first solve breaks down.
@settings(max_examples=80)
def test_objective_of_any_mix_of_bids_equals_that_of_highs(case):
    found = linear_objective(case, Schedule(case.program(), case.plant))
    assert found == pytest.approx(best_profit(case), rel=1e-6, abs=1e-6 * turnover(case))


@pytest.mark.slow
@given(cases)
@settings(max_examples=25)
def test_every_year_keeps_its_balance_and_limits_and_is_cleared_as_highs_would(case):
    plant, store, step = case.plant, Store.of(case.battery), case.trading.step
    stored = Schedule(case.program(), plant).stored
    supply, bids = supply_of(case, [1, 0.8]), case.trading.bids([0, 1])
    capacity = plant.battery_energy * np.outer([1, 0.75], np.ones(STEPS))

    @QuickJit
    def operate(stored):
        plan = store.planned_flow(stored, step)
        flow = lifetime_flow(plan, capacity, plant.battery_power, plant.battery_energy, supply, store, bids)
        return plan, flow, settle(bids, supply, flow)

    plan, flow, accounts = jax.device_get(operate(stored))
    tolerance = 1e-5 * max(plant.battery_power, 1)
    np.testing.assert_allclose(flow[0], plan, atol=tolerance)
    assert np.abs(flow).max() <= plant.battery_power + tolerance
    level = stored[0] + np.cumsum(store.stored_by(flow, step)).reshape(2, -1)
    assert (
        store.lowest_level * capacity.min() - tolerance
        <= level.min()
        <= level.max()
        <= capacity.max() + tolerance
    )
    flows = dict.fromkeys(["export", "contract", "import"], np.zeros((2, STEPS)))
    for bid, power, limit in zip(bids.bids, *accounts.cleared[:2], strict=True):
        assert (power >= 0).all() and (power <= limit + 1e-9).all()
        flows[bid.name] = power
    generated, exported = sum(accounts.taken.values()), flows["export"] + flows["contract"]
    served = sum(flows[f"{name}_served"] for name in case.trading.loads)
    np.testing.assert_allclose(generated + flows["import"] + flow, exported + served, atol=1e-6)
    assert exported.max() <= plant.grid_limit + 1e-9
    assert np.minimum(exported, flows["import"]).max() < 1e-9
    # What is bought goes to the battery or a load; none of it is curtailed.
    assert (flows["import"] <= np.maximum(served - flow, 0) + 1e-6).all()
    # The flow may pass its limit by a billionth, which on a large plant is more than HiGHS allows.
    best = best_profit(case, flow[0] / (1 + 1e-9))
    assert accounts.profit[0] == pytest.approx(best, abs=1e-7 * turnover(case))


@pytest.mark.parametrize("seed", range(12))
def test_the_schedules_derivatives_are_adjoint_and_agree_with_finite_differences(seed):
    case, rng = random_case(seed), np.random.default_rng(seed)
    program, plant = case.program(), case.plant
    schedule, weights = Schedule(program, plant), rng.random(STEPS)
    change = jax.tree.map(lambda value: value * rng.uniform(0.2, 1), plant)
    forward = weights @ schedule.push_forward(change)
    products = jax.tree.map(np.vdot, schedule.pull_back(weights), change)
    assert sum(jax.tree.leaves(products)) == pytest.approx(forward, rel=1e-4)
    up, down = (
        Schedule(program, jax.tree.map(lambda a, b, h=h: a + h * b, plant, change)).stored
        for h in (1e-5, -1e-5)
    )
    assert forward == pytest.approx(weights @ (up - down) / 2e-5, rel=2e-2)


def test_negative_prices_curtail_and_never_burn_energy(weather):
    price = np.where(weather.ghi > 600, -20.0, weather.price)
    case = made_case(generation_of(weather), price, {"grid_limit": 300}, 57, 228)
    schedule = Schedule(case.program(), case.plant)
    assert schedule.discharge[price < 0].max() < 1e-3
    assert np.minimum(schedule.charge, schedule.discharge).sum() < 1e-5 * schedule.charge.sum()


def test_two_prices_give_the_closed_form():
    """One full cycle a day: 10 MWh bought at 20 through 0.9, sold at 80 through 0.8."""
    price = np.tile(np.r_[np.full(6, 20.0), np.full(12, 80.0), np.full(6, 20.0)], 5)
    battery = {"depth_of_discharge": 1, "charge_efficiency": 0.9, "discharge_efficiency": 0.8}
    case = made_case({"wind": np.full(120, 50.0)}, price, {"grid_limit": 100}, 5, 10, battery=battery)
    schedule = Schedule(case.program(), case.plant)
    assert price @ (schedule.discharge - schedule.charge) == pytest.approx(
        5 * 10 * (0.8 * 80 - 20 / 0.9), rel=1e-6
    )


def test_the_ramp_penalty_means_the_same_at_any_time_step(weather):
    def battery_earnings(parts):
        generation = {"wind": generation_of(weather)["wind"][:STEPS].repeat(parts)}
        price = weather.price[:STEPS].repeat(parts)
        case = made_case(generation, price, {"grid_limit": 300}, 50, 200, 2.0, step=1 / parts)
        schedule = Schedule(case.program(), case.plant)
        return price @ (schedule.discharge - schedule.charge) / parts

    assert battery_earnings(4) == pytest.approx(battery_earnings(1), rel=2e-3)


def test_a_capacity_that_shrinks_forces_no_power_above_the_rating():
    capacity, store = np.r_[np.full(5, 5000.0), np.full(30, 4000.0)], Store(1.0, 1.0, 0.5, 0.1, 0.0)
    flow = follow_plan(np.zeros(35), 100.0, 50.0, capacity, 5000.0, store, 1.0)
    np.testing.assert_allclose(flow, np.r_[np.zeros(5), np.full(20, 50.0), np.zeros(10)])


@pytest.mark.parametrize(
    ("hours_at", "peak_hours", "peak_price"),
    [
        ({120: 2, 30: 22}, 2, 120),
        ({120: 6, 30: 18}, 6, 120),
        ({120: 2, 60: 8, 30: 14}, 2, 120),
        ({120: 1, 80: 3, 30: 20}, 4, 80),
    ],
)
def test_ties_in_a_tariff_do_not_make_every_hour_a_peak_hour(hours_at, peak_hours, peak_price):
    peak = peak_by_price(np.tile(np.repeat(list(hours_at), list(hours_at.values())), 365), 0.9)
    assert (24 * peak.steps.mean(), peak.price) == pytest.approx((peak_hours, peak_price))


def test_result_does_not_depend_on_what_ran_before(weather):
    case = made_case(generation_of(weather), weather.price, {"grid_limit": 300, "peak_duty": {}}, 57, 228)
    sizes = {"grid_limit": 300, "battery_power": 57, "battery_energy": 228}
    problem = run_alone(Dispatch(trading=case.trading), wind_power=case.plant.generation["wind"], **sizes)
    first = problem["state_of_charge"].copy()
    for power in (120, 57):
        problem["battery_power"] = power
        problem.run_model()
    assert np.array_equal(problem["state_of_charge"], first)


def test_no_battery_calls_no_solver(weather, monkeypatch):
    monkeypatch.setattr(dispatch, "Schedule", lambda *_: pytest.fail("the solver was called"))
    trading = made_case(generation_of(weather), weather.price, {"grid_limit": 300}, 0, 0).trading
    problem = run_alone(
        Dispatch(trading=trading), wind_power=100.0, grid_limit=300, battery_power=0, battery_energy=0
    )
    assert not problem["state_of_charge"].any()
