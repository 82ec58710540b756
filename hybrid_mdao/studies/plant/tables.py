"""The tables of a plant with dispatch and finance."""

import numpy as np
import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.disciplines.economics.cash_flows import LINES
from hybrid_mdao.groups.base import promoted_variables
from hybrid_mdao.groups.plant import HybridPlant
from hybrid_mdao.readers.plant_series import PlantSeries
from hybrid_mdao.schema.sizing import PlantCase
from hybrid_mdao.studies.base import scalar, scalars
from hybrid_mdao.studies.energy_table import energy_table
from hybrid_mdao.studies.plant.earnings import earnings_tables
from hybrid_mdao.studies.rose_table import series_rose_table

_HEALTH_SAMPLES_PER_YEAR = 50
# The columns of release 1.0.0 come first, and are always there.
_FIRST_LINES = (
    *("yearly_energy", "yearly_revenue", "yearly_penalty", "capex", "opex", "yearly_replacement"),
    *("cash_flow", "discounted_cash_flow"),
)
_DEBT_LINES = ("debt", "interest", "principal", "debt_balance", "dscr", "equity_tax", "equity_cash_flow")


def plant_tables(
    problem: om.Problem, plants: list[HybridPlant], case: PlantCase, data: PlantSeries
) -> dict[str, pd.DataFrame]:
    """`plants` has the Group of each weather year."""
    outputs, weather = promoted_variables(problem.model, "output"), data.weather
    tables = {"operation": _operation(problem, plants, case, data), "energy": _energy(problem, plants)}
    tables |= earnings_tables(problem, plants, case)
    if "cash_flow_table" in outputs:
        tables["cash_flows"] = _cash_flows(
            problem.get_val("cash_flow_table"), has_debt=bool(case.finance.debt)
        )
    if scalar(problem, "battery_energy") > 0 and case.battery.ageing != "none":
        npv = np.array([scalar(plant, "npv") for plant in plants])
        typical = plants[int(np.abs(npv - npv.mean()).argmin())]
        health, axis = typical.get_val("battery_health"), typical.trading.weather.axis
        every = axis.size // _HEALTH_SAMPLES_PER_YEAR
        samples = {"age": axis.ages(len(health)).ravel()[::every], "battery_health": health.ravel()[::every]}
        tables["battery_health"] = pd.DataFrame(samples)
    if "existing_yearly_profit" in outputs:
        profits = {name: problem.get_val(name) for name in ("existing_yearly_profit", "yearly_profit")}
        tables["both_plants"] = pd.DataFrame({"year": 1 + np.arange(case.finance.lifetime), **profits})
    if weather.wind_direction and {"hub_wind_speed", "hub_height"} <= outputs.keys():
        direction = weather.direction_near(scalar(problem, "hub_height"))
        tables["wind_rose"] = series_rose_table(direction, problem.get_val("hub_wind_speed"))
    return tables


def _operation(
    problem: om.Problem, plants: list[HybridPlant], case: PlantCase, data: PlantSeries
) -> pd.DataFrame:
    generators = plants[0].trading.generators
    names = [generator.power for generator in generators]
    names += ["battery_flow", "state_of_charge", "sold_power", "curtailed_power"]
    names += ["imported_power"] * bool(case.market.import_limit) + ["contract_power"] * bool(
        case.market.delivery
    )
    names += [f"{generator.name}_dispatch" for generator in generators if case.generators]
    columns = {name: problem.get_val(name) for name in names}
    if case.market.delivery:
        columns["contract_demand"] = data.series["market.delivery.demand"]
    for name in case.loads:
        columns[f"{name}_demand"] = data.series[f"loads.{name}.demand"]
        columns[f"{name}_served"] = problem.get_val(f"{name}_served")
    clock = {"time": data.weather.axis.labels, "price": np.atleast_2d(data.price)[0]}
    table = pd.DataFrame(clock | {name: values.round(6) + 0.0 for name, values in columns.items()})
    if case.market.peak_duty:
        table["is_peak"] = np.concatenate([plant.trading.peaks[0].steps for plant in plants]).astype(int)
    return table


def _cash_flows(rows: np.ndarray, has_debt: bool) -> pd.DataFrame:
    lines = dict(zip(LINES, rows + 0.0, strict=True))
    shown = [
        name
        for name in LINES
        if (has_debt if name in _DEBT_LINES else lines[name].any() or name in ("ebitda", "tax"))
    ]
    return pd.DataFrame(
        {"year": np.arange(rows.shape[1]), **{name: lines[name] for name in (*_FIRST_LINES, *shown)}}
    )


def _energy(problem: om.Problem, plants: list[HybridPlant]) -> pd.DataFrame:
    generators = plants[0].trading.generators
    new = sum(scalar(problem, f"{generator.name}_aep") for generator in generators)
    generated = scalar(problem, "generated_energy")
    aged = np.mean(
        [
            sum(plant.get_val(g.lifetime_power).mean() for g in generators) * plant.trading.weather.axis.hours
            for plant in plants
        ]
    )
    curtailed, lost = scalar(problem, "curtailment"), scalar(problem, "battery_loss")
    in_cables = scalars(problem, ["cable_loss"]).get("cable_loss", 0.0)
    steps = ({"Cable losses": -in_cables} if in_cables else {}) | {"Ageing": aged - new + in_cables}
    if plants[0].trading.backups:
        steps["Not dispatched"] = generated + curtailed - aged
    if plants[0].trading.market.import_limit:
        steps["Imports"] = scalar(problem, "aep") + lost - generated
    return energy_table(problem, generators, steps | {"Battery losses": -lost, "Curtailment": -curtailed})
