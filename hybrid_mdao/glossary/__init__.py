"""One name, unit and meaning for each quantity, shared by cases, OpenMDAO variables and results."""

import re

from hybrid_mdao.glossary import (
    cables,
    codesign,
    finance,
    hybrid_layout,
    land,
    layout,
    market,
    offshore,
    plant,
    shade,
    sites,
    years,
)
from hybrid_mdao.glossary.named import GENERATOR_QUANTITIES, LOAD_QUANTITIES
from hybrid_mdao.glossary.quantity import Quantity

_FIELDS = (
    cables,
    codesign,
    finance,
    hybrid_layout,
    land,
    layout,
    market,
    offshore,
    plant,
    shade,
    sites,
    years,
)


def _collect() -> dict[str, Quantity]:
    quantities: dict[str, Quantity] = {}
    for field in _FIELDS:
        for name, (unit, meaning) in field.ENTRIES.items():
            assert name not in quantities, f"{name} is in the glossary twice"
            quantities[name] = Quantity.of(unit, meaning)
    return quantities


GLOSSARY = _collect()
MINIMIZED = (
    *("lcoe", "cost_per_power", "break_even_price", "payback", "capex", "opex", "penalty", "land"),
    *("curtailment", "imported_energy", "unserved_energy", "worst_unserved_energy", "shortfall_energy"),
)
"""The objectives of which less is better."""


def find_quantity(name: str) -> Quantity | None:
    """The glossary's entry, or that of a quantity which is named after a case's generator or load."""
    name = re.sub(r"^(plan|year)_\d+_", "", name)  # In one plan for the aged plant, or one weather year.
    if name in GLOSSARY:
        return GLOSSARY[name]
    for pattern, (unit, meaning) in (GENERATOR_QUANTITIES | LOAD_QUANTITIES).items():
        if match := re.fullmatch(pattern.format(r"(\w+)"), name):
            return Quantity.of(unit, meaning.format(match[1]))
    return None


def quantity_of(name: str) -> Quantity:
    quantity = find_quantity(name)
    assert quantity, f"{name} is not in the glossary"
    return quantity
