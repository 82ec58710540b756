"""The dispatch's linear program, written out again for HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def _terms(plant, tariff):
    price, n = tariff.price, len(tariff.price)
    peak_price = np.quantile(price, tariff.peak_quantile)
    below = np.maximum(peak_price - price, 0)
    ramp = plant.ramp_penalty * (below[1:] + below[:-1]) / 2
    hours = {"day": 24, "week": 168, "year": 1e9}[tariff.duty.settle if tariff.duty else "year"]
    period = (np.arange(n) * tariff.step // hours).astype(int)
    at_peak = sparse.csr_array((tariff.step * (price >= peak_price), (period, np.arange(n))))
    owed = (
        np.bincount(period)
        * tariff.step
        / 24
        * plant.grid_limit
        * (tariff.duty.hours_per_day if tariff.duty else 0)
    )
    return ramp, at_peak, owed, max(peak_price, 0)


def objective(schedule):
    """Revenue less penalty and ramp cost."""
    ramp, at_peak, owed, fine = _terms(schedule.plant, schedule.tariff)
    revenue = schedule.tariff.step * schedule.tariff.price @ schedule.sold
    ramping = ramp @ np.abs(np.diff(schedule.discharge - schedule.charge))
    return revenue - ramping - fine * np.maximum(owed - at_peak @ schedule.sold, 0).sum()


def highs_objective(plant, battery, tariff):
    """Variables: charge, discharge, sold, stored energy at each step's end, ramps, shortfalls."""
    n, step, energy = len(tariff.price), tariff.step, plant.battery_energy
    ramp, at_peak, owed, fine = _terms(plant, tariff)
    one, change = sparse.eye_array(n), sparse.eye_array(n - 1, n, k=1) - sparse.eye_array(n - 1, n)
    balance = [-step * battery.charge_efficiency * one, step / battery.discharge_efficiency * one]
    rows = sparse.block_array(
        [
            [*balance, None, one - sparse.eye_array(n, k=-1), None, None],
            [one, -one, one, None, None, None],
            [change, -change, None, None, -sparse.eye_array(n - 1), None],
            [-change, change, None, None, -sparse.eye_array(n - 1), None],
            [None, None, -at_peak, None, None, -sparse.eye_array(len(owed))],
        ]
    ).tocsr()
    lowest = (1 - battery.depth_of_discharge) * energy
    start = max(energy / 2, lowest)
    bounds = [(0, plant.battery_power)] * 2 * n + [(0, plant.grid_limit)] * n
    bounds += [(lowest, energy)] * (n - 1) + [(start, start)] + [(0, None)] * (n - 1 + len(owed))
    solution = linprog(
        np.r_[np.zeros(2 * n), -step * tariff.price, np.zeros(n), ramp, np.full(len(owed), fine)],
        A_ub=rows[n:],
        b_ub=np.r_[plant.generation, np.zeros(2 * n - 2), -owed],
        A_eq=rows[:n],
        b_eq=np.r_[start, np.zeros(n - 1)],
        bounds=bounds,
    )
    assert solution.success
    return -solution.fun
