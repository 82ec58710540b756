"""Amounts of money in a case, as in `1200 EUR/kW`."""

import re
from functools import partial
from typing import Annotated

from pydantic import BeforeValidator, Field, ValidationInfo

from hybrid_mdao.data.units import conversion_factor, is_unit, number_and_unit

_SYMBOLS = {"€": "EUR", "$": "USD", "£": "GBP", "₹": "INR"}


def money_per(*units: str) -> BeforeValidator:
    """Lets money be written with the case's currency, and per any units that convert to these."""
    return BeforeValidator(partial(parse_money, units=units))


def parse_money(value: object, info: ValidationInfo, units: tuple[str, ...]) -> object:
    amount, text = number_and_unit(value)
    if not text:
        return amount
    named, *given = (part.strip() for part in re.split(r"/|\bper\b", text))
    # A block that is checked without its case takes any currency's code.
    own = (info.context or {}).get("currency")
    named = _SYMBOLS.get(named, named) if named != own else named
    is_own = named.lower() == own.lower() if own else re.fullmatch("[A-Z]{3}", named)
    wanted = "/".join([own or "EUR", *units])
    if named and not is_own:
        raise ValueError(f"'{named}' is not the case's currency, and none is converted; write it in {wanted}")
    if len(given) != len(units) or not all(map(is_unit, given, units)):
        raise ValueError(f"'{text}' does not convert to {wanted}; write it in that")
    for unit, usual in zip(given, units, strict=True):
        amount /= conversion_factor(unit, usual)
    return amount


Money = Annotated[float, money_per(), Field(ge=0)]
PerMetre = Annotated[float, money_per("m"), Field(ge=0)]
PerArea = Annotated[float, money_per("km2"), Field(ge=0)]
PerPower = Annotated[float, money_per("MW"), Field(ge=0)]
PerEnergy = Annotated[float, money_per("MWh"), Field(ge=0)]
YearlyPerPower = Annotated[float, money_per("MW", "year"), Field(ge=0)]
YearlyPerEnergy = Annotated[float, money_per("MWh", "year"), Field(ge=0)]
YearlyPerArea = Annotated[float, money_per("km2", "year"), Field(ge=0)]
MarketPrice = Annotated[float, money_per("MWh")]
