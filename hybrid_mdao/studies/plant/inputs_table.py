"""The inputs that a plant's result rests on, each with its source."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from hybrid_mdao.common import om
from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.readers.plant_series import PlantSeries
from hybrid_mdao.results.result import FROM_CASE, FROM_DEFAULT
from hybrid_mdao.schema.base import Section
from hybrid_mdao.schema.sizing import PlantCase
from hybrid_mdao.studies.base import scalar, scalars
from hybrid_mdao.studies.plant.cost_notes import paid_prices

# These are listed even at their defaults. Any other key is listed only if the case changes it.
_ALWAYS = {
    "market": ("grid_limit", "import_limit"),
    "finance": ("lifetime", "inflation", "tax_rate", "tax_losses", "depreciation"),
    "battery": ("charge_efficiency", "discharge_efficiency", "depth_of_discharge", "ageing"),
}
_UNIT_OF_KEY = {
    **dict.fromkeys(("import_limit", "demand", "output", "size"), "MW"),
    **dict.fromkeys(("lifetime", "years", "remaining_life"), "year"),
    **dict.fromkeys(("price", "penalty", "import_fee", "cycling_cost"), "{currency}/MWh"),
    **dict.fromkeys(("variable_om", "value", "unserved_cost"), "{currency}/MWh"),
    "profile": "MW/MW",
    "capex": "{currency}/MW",
    "fixed_om": "{currency}/MW/year",
    "hours_per_day": "h",
}
_SERIES = f"{FROM_CASE}: mean of the series"


def inputs_table(problem: om.Problem, case: PlantCase, data: PlantSeries) -> pd.DataFrame:
    """A row for each key. A value that a script has set in the Problem takes the place of the case's."""
    rows: dict[str, tuple[Any, str]] = {}
    if case.market.trades:
        rows["market.price"] = float(np.atleast_2d(data.price)[0].mean()), _SERIES
    has_battery = scalar(problem, "battery_energy") > 0
    blocks: dict[str, Section] = {"market": case.market, "finance": case.finance}
    blocks |= {"battery": case.battery} if has_battery else {}
    blocks |= {f"generators.{name}": block for name, block in case.generators.items()}
    blocks |= {f"loads.{name}": block for name, block in case.loads.items()}
    for prefix, block in blocks.items():
        for key, value, source in _settings(block, prefix):
            is_series = key in data.series and not isinstance(value, float)
            rows.setdefault(key, (float(data.series[key].mean()), _SERIES) if is_series else (value, source))
    for prefix in ("market", "finance"):
        given = getattr(case, prefix).quantities()
        for name, value in scalars(problem, given).items():
            if value != given[name]:
                rows[f"{prefix}.{name}"] = value, "search or script"
            elif name.endswith("_wacc"):
                rows[f"{prefix}.{name}"] = value, _source(case.finance, name)
    for key, (price, default_from) in paid_prices(problem, case).items():
        rows[f"costs.{key}"] = price, f"{FROM_DEFAULT}: {default_from}" if default_from else FROM_CASE
    if has_battery and case.battery.ageing != "none":
        given_in_case = "battery_replacements" in case.costs.model_fields_set
        rows["costs.battery_replacements"] = (
            case.costs.battery_replacements,
            FROM_CASE if given_in_case else FROM_DEFAULT,
        )
        if case.costs.battery_replacements != "in_om":
            decline = case.costs.battery_price_decline
            is_default = decline == case.costs.default_prices()["battery_price_decline"]
            rows["costs.battery_price_decline"] = decline, FROM_DEFAULT if is_default else FROM_CASE
    return pd.DataFrame(
        [
            {"key": key, "value": _as_text(value), "unit": _unit_of(key, case.currency), "source": source}
            for key, (value, source) in rows.items()
        ]
    )


def _settings(block: Section, prefix: str) -> Iterator[tuple[str, Any, str]]:
    """The dotted key, the value and its source."""
    for name, value in block:
        key = f"{prefix}.{name}"
        if isinstance(value, Section) and name not in _UNIT_OF_KEY:
            yield from _settings(value, key)
        elif not block.has_default(name) or name in _ALWAYS.get(prefix, ()):
            yield key, value, _source(block, name)


def _source(block: Section, name: str) -> str:
    return FROM_DEFAULT if block.has_default(name) else FROM_CASE


def _as_text(value: Any) -> str:
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_defaults=True)
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_as_text(item)}" for key, item in value.items()) or "none"
    if isinstance(value, list | tuple):
        return "; ".join(map(_as_text, value))
    if isinstance(value, Path):
        return value.name
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _unit_of(key: str, currency: str) -> str:
    name = key.rpartition(".")[2]
    if name in _UNIT_OF_KEY:
        return _UNIT_OF_KEY[name].format(currency=currency)
    quantity = GLOSSARY.get(name)
    return quantity.unit_in(currency) if quantity else ""
