"""The unit and meaning of a quantity."""

from dataclasses import dataclass

# OpenMDAO knows no currency but USD and would convert an alias at one to one, so money has no unit there.
MONEY = "{currency}"
# Written in place of the unit of a fraction that people read in percent.
SHARE = "share"
_OPENMDAO_SPELLING = {
    "MWh": "MW*h",
    "km2": "km**2",
    "m2": "m**2",
    "mm2": "mm**2",
    "W/m2": "W/m**2",
    "MW/km2": "MW/km**2",
    "km2/MW": "km**2/MW",
    "kg/m3": "kg/m**3",
}


@dataclass(frozen=True)
class Quantity:
    unit: str
    meaning: str
    is_share: bool = False
    """Stored as a fraction, and shown to people in percent."""

    @classmethod
    def of(cls, unit: str, meaning: str) -> "Quantity":
        return cls("" if unit == SHARE else unit, meaning, unit == SHARE)

    @property
    def is_money(self) -> bool:
        return MONEY in self.unit

    @property
    def openmdao_unit(self) -> str | None:
        if self.unit in ("", "dBA") or self.is_money:
            return None
        return _OPENMDAO_SPELLING.get(self.unit, self.unit)

    def unit_in(self, currency: str) -> str:
        return self.unit.format(currency=currency)
