"""Numbers in the units and digits that people read."""

from typing import NamedTuple

import numpy as np

from hybrid_mdao.glossary import GLOSSARY

# For a unit: the size from which a larger unit reads better, that unit's size and its name.
_LARGER = {"MWh": (1e4, 1e3, "GWh"), "m": (1e4, 1e3, "km")}


class Scale(NamedTuple):
    size: float
    """Of the unit that is shown, in the stored unit."""
    unit: str


def scale_for(name: str, unit: str, magnitude: float) -> Scale:
    """The unit in which to show values of about this magnitude."""
    quantity, magnitude = GLOSSARY.get(name), abs(magnitude)
    if quantity and quantity.is_share:
        return Scale(0.01, "%")
    if quantity and quantity.is_money and magnitude >= 1e6:
        return Scale(1e6, f"million {unit}")
    if unit == "MW" and 1e-3 <= magnitude < 1 and name in ("power", "device_power"):
        return Scale(1e-3, "kW")
    if unit in _LARGER and magnitude >= _LARGER[unit][0]:
        return Scale(*_LARGER[unit][1:])
    return Scale(1, unit)


def format_number(value: float, digits: int = 4) -> str:
    """To this many significant digits, though whole numbers are written out."""
    if abs(value) >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    return f"{value + 0.0:,.{digits}g}"


def format_scaled(value: float, scale: Scale, digits: int = 4) -> str:
    """A figure of a plant, for which less than a ten-thousandth of its unit is rounding error."""
    shown = value / scale.size
    if scale.unit == "%":
        return f"{round(shown, max(digits - 2, 2)) + 0.0:g}"
    return format_number(np.round(shown, max(digits, 4)), digits)


def format_quantity(name: str, value: float, unit: str, digits: int = 4) -> str:
    scale = scale_for(name, unit, value)
    return f"{format_scaled(value, scale, digits)} {scale.unit}".rstrip()


def meaning_of(name: str) -> str:
    return GLOSSARY[name].meaning if name in GLOSSARY else name
