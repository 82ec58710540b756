"""One name, unit and meaning for each quantity, shared by cases, OpenMDAO variables and results."""

from dataclasses import dataclass

# OpenMDAO knows no currency but USD and would convert an alias at one to one, so money has no unit there.
MONEY = "{currency}"
_OPENMDAO_SPELLING = {
    "MWh": "MW*h",
    "km2": "km**2",
    "m2": "m**2",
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

    @property
    def is_money(self) -> bool:
        return MONEY in self.unit

    @property
    def openmdao_unit(self) -> str | None:
        if not self.unit or self.is_money:
            return None
        return _OPENMDAO_SPELLING.get(self.unit, self.unit)

    def unit_in(self, currency: str) -> str:
        return self.unit.format(currency=currency)


SHARE = "share"
_ENTRIES = {
    # Design
    "tip_clearance": ("m", "Height of the lowest blade tip"),
    "specific_power": ("W/m2", "Turbine rating per rotor area"),
    "rated_power": ("MW", "Rating of one turbine"),
    "n_turbines": ("", "Number of turbines"),
    "wind_density": ("MW/km2", "Wind capacity per land area"),
    "solar_ac": ("MW", "PV inverter capacity"),
    "tilt": ("deg", "Slope of the panels, or of the tracker axis"),
    "azimuth": ("deg", "Direction the panels face, clockwise from north"),
    "dc_ac_ratio": ("", "PV module rating over inverter rating"),
    "battery_power": ("MW", "Battery power, in and out"),
    "battery_hours": ("h", "Battery capacity over battery power"),
    "ramp_penalty": ("", "Weight on changes of battery power in the dispatch"),
    "x": ("m", "Device positions, east"),
    "y": ("m", "Device positions, north"),
    # Wind
    "rotor_diameter": ("m", "Rotor diameter"),
    "hub_height": ("m", "Hub height"),
    "power_curve": ("", "Turbine power per unit of rating, by wind speed"),
    "thrust_curve": ("", "Thrust coefficient, by wind speed"),
    "wake_loss_curve": ("", "Share of farm power lost to wakes, by wind speed"),
    "hub_wind_speed": ("m/s", "Wind speed at hub height"),
    "air_density": ("kg/m3", "Air density at hub height"),
    "equivalent_wind_speed": ("m/s", "Speed that carries the same power in standard air"),
    "farm_curve": ("MW", "Net power of the new farm, by wind speed"),
    "wind_capacity": ("MW", "Rating of the wind farm"),
    "wind_land": ("km2", "Land under the wind farm"),
    "wind_power": ("MW", "Power of the new wind farm in each step"),
    "lifetime_wind_power": ("MW", "Power of the ageing wind farm in each step of the life"),
    "wind_aep": ("MWh", "Wind energy per year, when new"),
    "wake_loss": (SHARE, "Share of wind energy lost to the farm's own wakes"),
    # Solar
    "solar_dc": ("MW", "PV module rating"),
    "solar_yield": ("", "PV output per unit of module rating in each step, before the AC limit"),
    "solar_power": ("MW", "Power of the new PV plant in each step"),
    "lifetime_solar_power": ("MW", "Power of the ageing PV plant in each step of the life"),
    "solar_aep": ("MWh", "PV energy per year, when new"),
    # Storage and operation
    "grid_limit": ("MW", "Capacity of the grid connection"),
    "battery_energy": ("MWh", "Capacity of the new battery"),
    "battery_flow": ("MW", "Planned battery power, positive when discharging"),
    "state_of_charge": ("MWh", "Planned stored energy at the start of each step"),
    "sold_power": ("MW", "Planned power to the grid"),
    "curtailed_power": ("MW", "Planned power that is thrown away"),
    "battery_health": (SHARE, "Share of its capacity that the battery has left, in each step of the life"),
    "battery_ages": ("year", "Age of the plant when each battery is installed"),
    "battery_installed": ("", "1 for each battery that is bought, 0 for the others allowed"),
    "battery_life_left": (SHARE, "Share of its life that the last battery has left at the end"),
    "n_batteries": ("", "Batteries used over the life"),
    "yearly_energy": ("MWh", "Energy sold in each year"),
    "yearly_revenue": (MONEY, "Income from energy in each year"),
    "yearly_penalty": (MONEY, "Peak-duty penalty in each year"),
    "age": ("year", "Age of the plant"),
    "energy": ("MWh", "Energy gained or lost per year"),
    "aep": ("MWh", "Energy delivered per year"),
    "curtailment": ("MWh", "Energy thrown away per year"),
    "penalty": (MONEY, "Peak-duty penalty over the life, not discounted"),
    "grid_utilization": (SHARE, "Energy delivered over what the connection could carry"),
    "price_scale": ("", "Factor on every electricity price, for sensitivities; the plan is kept"),
    # Prices of equipment
    "wind_turbine_cost": (f"{MONEY}/MW", "Price of the reference turbine"),
    "wind_civil_cost": (f"{MONEY}/MW", "Civil works for the reference turbine"),
    "wind_fixed_om": (f"{MONEY}/MW/year", "Fixed wind O&M"),
    "wind_variable_om": (f"{MONEY}/MWh", "Variable wind O&M"),
    "solar_module_cost": (f"{MONEY}/MW", "PV modules, per MW DC"),
    "solar_installation_cost": (f"{MONEY}/MW", "PV hardware and installation, per MW DC"),
    "solar_inverter_cost": (f"{MONEY}/MW", "PV inverters, per MW AC"),
    "solar_fixed_om": (f"{MONEY}/MW/year", "PV O&M, per MW DC"),
    "solar_land_use": ("km2/MW", "Land under the PV plant, per MW DC"),
    "battery_energy_cost": (f"{MONEY}/MWh", "Battery cells"),
    "battery_power_cost": (f"{MONEY}/MW", "Battery power conversion"),
    "battery_plant_cost": (f"{MONEY}/MW", "Battery balance of plant"),
    "battery_control_cost": (f"{MONEY}/MW", "Battery control system"),
    "battery_om": (f"{MONEY}/MWh/year", "Battery O&M"),
    "battery_price_decline": (SHARE, "Yearly fall in the price of battery cells"),
    "balance_of_system_cost": (f"{MONEY}/MW", "Shared balance of system, per MW of grid connection"),
    "grid_connection_cost": (f"{MONEY}/MW", "Grid connection"),
    "land_cost": (f"{MONEY}/km2", "Land"),
    # Money
    "solar_land": ("km2", "Land under the PV plant"),
    "land": ("km2", "Land that the plant pays for"),
    "wind_capex": (MONEY, "Investment in the wind farm"),
    "solar_capex": (MONEY, "Investment in the PV plant"),
    "battery_capex": (MONEY, "Investment in the battery"),
    "shared_capex": (MONEY, "Investment in grid connection, balance of system and land"),
    "wind_opex": (f"{MONEY}/year", "Running cost of the wind farm"),
    "solar_opex": (f"{MONEY}/year", "Running cost of the PV plant"),
    "battery_opex": (f"{MONEY}/year", "Running cost of the battery"),
    "yearly_replacement": (MONEY, "Battery replacements less residual value, from year 0"),
    "wind_wacc": (SHARE, "After-tax cost of capital for wind"),
    "solar_wacc": (SHARE, "After-tax cost of capital for PV"),
    "battery_wacc": (SHARE, "After-tax cost of capital for the battery"),
    "tax_rate": (SHARE, "Tax on operating profit"),
    "capex": (MONEY, "Investment"),
    "opex": (f"{MONEY}/year", "Running cost"),
    "wacc": (SHARE, "Cost of capital, weighted by investment"),
    "price": (f"{MONEY}/MWh", "Electricity price"),
    "discounted_cash_flow": (MONEY, "Cash flow, discounted to year 0"),
    "cash_flow": (MONEY, "Cash flow after tax, from year 0"),
    "npv": (MONEY, "Net present value"),
    "npv_over_capex": ("", "Net present value over investment"),
    "irr": (SHARE, "Internal rate of return"),
    "lcoe": (f"{MONEY}/MWh", "Levelized cost of energy"),
}
GLOSSARY = {
    name: Quantity("" if unit == SHARE else unit, meaning, unit == SHARE)
    for name, (unit, meaning) in _ENTRIES.items()
}
