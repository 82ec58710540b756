"""Numbers in the units and digits that people read."""

from typing import NamedTuple

import numpy as np

from hybrid_mdao.glossary import find_quantity

# For a unit: the size from which a larger unit reads better, that unit's size and its name.
_LARGER = {"MWh": (1e4, 1e3, "GWh"), "m": (1e4, 1e3, "km")}


class Scale(NamedTuple):
    size: float
    """Of the unit that is shown, in the stored unit."""
    unit: str


def scale_for(name: str, unit: str, magnitude: float) -> Scale:
    """The unit in which to show values of about this magnitude."""
    quantity, magnitude = find_quantity(name), abs(magnitude)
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
    """To this many significant digits, though integers are written out."""
    if abs(float(f"{value:.{digits}g}")) >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    return f"{value + 0.0:,.{digits}g}"


def format_scaled(value: float, scale: Scale, digits: int = 4) -> str:
    """With no power of ten. Zeros at the end are kept unless the value is exact without them."""
    shown = value / scale.size
    before_point = int(np.floor(np.log10(abs(shown)))) + 1 if shown and np.isfinite(shown) else 0
    decimals = 2 if scale.unit == "%" else int(np.clip(digits - before_point, 0, digits))
    rounded = round(shown, decimals) + 0.0
    text = f"{rounded:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals and abs(rounded - shown) < 1e-6 else text


def format_quantity(name: str, value: float, unit: str, digits: int = 4) -> str:
    scale = scale_for(name, unit, value)
    return f"{format_scaled(value, scale, digits)} {scale.unit}".rstrip()


def meaning_of(name: str) -> str:
    return quantity.meaning if (quantity := find_quantity(name)) else name
