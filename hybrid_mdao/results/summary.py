"""A result's figures as rows of text, for the terminal and the report."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hybrid_mdao.glossary import GLOSSARY

STATUS_TEXT = {
    "evaluated": "The design was evaluated as given.",
    "converged": "The search converged on a feasible design.",
    "budget": "The search used up its budget; this is the best feasible design it found.",
    "interrupted": "The search was interrupted; this is the best design so far.",
    "infeasible": "No feasible design was found; this is the least infeasible one.",
}


class Row(NamedTuple):
    name: str
    value: str
    unit: str
    meaning: str


def rows(values: Mapping[str, Any], units: Mapping[str, str]) -> list[Row]:
    """Arrays are left out; they belong in plots and tables."""
    return [
        Row(
            name,
            *_shown(name, value, units.get(name, "")),
            GLOSSARY[name].meaning if name in GLOSSARY else "",
        )
        for name, value in values.items()
        if not isinstance(value, list | dict)
    ]


def format_number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _shown(name: str, value: Any, unit: str) -> tuple[str, str]:
    if value is None:
        return "none", ""
    if isinstance(value, str | bool):
        return str(value), unit
    if name in GLOSSARY and GLOSSARY[name].is_share:
        return f"{100 * value:.2f}", "%"
    if name in GLOSSARY and GLOSSARY[name].is_money and abs(value) >= 1e6:
        return f"{value / 1e6:,.1f}", f"million {unit}"
    return format_number(value), unit
