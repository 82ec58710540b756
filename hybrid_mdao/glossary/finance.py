"""Quantities of project finance."""

from hybrid_mdao.glossary.quantity import MONEY, SHARE

ENTRIES = {
    # Inputs
    "discount_rate": (SHARE, "Real discount rate of the project"),
    "equity_rate": (SHARE, "Real discount rate of the equity"),
    "inflation": (SHARE, "Yearly inflation"),
    "om_escalation": (SHARE, "Yearly growth of O&M, added to inflation"),
    "price_escalation": (SHARE, "Yearly nominal growth of electricity prices"),
    "contract_escalation": (SHARE, "Yearly nominal growth of the contract's price and penalty"),
    "contract_price_scale": ("", "Factor on the contract's price, for sensitivities; the plan is kept"),
    "import_fee_scale": ("", "Factor on the import fees, for sensitivities; the plan is kept"),
    "load_value_scale": (
        "",
        "Factor on the loads' value and unserved cost, for sensitivities; the plan is kept",
    ),
    "investment_credit": (SHARE, "Investment tax credit, as a share of depreciable CAPEX"),
    "production_credit_price": (f"{MONEY}/MWh", "Production tax credit in year 1"),
    "debt_rate": (SHARE, "Nominal interest rate of the debt"),
    "debt_fraction": (SHARE, "Debt over CAPEX; for sculpted debt, its cap"),
    "target_dscr": ("", "Debt service cover ratio to which the debt is sculpted"),
    "battery_power_om": (f"{MONEY}/MW/year", "Battery O&M, per MW"),
    "solar_plant_cost": (
        f"{MONEY}/MW",
        "Whole PV plant, per MW AC, for a price that is not split into parts",
    ),
    "solar_plant_om": (f"{MONEY}/MW/year", "PV O&M, per MW AC"),
    "land_rent": (f"{MONEY}/km2/year", "Rent of land"),
    # Results
    "shared_opex": (f"{MONEY}/year", "Rent of the plant's land"),
    "turbine_cost_scale": ("", "Factor on the reference turbine's price per MW"),
    "debt": (MONEY, "Debt drawn in year 0"),
    "equity_npv": (MONEY, "Net present value of the equity"),
    "equity_irr": (SHARE, "Internal rate of return of the equity, nominal"),
    "min_dscr": ("", "Lowest debt service cover ratio"),
    "payback": ("year", "Payback time of the project, not discounted"),
    "break_even_price": (f"{MONEY}/MWh", "First-year price at which the equity meets its target return"),
    "equity_npv_change": (MONEY, "Change of the equity's NPV when an input rises by a tenth of itself"),
    "irr_change": (SHARE, "Change of IRR when an input rises by a tenth of itself"),
    # Lines of the cash-flow table, in the money of each year
    "cash_flow_table": (
        "",
        "The cash-flow table, with a row for each line and a column for each year from 0",
    ),
    "one_off_costs": (MONEY, "One-off costs"),
    "ebitda": (MONEY, "Earnings before interest, tax, depreciation and battery replacements"),
    "depreciation": (MONEY, "Tax depreciation"),
    "tax": (MONEY, "Tax of the project, without debt"),
    "tax_credits": (MONEY, "Investment and production tax credits"),
    "interest": (MONEY, "Interest paid"),
    "principal": (MONEY, "Debt repaid"),
    "debt_balance": (MONEY, "Debt outstanding at the end of the year"),
    "dscr": ("", "EBITDA over debt service"),
    "equity_tax": (MONEY, "Tax after interest is deducted"),
    "equity_cash_flow": (MONEY, "Cash flow of the equity after tax"),
}
