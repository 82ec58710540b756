"""Keys for costs and finance. Defaults are from Table 1 of Murcia Leon et al. (HyDesign), in EUR."""

from typing import Annotated, Literal

from pydantic import Field

from hybrid_mdao.inputs.schema.base import Length, Loss, Power, Section, in_unit
from hybrid_mdao.inputs.schema.money import PerArea, PerEnergy, PerPower, YearlyPerEnergy, YearlyPerPower


class ReferenceTurbine(Section):
    rated_power: Annotated[Power, Field(gt=0)] = 5.0
    rotor_diameter: Annotated[Length, Field(gt=0)] = 145.0
    hub_height: Annotated[Length, Field(gt=0)] = 100.0


class Costs(Section):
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
    solar_land_use: Annotated[float, in_unit("km2/MW"), Field(ge=0)] = 0.01226
    battery_energy_cost: PerEnergy = 22_500
    battery_power_cost: PerPower = 8_000
    battery_plant_cost: PerPower = 9_000
    battery_control_cost: PerPower = 2_250
    battery_om: YearlyPerEnergy = 0
    battery_price_decline: Loss = 0.1
    battery_replacements: Literal["when_due", "in_capex"] = "when_due"
    """Pay for replacements when they fall due, with a residual value, or all at the start."""
    balance_of_system_cost: PerPower = 119_940
    grid_connection_cost: PerPower = 50_000
    land_cost: PerArea = 300_000


class Finance(Section):
    lifetime: Annotated[int, in_unit("year"), Field(ge=1, le=100)] = 25
    """Years of operation."""
    wind_wacc: Loss = 0.052
    solar_wacc: Loss = 0.048
    battery_wacc: Loss = 0.08
    tax_rate: Loss = 0.22
