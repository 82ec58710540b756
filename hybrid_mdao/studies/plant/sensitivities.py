"""What a little more of each part is worth, and how NPV and IRR move with each price, cost and rate.

Each figure is the difference between two runs of the model. So it holds at a kink, where round designs
often stand, and with parts that have no derivatives.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.disciplines.economics.finance import NO_IRR
from hybrid_mdao.disciplines.layout.routing.components import RoutedCables
from hybrid_mdao.drivers.protocols import pairs_frozen
from hybrid_mdao.groups.base import promoted_variables
from hybrid_mdao.schema.finance import WACCS
from hybrid_mdao.schema.sizing import PlantCase
from hybrid_mdao.studies.base import scalar, scalars

_RISE, _PROBE = 0.1, 1e-4
# [MW or MWh]
_ONE_MORE = 0.01
_ITEMS = {
    "Electricity": ["price_scale"],
    "Contract price": ["contract_price_scale"],
    "Import fees": ["import_fee_scale"],
    "Value of loads": ["load_value_scale"],
    "Turbines and civil works": ["wind_turbine_cost", "wind_civil_cost", "turbine_price_scale"],
    "PV plant": ["solar_module_cost", "solar_installation_cost", "solar_inverter_cost", "solar_plant_cost"],
    "Battery": ["battery_energy_cost", "battery_power_cost", "battery_plant_cost", "battery_control_cost"],
    "Grid and shared plant": ["grid_connection_cost", "balance_of_system_cost"],
    "O&M": [
        "wind_fixed_om",
        "wind_variable_om",
        "solar_fixed_om",
        "solar_plant_om",
        "battery_om",
        "battery_power_om",
    ],
    "Cost of capital": [*WACCS, "discount_rate"],
    "Land": ["land_cost", "land_rent"],
    "Array cables": ["array_cable_cost", "cable_price_scale"],
    "Tax rate": ["tax_rate"],
    "Inflation": ["inflation"],
    "Price escalation": ["price_escalation", "contract_escalation"],
    "O&M escalation": ["om_escalation"],
    "Investment credit": ["investment_credit"],
    "Production credit": ["production_credit_price"],
    "Interest rate": ["debt_rate"],
}


def free_inputs(problem: om.Problem) -> set[str]:
    """The names that a script can set: those that no component computes."""
    given = problem.model.get_io_metadata("output", is_indep_var=True)
    computed = promoted_variables(problem.model, "output").keys() - {
        meta["prom_name"] for meta in given.values()
    }
    return promoted_variables(problem.model, "input").keys() - computed


@contextmanager
def trying_values(problem: om.Problem) -> Iterator["Trials"]:
    """Any cable network is held meanwhile. Afterwards the model stands where it stood."""
    trials = Trials(problem)
    with pairs_frozen(list(problem.model.system_iter(typ=RoutedCables))):
        try:
            yield trials
        finally:
            trials.run({})


class Trials:
    """Runs of the model, each with a few inputs changed from where it stood."""

    def __init__(self, problem: om.Problem) -> None:
        self._problem, self._original = problem, dict[str, object]()

    def run(self, values: Mapping[str, object]) -> None:
        if not (values or self._original):
            return
        original = {name: self._original.get(name, self._problem.get_val(name, copy=True)) for name in values}
        for name, value in {**self._original, **values}.items():
            self._problem.set_val(name, value)
        self._original = original
        self._problem.model.run_solve_nonlinear()

    def npv(self, **values: float) -> float:
        self.run(values)
        return scalar(self._problem, "npv")


def marginal_values(problem: om.Problem) -> dict[str, float]:
    """The NPV of one more unit of each size, for the plant as it is designed."""
    free, npv = free_inputs(problem), scalar(problem, "npv")
    at = scalars(problem, ["solar_ac", "grid_limit", "battery_power", "battery_hours"])
    power, hours, values = at["battery_power"], at["battery_hours"], {}
    with trying_values(problem) as trials:
        for metric, name in {"solar_value": "solar_ac", "grid_value": "grid_limit"}.items():
            if name in free:
                # The very first PV also needs land and a cable, which are no cost per MW.
                is_first = name == "solar_ac" and at[name] < _ONE_MORE
                start = at[name] + _ONE_MORE * is_first
                before = trials.npv(**{name: start}) if is_first else npv
                values[metric] = (trials.npv(**{name: start + _ONE_MORE}) - before) / _ONE_MORE
        if {"battery_power", "battery_hours"} <= free:
            if not power * hours:  # Power and storage are each worth nothing alone, so both start small.
                power, hours = power or _ONE_MORE, hours or 1.0
                npv = trials.npv(battery_power=power, battery_hours=hours)
            step, energy = min(_ONE_MORE, power / 100), power * hours
            more_power = trials.npv(battery_power=power + step, battery_hours=energy / (power + step))
            more_energy = trials.npv(battery_power=power, battery_hours=(energy + step) / power)
            values |= {
                "battery_power_value": (more_power - npv) / step,
                "storage_value": (more_energy - npv) / step,
            }
    return values


def sensitivities(problem: om.Problem, case: PlantCase, has_irr: bool) -> pd.DataFrame:
    """The first-order change of NPV and IRR when each input that has an effect rises by a tenth of itself."""
    items = {item: list(names) for item, names in _ITEMS.items()}
    for name in case.generators:
        items |= {
            f"CAPEX of {name}": [f"{name}_unit_capex"],
            f"O&M of {name}": [f"{name}_fixed_om", f"{name}_variable_om"],
        }
    if case.market.price_escalation is None:  # Prices then follow inflation.
        own_rate = case.market.contract and case.market.contract.escalation is not None
        items["Inflation"] += ["price_escalation"] + ["contract_escalation"] * (not own_rate)
        items["Price escalation"] = ["contract_escalation"] * bool(own_rate)
    absent = {
        "Contract price": not case.market.contract,
        "Import fees": not case.market.import_limit,
        "Value of loads": not case.loads,
    }
    start = scalars(problem, free_inputs(problem) & {name for names in items.values() for name in names})
    watched = ["npv", *["irr"] * has_irr, *["equity_npv"] * bool(case.finance.debt)]
    before, rows = scalars(problem, watched), []
    with trying_values(problem) as trials:
        for item, names in items.items():
            raised = {name: start[name] * (1 + _PROBE) for name in names if start.get(name)}
            if not raised or absent.get(item):
                continue
            trials.run(raised)
            after = {name: scalar(problem, name) for name in before}
            changes = {
                f"{name}_change": (after[name] - before[name]) * _RISE / _PROBE
                for name in before
                if after[name] != NO_IRR
            }
            if any(changes.values()):
                rows.append({"item": item, **changes})
    return pd.DataFrame(rows, columns=["item", *(f"{name}_change" for name in before)])
