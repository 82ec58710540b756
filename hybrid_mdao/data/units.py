"""Units, as written after a number ("20 acre") or in a column's name ("Power (kW)", "power_kw")."""

import re
from functools import lru_cache
from typing import Any

import numpy as np

STANDARD_AIR_DENSITY = 1.225
"""That of power curves [kg/m3]."""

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
    {"Pa": 1, "hPa": 100, "mbar": 100, "kPa": 1e3, "bar": 1e5, "atm": 101325, "inHg": 3386.389},
    {"degC": 1, "K": 1, "degF": 5 / 9},
    {"Wh/m2": 1, "kWh/m2": 1e3, "J/m2": 1 / 3600, "kJ/m2": 1 / 3.6, "MJ/m2": 1e3 / 3.6, "J/cm2": 1 / 0.36},
    {"": 1, "%": 1e-2},
]
_FREEZING_POINT = {"k": 273.15, "degf": 32.0}
_SPELLINGS = {
    "m": "metre metres meter meters",
    "ft": "feet",
    "m/s": "ms ms-1 m.s-1 mps m/sec metres/second meters/second",
    "km/h": "kmh kph",
    "mph": "mp/h",
    "kn": "kt kts",
    "w/m2": "wm-2 w.m-2 wm2",
    "j/m2": "jm-2",
    "deg": "degree degs º",
    "degc": "c °c ºc celsius celcius deg_c degreec degreesc degreecelsius degreescelsius",
    "degf": "f °f fahrenheit",
    "k": "kelvin",
    "year": "yr",
    "mbar": "mb millibar millibars",
    "%": "percent pct",
    "": "- fraction",
}
_USUAL_SPELLING = {other: usual for usual, others in _SPELLINGS.items() for other in others.split()}
_KNOWN = {name.lower() for family in _FAMILIES for name in family}
_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*")


def _spelled(unit: str) -> str:
    unit = re.sub(r"\^|\*\*|\s", "", unit.lower()).replace("²", "2").replace("³", "3")
    return _USUAL_SPELLING.get(unit, unit)


def is_unit(text: str, like: str | None = None) -> bool:
    """Whether `text` is a known unit; with `like`, one that converts to that."""
    return _spelled(text) in (_KNOWN if like is None else {name.lower() for name in _family(like)})


def _family(unit: str) -> dict[str, float]:
    return next((units for units in _FAMILIES if unit in units), {"": 1, unit: 1})


def conversion_factor(given: str, wanted: str) -> float:
    """What a number in `given` units is multiplied by to be in `wanted` units."""
    family = _family(wanted)
    for name, size in family.items():
        if name.lower() == _spelled(given):
            return size / family[wanted]
    known = ", ".join(name for name in family if name)
    raise ValueError(f"'{given}' is not a unit for this value; write a plain number, or use one of: {known}")


def convert(values: np.ndarray, given: str, wanted: str) -> np.ndarray:
    scaled = (values - _FREEZING_POINT.get(_spelled(given), 0.0)) * conversion_factor(given, wanted)
    return scaled + _FREEZING_POINT.get(wanted.lower(), 0.0)


def name_key(name: str) -> str:
    """A name without its letter case, spacing and punctuation."""
    return re.sub(r"(?:(?!(?<=\d)\.\d)[\W_])+", "_", name.lower().replace("%", " percent")).strip("_")


@lru_cache(maxsize=4096)
def split_unit(header: str) -> tuple[str, str | None]:
    """The `name_key` of a column's name without its unit, and that unit or None."""
    header = header.strip()
    if bracketed := re.fullmatch(r"(.+)[(\[]([^()\[\]]*)[)\]]", header[:200]):
        unit = _spelled(bracketed[2])
        repeated = split_unit(bracketed[1])
        return repeated if repeated[1] == unit else (name_key(bracketed[1]), unit)
    words = name_key(header).split("_")
    for count in (3, 2, 1):
        ending = [word for word in words[-count:] if word != "per"]
        for unit in ("/".join(ending), "".join(ending)):
            if len(words) > count and unit and is_unit(unit):
                return "_".join(words[:-count]).removesuffix("_in"), _spelled(unit)
    return name_key(header), None


def number_and_unit(value: Any) -> tuple[Any, str]:
    """The two parts of a text. Anything else has no unit, and is left for the schema to judge."""
    if isinstance(value, bool):
        raise ValueError("a number is needed here, not true or false")
    if not isinstance(value, str):
        return value, ""
    match = _NUMBER_AND_UNIT.fullmatch(value)
    if not match or match[2].startswith(","):
        raise ValueError("write a number with a decimal point and no thousands separator, such as 1500.5")
    return float(match[1]), match[2]


def parse_quantity(value: object, unit: str) -> object:
    """`value` as a number in `unit` if it is text."""
    number, given = number_and_unit(value)
    return number * conversion_factor(given, unit) if given else number
