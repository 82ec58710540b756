"""Metrics and tables of any model that has dispatch and finance."""

import numpy as np
import openmdao.api as om
import pandas as pd

from hybrid_mdao.disciplines.economics.finance import NO_IRR, NO_LCOE
from hybrid_mdao.inputs.time_axis import TimeAxis
from hybrid_mdao.notes import warn
from hybrid_mdao.studies.base import scalar

PLANT_METRICS = (
    *("npv", "npv_over_capex", "irr", "lcoe", "capex", "opex", "wacc", "penalty"),
    *("aep", "wind_aep", "solar_aep", "curtailment", "wake_loss", "grid_utilization"),
    *("wind_capacity", "rotor_diameter", "hub_height", "solar_dc", "battery_energy", "n_batteries", "land"),
    *("wind_capex", "solar_capex", "battery_capex", "shared_capex"),
)
_HEALTH_SAMPLES_PER_YEAR = 50


def plant_metrics(problem: om.Problem) -> dict[str, float | None]:
    metrics: dict[str, float | None] = {name: scalar(problem, name) for name in PLANT_METRICS}
    metrics["n_batteries"] = round(scalar(problem, "n_batteries"))
    for name, stand_in in {"irr": NO_IRR, "lcoe": NO_LCOE}.items():
        metrics[name] = None if metrics[name] == stand_in else metrics[name]
    if metrics["n_batteries"] and scalar(problem, "battery_life_left") == 0:
        warn("The last battery wears out before the plant does. Raise battery.max_batteries to replace it.")
    return metrics


def plant_tables(
    problem: om.Problem, axis: TimeAxis, price: np.ndarray, wind_loss: float
) -> dict[str, pd.DataFrame]:
    series = ["wind_power", "solar_power", "battery_flow", "state_of_charge", "sold_power", "curtailed_power"]
    operation = {"time": axis.labels, "price": price}
    operation |= {name: problem.get_val(name).round(6) + 0.0 for name in series}
    tables = {
        "operation": pd.DataFrame(operation),
        "cash_flows": _cash_flows(problem),
        "energy": _energy_steps(problem, axis, wind_loss),
    }
    if scalar(problem, "n_batteries"):
        health, every = problem.get_val("battery_health"), axis.size // _HEALTH_SAMPLES_PER_YEAR
        samples = {"age": axis.ages(len(health)).ravel()[::every], "battery_health": health.ravel()[::every]}
        tables["battery_health"] = pd.DataFrame(samples)
    return tables


def _cash_flows(problem: om.Problem) -> pd.DataFrame:
    flow = problem.get_val("cash_flow")
    year = np.arange(len(flow))
    yearly = {
        name: np.r_[0, problem.get_val(name)]
        for name in ("yearly_energy", "yearly_revenue", "yearly_penalty")
    }
    return pd.DataFrame(
        {
            "year": year,
            **yearly,
            "capex": scalar(problem, "capex") * (year == 0),
            "opex": scalar(problem, "opex") * (year > 0),
            "yearly_replacement": problem.get_val("yearly_replacement"),
            "cash_flow": flow,
            "discounted_cash_flow": flow / (1 + scalar(problem, "wacc")) ** year,
        }
    )


def _energy_steps(problem: om.Problem, axis: TimeAxis, wind_loss: float) -> pd.DataFrame:
    wind, solar, curtailed, sold = (
        scalar(problem, name) for name in ("wind_aep", "solar_aep", "curtailment", "aep")
    )
    waked = wind / (1 - wind_loss)
    gross = waked / (1 - scalar(problem, "wake_loss"))
    aged = (
        problem.get_val("lifetime_wind_power") + problem.get_val("lifetime_solar_power")
    ).mean() * axis.hours
    steps = {
        "Wind": gross,
        "PV": solar,
        "Wakes": waked - gross,
        "Other wind losses": wind - waked,
        "Ageing": aged - wind - solar,
        "Battery losses": sold + curtailed - aged,
        "Curtailment": -curtailed,
    }
    return pd.DataFrame({"item": list(steps), "energy": list(steps.values())})
