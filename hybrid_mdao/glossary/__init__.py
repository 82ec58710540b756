"""One name, unit and meaning for each quantity, shared by cases, OpenMDAO variables and results."""

from importlib import import_module
from pkgutil import iter_modules

from hybrid_mdao.glossary.quantity import SHARE, Quantity


def _collect() -> dict[str, Quantity]:
    """Each module here lists the (unit, meaning) of one field's quantities as ENTRIES."""
    quantities: dict[str, Quantity] = {}
    for module in iter_modules(__path__, f"{__name__}."):
        for name, (unit, meaning) in getattr(import_module(module.name), "ENTRIES", {}).items():
            assert name not in quantities, f"{name} is in the glossary twice"
            quantities[name] = Quantity("" if unit == SHARE else unit, meaning, unit == SHARE)
    return quantities


GLOSSARY = _collect()
MINIMIZED = ("lcoe", "cost_per_power")
"""The objectives of which less is better."""
