"""A result's tables as text for the report."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.glossary.years import EXCEEDANCE_LEVELS, HORIZONS
from hybrid_mdao.results.cash_lines import LINE_TITLES
from hybrid_mdao.results.pages.page import Table
from hybrid_mdao.results.plots.tables import has_table
from hybrid_mdao.results.readable import format_quantity, format_scaled, meaning_of, scale_for
from hybrid_mdao.results.result import Result
from hybrid_mdao.results.summary import sentence

# Title and decimals of each column of the table `layout`.
_POSITION_COLUMNS = {
    "x": ("East", 1),
    "y": ("North", 1),
    "longitude": ("Longitude", 6),
    "latitude": ("Latitude", 6),
    "aep": ("Energy per year", 2),
    "wake_loss": ("Wake loss", 2),
    "device_power": ("Mean power", 3),
}
_GENERATOR_COLUMNS = {
    "rating": ("Rating", 1),
    "used_energy": ("Energy", 1),
    "capacity_factor": ("Capacity factor", 1),
    "capture_price": ("Capture price", 1),
    "capex": ("CAPEX", 1),
}
_PROJECT_LINES = (
    *("yearly_revenue", "yearly_penalty", "yearly_purchases", "yearly_unserved_cost", "yearly_cycling_cost"),
    *("opex", "one_off_costs", "ebitda", "capex", "yearly_replacement", "tax", "tax_credits"),
    *("cash_flow", "discounted_cash_flow"),
)
# Case keys that are shares, and that the glossary does not list.
_SHARE_KEYS = ("rate", "fraction", "share", "required_share", "degradation", "end_health")
_EQUITY_LINES = ("debt", "interest", "principal", "debt_balance", "dscr", "equity_tax", "equity_cash_flow")


def number_columns(
    result: Result, table: pd.DataFrame, titles: Mapping[str, tuple[str, int]]
) -> dict[str, list[str]]:
    """Those of the named columns that the table has, each by a title with its unit and to its decimals."""
    columns = {}
    for name, (title, decimals) in titles.items():
        if name in table:
            largest = 0 if name in ("x", "y") else table[name].abs().max()
            size, unit = scale_for(name, result.units.get(name, "deg"), largest)
            columns[f"{title} [{unit}]" if unit else title] = _with_decimals(table[name] / size, decimals)
    return columns


def _with_decimals(values: pd.Series, decimals: int) -> list[str]:
    return [
        "" if np.isnan(value) else f"{value:,.{decimals}f}"
        for value in values.astype(float).round(decimals) + 0.0
    ]


def position_table(result: Result) -> list[Table]:
    if not has_table(result, "layout"):
        return []
    layout = result.tables["layout"]
    numbers = {"No.": [str(number + 1) for number in range(len(layout))]}
    return [Table("Positions", "", numbers | number_columns(result, layout, _POSITION_COLUMNS))]


def dwelling_table(result: Result) -> list[Table]:
    if not has_table(result, "dwellings"):
        return []
    table = result.tables["dwellings"]
    titles = {"dwelling_distance": ("Nearest tower", 0), "dwelling_noise": ("Noise", 1)}
    titles |= {"flicker_hours": ("Flicker per year", 1), "flicker_minutes": ("Flicker on the worst day", 0)}
    return [
        Table("Dwellings", "", {"": list(map(str, table["name"]))} | number_columns(result, table, titles))
    ]


def cable_type_table(result: Result) -> list[Table]:
    if not (has_table(result, "cables") and "cable_section" in result.tables["cables"]):
        return []
    titles = {"cable_length": ("Length of route", 2), "cable_cost": ("Cost", 2)}
    sums = result.tables["cables"].groupby("cable_section")[list(titles)].sum()
    sections = {"Section [mm2]": [f"{section:g}" for section in sums.index]}
    return [Table("Array cables", "", sections | number_columns(result, sums, titles))]


def constraint_table(result: Result) -> list[Table]:
    if not has_table(result, "constraints"):
        return []
    table = result.tables["constraints"]

    def shown(column: str) -> list[str]:
        return [
            "" if pd.isna(value) else format_quantity(name, value, result.units.get(name, ""))
            for name, value in zip(table["constraint"], table[column], strict=True)
        ]

    columns = {"Constraint": [meaning_of(name) for name in table["constraint"]]}
    columns |= {"At least": shown("lower"), "At most": shown("upper"), "Value": shown("value")}
    caption = "An active constraint limits the design; a slack one does not."
    return [Table("Constraints", caption, columns | {"State": list(table["state"])})]


def generator_table(result: Result) -> list[Table]:
    if not has_table(result, "generators"):
        return []
    table = result.tables["generators"]
    names = [
        label + " (existing)" * existing
        for label, existing in zip(table["label"], table["existing"], strict=True)
    ]
    caption = "When new, after curtailment. The capture price is the mean market price of that energy."
    return [Table("Generators", caption, {"": names} | number_columns(result, table, _GENERATOR_COLUMNS))]


def both_plants_table(result: Result) -> list[Table]:
    metrics = result.metrics
    if "existing_profit" not in metrics:
        return []
    pairs = {
        "Operating profit per year, when new": ("dispatch_profit", metrics["existing_profit"]),
        "Energy delivered per year, mean over the life": ("aep", metrics["existing_aep"]),
    }
    columns: dict[str, list[str]] = {
        "": list(pairs),
        "Existing plant alone": [],
        "Both together": [],
        "Addition": [],
    }
    for name, alone in pairs.values():
        for title, value in zip(
            list(columns)[1:], (alone, metrics[name], metrics[name] - alone), strict=True
        ):
            columns[title].append(format_quantity(name, value, result.units[name]))
    curtailed = format_quantity("added_curtailment", abs(metrics["added_curtailment"]), "MWh")
    more = "more" if metrics["added_curtailment"] >= 0 else "less"
    caption = (
        f"The key figures are those of the addition. The existing plant is curtailed by {curtailed} {more} "
        "per year."
    )
    return [Table("The existing plant and the addition", caption, columns)]


def exceedance_table(result: Result) -> list[Table]:
    if "aep_p50_life" not in result.metrics:
        return []
    scale = scale_for("aep", "MWh", result.metrics["aep_p50_life"])
    columns = {"Mean over": [sentence(span) for span in HORIZONS.values()]}
    for level in EXCEEDANCE_LEVELS:
        energies = [result.metrics[f"aep_p{level}_{horizon}"] for horizon in HORIZONS]
        columns[f"P{level} [{scale.unit}]"] = [format_scaled(energy, scale) for energy in energies]
    return [Table("Certainty of the yearly energy", "P90 is exceeded with a chance of 90 %.", columns)]


def cash_flow_tables(result: Result) -> list[Table]:
    if not has_table(result, "cash_flows"):
        return []
    table, tables = result.tables["cash_flows"], []
    if "dscr" in table:  # A year with no debt service has none.
        table = table.assign(dscr=table["dscr"].replace(0.0, np.nan))
    size, unit = scale_for("npv", result.units["npv"], table["cash_flow"].abs().max())
    for title, lines in {
        "Cash flows of the project": _PROJECT_LINES,
        "Debt and equity": _EQUITY_LINES,
    }.items():
        columns = {
            LINE_TITLES[name]: _with_decimals(
                table[name] / (1 if name == "dscr" else size), 2 if size > 1 or name == "dscr" else 0
            )
            for name in lines
            if name in table and table[name].any()
        }
        if columns:
            tables.append(
                Table(title, f"In {unit} of each year.", {"Year": list(map(str, table["year"]))} | columns)
            )
    return tables


def input_table(result: Result) -> list[Table]:
    if not has_table(result, "inputs"):
        return []
    table = result.tables["inputs"].fillna("")
    values = [_input_value(*row) for row in table[["key", "value", "unit"]].values]
    columns = {"Key": list(table["key"]), "Value": values, "Source": list(table["source"])}
    return [
        Table(
            "Inputs",
            "What the answer rests on. Check each default against your project.",
            columns,
            ("Source",),
        )
    ]


def _input_value(key: str, value: str, unit: str) -> str:
    name = key.rpartition(".")[2]
    try:
        if name in _SHARE_KEYS:
            return f"{100 * float(value):.5g} %"
        return format_quantity(name if name in GLOSSARY else "", float(value), unit, 5)
    except ValueError:
        return value
