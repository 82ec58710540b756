"""What a little more of each part is worth, and how NPV moves with the prices; from one reverse pass."""

import openmdao.api as om
import pandas as pd

from hybrid_mdao.studies.base import scalar

_SIZES = ("solar_ac", "battery_power", "battery_hours", "grid_limit")
_PRICES = {
    "Electricity": ["price_scale"],
    "Turbines and civil works": ["wind_turbine_cost", "wind_civil_cost"],
    "PV plant": ["solar_module_cost", "solar_installation_cost", "solar_inverter_cost"],
    "Battery": ["battery_energy_cost", "battery_power_cost", "battery_plant_cost", "battery_control_cost"],
    "Grid and shared plant": ["grid_connection_cost", "balance_of_system_cost"],
    "O&M": ["wind_fixed_om", "wind_variable_om", "solar_fixed_om", "battery_om"],
    "Cost of capital": ["wind_wacc", "solar_wacc", "battery_wacc"],
    "Land": ["land_cost"],
    "Array cables": ["array_cable_cost"],
}
_RISE = 0.1
# With no battery there is no schedule to differentiate, so the first [MW, h] is valued on one this small.
_TRIAL_BATTERY = {"battery_power": 0.01, "battery_hours": 1.0}


def sensitivities(problem: om.Problem) -> tuple[dict[str, float], pd.DataFrame]:
    """The marginal values as metrics, and the change of NPV when each price rises by a tenth."""
    absent = {name: size for name, size in _TRIAL_BATTERY.items() if scalar(problem, name) < 1e-3}
    kept = {name: scalar(problem, name) for name in absent}
    _move(problem, absent)
    prices = [name for names in _PRICES.values() for name in names]
    totals = problem.compute_totals("npv", [*_SIZES, *prices], return_format="array")
    slope = dict(zip([*_SIZES, *prices], totals.ravel(), strict=True))
    power, hours = scalar(problem, "battery_power"), scalar(problem, "battery_hours")
    _move(problem, kept)
    values = {
        "solar_value": slope["solar_ac"],
        "battery_power_value": slope["battery_power"] - slope["battery_hours"] * hours / power,
        "storage_value": slope["battery_hours"] / power,
        "grid_value": slope["grid_limit"],
    }
    changes = [
        sum(_RISE * slope[name] * scalar(problem, name) for name in names) for names in _PRICES.values()
    ]
    return values, pd.DataFrame({"item": list(_PRICES), "npv_change": changes})


def _move(problem: om.Problem, values: dict[str, float]) -> None:
    for name, value in values.items():
        problem.set_val(name, value)
    if values:
        problem.model.run_solve_nonlinear()
