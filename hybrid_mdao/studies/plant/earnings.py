"""What each generator, the battery and the contracts earn in the first year."""

from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.disciplines.generators import Generator
from hybrid_mdao.disciplines.operation.accounts import FINANCE_LINES
from hybrid_mdao.groups.plant import HybridPlant
from hybrid_mdao.schema.sizing import PlantCase
from hybrid_mdao.studies.base import scalars

_RATING_OF_MODELLED = {"wind": "wind_capacity", "solar": "solar_ac"}
_NEGLIGIBLE_ENERGY, _NEGLIGIBLE_MONEY = 0.01, 0.5
_EXPENSES = {
    "Import fees": "yearly_import_fees",
    "Fuel, variable O&M": "yearly_variable_cost",
    "Battery cycling": "yearly_cycling_cost",
    "Penalty": "yearly_penalty",
    "Unserved load": "yearly_unserved_cost",
}


def earnings_tables(
    problem: om.Problem, plants: list[HybridPlant], case: PlantCase
) -> dict[str, pd.DataFrame]:
    """`generators` and `revenue`, as means over the weather years, of which `plants` has the Groups."""
    rows = [_generator_row(problem, plants, generator) for generator in plants[0].trading.generators]
    columns = ["generator", "label", "existing", "rating", "available_energy", "used_energy"]
    columns += ["capacity_factor", "capture_price", "capex"]
    generators = pd.DataFrame([row for row in rows if row["rating"] > 0], columns=columns)
    revenue = pd.DataFrame([_first_year_profit(plant, case) for plant in plants]).mean()
    revenue = revenue[revenue.abs() > _NEGLIGIBLE_MONEY]
    return {
        "generators": generators,
        "revenue": pd.DataFrame({"item": revenue.index, "revenue": revenue.values}),
    }


def _generator_row(problem: om.Problem, plants: list[HybridPlant], generator: Generator) -> dict[str, Any]:
    name, given = generator.name, plants[0].series_generators.get(generator.name)
    rating_name = _RATING_OF_MODELLED.get(name, f"{name}_size")
    values = scalars(problem, [rating_name, f"{name}_aep", f"{name}_capex"])
    highest = problem.get_val(generator.power).max()
    rating = values.get(rating_name, given.size if given and given.size else highest)
    used = np.mean([plant.get_val(f"{name}_dispatch").sum() * plant.trading.step for plant in plants])
    worth = np.mean([_at_market_price(plant, f"{name}_dispatch") for plant in plants])
    hours = np.mean([plant.trading.weather.axis.hours for plant in plants])
    has_price = used > _NEGLIGIBLE_ENERGY and plants[0].trading.market.trades
    return {
        "generator": name,
        "label": generator.label,
        "existing": generator.existing,
        "rating": rating,
        "available_energy": values[f"{name}_aep"],
        "used_energy": used,
        "capacity_factor": used / (rating * hours) if rating else np.nan,
        "capture_price": worth / used if has_price else np.nan,
        "capex": values.get(f"{name}_capex", 0.0),
    }


def _first_year_profit(plant: HybridPlant, case: PlantCase) -> dict[str, float]:
    """`dispatch_profit` by source. Energy is valued at the market price, and a contract at what it adds."""
    sums = dict(zip(FINANCE_LINES, plant.get_val("first_year_accounts"), strict=True))
    items = {g.label: _at_market_price(plant, f"{g.name}_dispatch") for g in plant.trading.generators}
    items["Battery"] = _at_market_price(plant, "battery_flow")
    items["Value of loads"] = sums["yearly_load_value"]
    items["Energy for loads"] = -sum(_at_market_price(plant, f"{name}_served") for name in case.loads)
    sales = sums["yearly_revenue"] - sums["yearly_load_value"]
    items["Contract, over market"] = sales - _at_market_price(plant, "sold_power")
    items |= {label: -sums[name] for label, name in _EXPENSES.items()}
    if case.battery.ageing != "none":
        items["Battery wear, not cash"] = items.pop("Battery cycling")
    return items


def _at_market_price(plant: HybridPlant, power: str) -> float:
    return float(plant.get_val(power) @ plant.trading.prices[0] * plant.trading.step)
