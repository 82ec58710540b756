"""Keys for costs, and the two sets of default costs."""

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from hybrid_mdao.schema.base import Length, Loss, Power, Section, in_unit
from hybrid_mdao.schema.money import (
    PerArea,
    PerEnergy,
    PerPower,
    YearlyPerArea,
    YearlyPerEnergy,
    YearlyPerPower,
)


class CostSet(NamedTuple):
    source: str
    currency: str
    prices: dict[str, float]
    """Those that differ from the defaults written in `Costs`."""


# These are whole-plant costs, so the parts and the shared costs that they include are set to zero.
_ATB_2025 = {
    "wind_turbine_cost": 1_758_700.0,
    "wind_fixed_om": 40_700.0,
    "solar_plant_cost": 1_254_100.0,
    "solar_plant_om": 24_000.0,
    "battery_energy_cost": 222_600.0,
    "battery_power_cost": 356_300.0,
    "battery_om": 0.025 * 222_600,
    "battery_power_om": 0.025 * 356_300,
    "battery_price_decline": 1 - (186.1 / 222.6) ** (1 / 5),  # From its figures for 2025 and 2030.
    **dict.fromkeys(("wind_civil_cost", "wind_variable_om", "array_cable_cost"), 0.0),
    **dict.fromkeys(("solar_module_cost", "solar_installation_cost", "solar_inverter_cost"), 0.0),
    **dict.fromkeys(("solar_fixed_om", "battery_plant_cost", "battery_control_cost"), 0.0),
    **dict.fromkeys(("balance_of_system_cost", "grid_connection_cost", "land_cost"), 0.0),
}
COST_SETS = {
    "paper": CostSet("Murcia Leon et al. (HyDesign), Table 1", "EUR", {}),
    "atb_2025": CostSet("NREL Annual Technology Baseline 2025, moderate, in USD of 2023", "USD", _ATB_2025),
}


class ReferenceTurbine(Section):
    rated_power: Annotated[Power, Field(gt=0)] = 5.0
    rotor_diameter: Annotated[Length, Field(gt=0)] = 145.0
    hub_height: Annotated[Length, Field(gt=0)] = 100.0


class Costs(Section):
    defaults: Literal["paper", "atb_2025"] = "paper"
    """The source of every cost that the case leaves out. The defaults shown here are the paper's, in EUR."""
    reference_turbine: ReferenceTurbine = ReferenceTurbine()
    """The turbine that the wind prices are for; others are scaled from it by component mass."""
    wind_turbine_cost: PerPower = 640_000
    wind_civil_cost: PerPower = 260_000
    wind_fixed_om: YearlyPerPower = 12_600
    wind_variable_om: PerEnergy = 1.35
    solar_module_cost: PerPower = 110_000
    solar_installation_cost: PerPower = 100_000
    solar_inverter_cost: PerPower = 20_000
    solar_fixed_om: YearlyPerPower = 4_500
    solar_plant_cost: PerPower = 0
    solar_plant_om: YearlyPerPower = 0
    solar_land_use: Annotated[float, in_unit("km2/MW"), Field(ge=0)] = 0.01226
    battery_energy_cost: PerEnergy = 22_500
    battery_power_cost: PerPower = 8_000
    battery_plant_cost: PerPower = 9_000
    battery_control_cost: PerPower = 2_250
    battery_om: YearlyPerEnergy = 0
    battery_power_om: YearlyPerPower = 0
    battery_price_decline: Loss = 0.1
    battery_replacements: Literal["when_due", "in_capex", "in_om"] = "when_due"
    """Pay for replacements when they fall due, with a residual value; all at the start; or as part of O&M.
    With atb_2025 and its battery O&M, the default is `in_om`."""
    balance_of_system_cost: PerPower = 119_940
    grid_connection_cost: PerPower = 50_000
    land_cost: PerArea = 300_000
    land_rent: YearlyPerArea = 0

    derived_keys = (*_ATB_2025, "battery_replacements")

    @model_validator(mode="after")
    def _fill_from_the_cost_set(self) -> Self:
        self.derive_defaults(self.default_prices())
        # The baseline's battery O&M pays for new cells, which must not be bought a second time.
        included = self.defaults == "atb_2025" and self.battery_om == _ATB_2025["battery_om"]
        self.derive_defaults({"battery_replacements": "in_om" if included else "when_due"})
        return self

    def default_prices(self) -> dict[str, float]:
        own, fields = COST_SETS[self.defaults].prices, type(self).model_fields
        return {key: own.get(key, fields[key].default) for key in _ATB_2025 if key in fields}
