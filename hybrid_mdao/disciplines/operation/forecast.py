"""A rolling daily plan on forecast prices and generation, settled on the true ones.

At each midnight the battery is planned for 48 hours from its present charge, and the first 24 are followed.
Ties make the result jump with the design, so it is only reported.
"""

from dataclasses import replace

import jax
import numpy as np

from hybrid_mdao.data.time_axis import HOURS_PER_DAY
from hybrid_mdao.disciplines.operation.accounts import settle
from hybrid_mdao.disciplines.operation.battery_flow import Store, follow_plan
from hybrid_mdao.disciplines.operation.bids import BidList
from hybrid_mdao.disciplines.operation.clearing import Supply, flow_range
from hybrid_mdao.disciplines.operation.program import NotConvergedError, Plant, Program, Schedule
from hybrid_mdao.disciplines.operation.settlement import calendar_periods
from hybrid_mdao.disciplines.operation.trading import Trading
from hybrid_mdao.schema.battery import Battery

_settle, _follow_plan = jax.jit(settle), jax.jit(follow_plan)


def foresight_share(
    trading: Trading, battery: Battery, plant: Plant, perfect_flow: np.ndarray
) -> float | None:
    """The share of the battery's profit in year 1 that the rolling plan keeps; None if it makes none."""
    bids, store = trading.bids([0]), Store.of(battery)
    supply = Supply(
        {name: power[None] for name, power in plant.generation.items()}, plant.variable_om, plant.grid_limit
    )
    flows = np.zeros(trading.size), perfect_flow, _rolling_flow(trading, battery, plant, supply)
    idle, perfect, rolling = (
        _settle(bids, supply, flow[None], store.cycling_cost).profit.item() for flow in flows
    )
    return (rolling - idle) / (perfect - idle) if perfect - idle > 1e-9 * abs(perfect) else None


def _rolling_flow(trading: Trading, battery: Battery, plant: Plant, supply: Supply) -> np.ndarray:
    forecast, size, store = trading.market.forecast, trading.size, Store.of(battery)
    assert forecast
    per_day = round(HOURS_PER_DAY / trading.step)
    given_price = trading.series.get("market.forecast.price")
    expected = trading if given_price is None else replace(trading, price=given_price)
    on_the_day = expected.bids([0])
    # Under `yesterday`, both days of a window have the values of the day before it.
    lagged = [replace(trading, price=np.roll(trading.prices[0], days * per_day)).bids([0]) for days in (1, 2)]
    by_day = lagged if forecast.price == "yesterday" else [on_the_day, on_the_day]
    most_in, most_out = (np.broadcast_to(most, (1, size))[0] for most in flow_range(on_the_day, supply))
    ramp_price, usual = expected.ramp_price(0), store.start_level * plant.battery_energy
    starts = np.flatnonzero(np.diff(calendar_periods(trading.weather, "day"), prepend=-1))
    flow, stored = np.zeros(size), usual
    for start, stop in zip(starts, [*starts[1:], size], strict=True):
        steps, today = np.arange(start, min(stop + per_day, size)), slice(start, stop)
        yesterday = (steps - per_day * (1 + (steps >= stop))) % size
        program = Program(
            _window(by_day, steps, stop),
            battery,
            ramp_price[yesterday if forecast.price == "yesterday" else steps],
        )
        seen = plant._replace(generation=_expected_generation(trading, plant, steps, yesterday))
        plan = _plan(program, seen, stored - usual, store)[: stop - start]
        limits = most_in[today], np.minimum(most_out[today], plant.battery_power)
        flow[today] = _follow_plan(
            plan, *limits, np.full(len(plan), plant.battery_energy), stored, store, trading.step
        )
        stored += store.stored_by(flow[today], trading.step).sum()
    return flow


def _plan(program: Program, plant: Plant, surplus: float, store: Store) -> np.ndarray:
    """Battery power [MW].

    If the usual level cannot be reached by the window's end, the present one is kept.
    """
    for attempt in (surplus, 0.0):
        try:
            schedule = Schedule(program, plant, attempt, earliest=True)
        except NotConvergedError:
            continue
        change = store.stored_by(-schedule.charge, program.step) + store.stored_by(
            schedule.discharge, program.step
        )
        return store.flow_for(change, program.step)
    return np.zeros(program.size)


def _expected_generation(
    trading: Trading, plant: Plant, steps: np.ndarray, yesterday: np.ndarray
) -> dict[str, np.ndarray]:
    """A forecast of the total is shared among the generators that are no backups."""
    forecast = trading.market.forecast
    seen = {name: power[steps] for name, power in plant.generation.items()}
    weather_driven = [name for name in seen if name not in trading.backups] or list(seen)
    if forecast and forecast.generation == "yesterday":
        return seen | {name: plant.generation[name][yesterday] for name in weather_driven}
    if (total := trading.series.get("market.forecast.generation")) is not None:
        means = {name: plant.generation[name].mean() for name in weather_driven}
        return seen | {
            name: total[steps] * mean / (sum(means.values()) or 1.0) for name, mean in means.items()
        }
    return seen


def _window(by_day: list[BidList], steps: np.ndarray, second_day: int) -> BidList:
    """The bids of these steps. An obligation is one period, of which each step bears its share."""

    def cut(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return (
            first if first.shape[1] == 1 else np.where(steps < second_day, first[:, steps], second[:, steps])
        )

    bids, obligation = jax.tree.map(cut, by_day[0].bids, by_day[1].bids), by_day[0].obligation
    if obligation:
        periods = obligation.period[0]
        share = np.bincount(periods[steps], minlength=periods[-1] + 1) / np.bincount(periods)
        first = periods[steps[:1]]
        obligation = replace(
            obligation,
            period=np.zeros((1, len(steps)), dtype=int),
            required=np.array([share @ obligation.required]),
            hours_at_limit=np.array([share @ obligation.hours_at_limit]),
            penalty=obligation.penalty[first],
            growth=obligation.growth[first],
        )
    return replace(by_day[0], bids=bids, obligation=obligation)
