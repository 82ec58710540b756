"""Numbers written with a unit, such as "20 acre" or "1500 kW"."""

import re

# Each family lists its units by their size in the family's first.
_FAMILIES: list[dict[str, float]] = [
    {"m": 1, "km": 1e3, "cm": 1e-2, "ft": 0.3048, "mi": 1609.344},
    {"km2": 1, "m2": 1e-6, "ha": 1e-2, "acre": 4046.8564224e-6, "acres": 4046.8564224e-6},
    {"m/s": 1, "km/h": 1 / 3.6, "mph": 0.44704, "kn": 1852 / 3600, "knots": 1852 / 3600},
    {"MW": 1, "W": 1e-6, "kW": 1e-3, "GW": 1e3},
    {"MWh": 1, "Wh": 1e-6, "kWh": 1e-3, "GWh": 1e3},
    {"W/m2": 1, "kW/m2": 1e3, "MW/km2": 1, "MW/ha": 100},
    {"km2/MW": 1, "ha/MW": 1e-2, "acre/MW": 4046.8564224e-6},
    {"h": 1, "min": 1 / 60, "s": 1 / 3600},
    {"year": 1, "years": 1},
    {"deg": 1, "°": 1, "degrees": 1, "rad": 57.29577951308232},
    {"kg/m3": 1},
    {"": 1, "%": 1e-2},
]
_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*")


def conversion_factor(given: str, wanted: str) -> float:
    """What a number in `given` units is multiplied by to be in `wanted` units."""
    family = next((units for units in _FAMILIES if wanted in units), {"": 1, wanted: 1})
    spelled = re.sub(r"\^|\*\*|\s", "", given).replace("²", "2").replace("³", "3")
    for name, size in family.items():
        if name.lower() == spelled.lower():
            return size / family[wanted]
    known = ", ".join(name for name in family if name)
    raise ValueError(f"'{given}' is not a unit for this value; write a plain number, or use one of: {known}")


def parse_quantity(value: object, unit: str) -> object:
    """`value` as a number in `unit` if it is text; anything else is left for the schema to judge."""
    if isinstance(value, bool):
        raise ValueError("a number is needed here, not true or false")
    if not isinstance(value, str):
        return value
    match = _NUMBER_AND_UNIT.fullmatch(value)
    if not match or match[2].startswith(","):
        raise ValueError("write a number with a decimal point and no thousands separator, such as 1500.5")
    return float(match[1]) * (conversion_factor(match[2], unit) if match[2] else 1)
