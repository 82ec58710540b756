"""The dispatch's linear program, written out again for HiGHS from a case's keys."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linprog

from hybrid_mdao import parts
from hybrid_mdao.disciplines.generators import Generator
from hybrid_mdao.disciplines.operation.program import Plant, Program
from hybrid_mdao.disciplines.operation.trading import Trading
from hybrid_mdao.schema.battery import Battery
from hybrid_mdao.schema.generators import Load
from hybrid_mdao.schema.market import Market


@dataclass
class Case:
    trading: Trading
    battery: Battery
    plant: Plant

    def program(self):
        return Program(self.trading.bids([0]), self.battery, self.trading.ramp_price(0))


def made_case(
    generation, price, market, power, energy, ramp=0.0, battery=None, step=1.0, loads=None, fuel=None
):
    """`loads` and `delivery` have their `demand` as an array; `fuel` is variable O&M by generator."""
    stamps = pd.date_range("2024-01-22", periods=len(price), freq=pd.Timedelta(hours=step), tz="UTC")
    weather = parts.Weather(parts.TimeAxis(stamps, step), parts.Location(0, 0), utc_offset=0)
    loads, fuel = loads or {}, fuel or {}
    series = {f"loads.{name}.demand": load["demand"] for name, load in loads.items()}
    if "delivery" in market:
        series["market.delivery.demand"] = market["delivery"]["demand"]
        market = market | {"delivery": market["delivery"] | {"demand": 1}}
    generators = [Generator(name, name, variable_om=fuel.get(name, 0.0)) for name in generation]
    on_site = {name: Load(**load | {"demand": 1}) for name, load in loads.items()}
    trading = Trading(weather, price, Market(**market), generators, on_site, series)
    return Case(
        trading,
        Battery(**battery or {}),
        Plant(generation, fuel, float(market["grid_limit"]), power, energy, ramp),
    )


def _ramp_cost(case):
    """Only for hourly steps; that of other steps is checked against it."""
    price = case.trading.price
    below = np.maximum(np.quantile(price, 0.9) - price, 0)
    assert case.trading.step == 1 or not case.plant.ramp_penalty
    return case.plant.ramp_penalty * (below[1:] + below[:-1]) / 2


def _periods(case, settle):
    """A matrix that sums power over each period into energy. The made year starts on a Monday."""
    stamps, step = case.trading.weather.axis.stamps, case.trading.step
    days = np.arange(len(stamps)) * step // 24
    period = {"day": days, "week": days // 7, "month": stamps.month - 1, "year": 0 * days}[settle]
    return sparse.csr_array(
        (np.full(len(stamps), step), (np.asarray(period, dtype=int), np.arange(len(stamps))))
    )


def best_profit(case, flow=None):
    """The highest profit less the ramp cost; or with the battery's `flow` given, the bids' profit alone."""
    trading, plant, battery, market = case.trading, case.plant, case.battery, case.trading.market
    n, step, price = trading.size, trading.step, trading.price
    ppa, contract, duty = market.ppa, market.delivery, market.peak_duty
    paid = ppa.share * ppa.price * (price >= 0) if ppa else 0
    export_price = paid + (1 - ppa.share) * price if ppa and ppa.metered == "export" else price
    metered = paid - ppa.share * price * (price >= 0) if ppa and ppa.metered == "generation" else 0
    # Each flow's sign in the power balance, its upper limit and its income per MWh.
    flows = {
        name: (1, power, metered - plant.variable_om.get(name, 0)) for name, power in plant.generation.items()
    }
    flows["export"] = (-1, plant.grid_limit, export_price)
    flows["import"] = (1, market.import_limit, -price - market.import_fee)
    constant = 0.0
    for name, load in trading.loads.items():
        demand = trading.series[f"loads.{name}.demand"]
        flows[name] = (-1, demand, (load.value or 0) + (load.unserved_cost or 0))
        constant -= step * (load.unserved_cost or 0) * demand.sum()
    if contract:
        flows["delivered"] = (0, trading.series["market.delivery.demand"], contract.price - price)
    rating = plant.battery_power * (flow is None)
    flows |= {"charge": (-1, rating, 0), "discharge": (1, rating, -battery.cycling_cost)}
    lowest = (1 - battery.depth_of_discharge) * plant.battery_energy
    start = max(plant.battery_energy / 2, lowest)
    bounds = {name: np.c_[np.zeros(n), np.broadcast_to(limit, n)] for name, (_, limit, _) in flows.items()}
    bounds["stored"] = np.r_[np.tile([lowest, plant.battery_energy], (n - 1, 1)), [[start, start]]]
    bounds["ramp"] = np.tile([0, np.inf], (n - 1, 1))
    income = {name: step * np.broadcast_to(value, n) for name, (_, _, value) in flows.items()}
    income |= {"stored": np.zeros(n), "ramp": -_ramp_cost(case)}
    one, change = sparse.eye_array(n), sparse.eye_array(n - 1, n, k=1) - sparse.eye_array(n - 1, n)
    charged, drawn = -step * battery.charge_efficiency * one, step / battery.discharge_efficiency * one
    equal = [
        ({name: sign * one for name, (sign, _, _) in flows.items()}, np.zeros(n) if flow is None else -flow),
        (
            {"charge": charged, "discharge": drawn, "stored": one - sparse.eye_array(n, k=-1)},
            np.r_[start, np.zeros(n - 1)],
        ),
    ]
    ramp = -sparse.eye_array(n - 1)
    at_most = [
        ({"charge": s * change, "discharge": -s * change, "ramp": ramp}, np.zeros(n - 1)) for s in (1, -1)
    ]
    if contract or duty:
        total = _periods(case, (contract or duty).settle)
        if contract:
            counted, penalty = {"delivered": -total}, contract.penalty
            required = contract.required_share * total @ trading.series["market.delivery.demand"]
            at_most.append(({"delivered": one, "export": -one}, np.zeros(n)))
        else:
            at_peak = total @ sparse.diags_array(1.0 * (price >= np.quantile(price, 0.9)))
            counted, penalty = {"export": -at_peak, "import": at_peak}, max(np.quantile(price, 0.9), 0)
            required = total @ np.full(n, plant.grid_limit * duty.hours_per_day / 24)
        bounds["short"], income["short"] = (
            np.tile([0, np.inf], (len(required), 1)),
            np.full(len(required), -penalty),
        )
        at_most.append((counted | {"short": -sparse.eye_array(len(required))}, -required))

    def matrix(rows):
        blocks = [
            [row.get(name, sparse.csr_array((len(side), len(income[name])))) for name in income]
            for row, side in rows
        ]
        return sparse.block_array(blocks), np.concatenate([side for _, side in rows])

    cost = -np.concatenate(list(income.values()))
    solution = linprog(
        cost, *matrix(at_most), *matrix(equal), bounds=np.vstack([bounds[name] for name in income])
    )
    assert solution.success, solution.message
    return constant - solution.fun


def battery_costs(case, schedule):
    """What the schedule pays for ramps and cycling."""
    ramps = _ramp_cost(case) @ np.abs(np.diff(schedule.discharge - schedule.charge))
    return ramps + case.trading.step * case.battery.cycling_cost * schedule.discharge.sum()


def linear_objective(case, schedule):
    """The objective of `best_profit` that a schedule reaches, with the bids cleared by HiGHS."""
    flow = schedule.discharge - schedule.charge
    supplied = sum(case.plant.generation.values()) + case.trading.market.import_limit
    taken = case.plant.grid_limit + sum(
        v for key, v in case.trading.series.items() if key.startswith("loads")
    )
    possible = np.clip(flow, -supplied, taken)
    np.testing.assert_allclose(flow, possible, atol=1e-5 * max(case.plant.battery_power, 1))
    return best_profit(case, possible) - battery_costs(case, schedule)
