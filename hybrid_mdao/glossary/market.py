"""Quantities of a plant's trade, loads and contracts."""

from hybrid_mdao.glossary.quantity import MONEY, SHARE

ENTRIES = {
    # The first year, with a new plant
    "imported_power": ("MW", "Planned power from the grid"),
    "contract_power": ("MW", "Planned power that is delivered under the contract; it is part of sold_power"),
    "contract_demand": ("MW", "Power that the contract's buyer asks for"),
    "dispatch_profit": (
        MONEY,
        "Operating profit of the whole plant in one year when new, before fixed costs",
    ),
    "first_year_accounts": ("", "The first year's sums of energy and money, for the table `revenue`"),
    "rating": ("MW", "Rating"),
    "available_energy": ("MWh", "Energy available per year, when new"),
    "used_energy": ("MWh", "Energy taken per year after curtailment, when new"),
    "capture_price": (f"{MONEY}/MWh", "Mean market price of the energy taken"),
    "revenue": (MONEY, "Income or cost in the first year"),
    "exported_energy": ("MWh", "Energy exported in one year when new"),
    "imported_energy": ("MWh", "Energy imported in one year when new"),
    "unserved_energy": ("MWh", "Demand of firm loads that is not served, in one year when new"),
    "shortfall_energy": ("MWh", "Energy missing from the obligation, in one year when new"),
    "existing_profit": (MONEY, "Operating profit of the existing plant alone, in the first year"),
    "peak_price": (
        f"{MONEY}/MWh",
        "Price from which an hour is a peak hour, or the mean in the stated hours",
    ),
    "is_peak": ("", "1 in a peak hour, else 0"),
    "peak_hours": ("h", "Peak hours per day, on average"),
    "foresight_share": (SHARE, "Share of the battery's profit that a daily plan on the forecast keeps"),
    "forecast_npv": (MONEY, "Net present value when the battery is planned on the forecast"),
    # The life. Money is at the prices of year 1; finance applies the escalation.
    "lifetime_battery_flow": ("MW", "Planned battery power in each step of the life"),
    "plan_weights": ("", "Share of each plan in each year's battery power"),
    "yearly_exports": ("MWh", "Energy exported in each year"),
    "yearly_credited_energy": ("MWh", "Energy that earns the production credit in each year"),
    "yearly_contract_energy": ("MWh", "Energy paid at the contract's price in each year"),
    "yearly_contract_revenue": (MONEY, "The part of yearly_revenue that a contract pays"),
    "yearly_load_value": (MONEY, "The part of yearly_revenue that is the value of loads served"),
    "yearly_purchases": (MONEY, "Cost of imported energy at the market price in each year"),
    "yearly_import_fees": (MONEY, "Fees on imported energy in each year"),
    "yearly_unserved_cost": (MONEY, "Cost of load that is not served in each year"),
    "yearly_variable_cost": (MONEY, "Variable O&M and fuel of the case's generators in each year"),
    "yearly_cycling_cost": (MONEY, "Cycling cost that is paid in cash in each year"),
    "yearly_forecast_loss": (MONEY, "Profit lost to forecast error in each year"),
    "yearly_profit": (MONEY, "Operating profit of the whole plant in each year, before fixed costs"),
    "yearly_unserved_energy": ("MWh", "Demand of firm loads that is not served in each year"),
    "yearly_shortfall_energy": ("MWh", "Energy missing from the obligation in each year"),
    "existing_yearly_profit": (MONEY, "Operating profit of the existing plant alone in each year"),
    "existing_aep": (
        "MWh",
        "Energy that the existing plant alone delivers per year, as a mean over the life",
    ),
    "added_aep": ("MWh", "Energy that the addition adds per year, as a mean over the life"),
    "added_curtailment": (
        "MWh",
        "Further curtailment of the existing generators per year, mean over the life",
    ),
    "generated_energy": ("MWh", "Energy taken from the generators per year, as a mean over the life"),
    "battery_loss": ("MWh", "Energy lost in the battery per year, as a mean over the life"),
    "battery_cycles": ("", "Full battery cycles per year, as a mean over the life"),
    "lifetime_unserved_energy": ("MWh", "Demand of loads that must be served and is not, over the life"),
}
