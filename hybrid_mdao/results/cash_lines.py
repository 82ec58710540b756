"""The lines of the cash-flow table, as the report and the workbook show them."""

LINE_TITLES = {
    "yearly_energy": "Energy delivered",
    "yearly_revenue": "Revenue",
    "yearly_contract_revenue": "of which contract",
    "yearly_load_value": "of which loads",
    "yearly_penalty": "Penalty",
    "yearly_purchases": "Imports and fees",
    "yearly_unserved_cost": "Unserved load",
    "yearly_cycling_cost": "Battery cycling",
    "opex": "OPEX",
    "one_off_costs": "One-off costs",
    "ebitda": "EBITDA",
    "capex": "CAPEX",
    "yearly_replacement": "Battery replacements",
    "depreciation": "Tax depreciation",
    "tax": "Tax",
    "tax_credits": "Tax credits",
    "cash_flow": "Project cash flow",
    "discounted_cash_flow": "Discounted",
    "debt": "Debt drawn",
    "interest": "Interest",
    "principal": "Principal",
    "debt_balance": "Debt balance",
    "dscr": "DSCR",
    "equity_tax": "Tax after interest",
    "equity_cash_flow": "Equity cash flow",
}
_OPERATING_COSTS = (
    *("yearly_penalty", "yearly_purchases", "yearly_unserved_cost"),
    *("yearly_cycling_cost", "opex", "one_off_costs"),
)
_BEFORE_TAX = {"ebitda": 1, "capex": -1, "yearly_replacement": -1, "tax_credits": 1}
SUMS = {
    "ebitda": {"yearly_revenue": 1, **dict.fromkeys(_OPERATING_COSTS, -1)},
    "cash_flow": _BEFORE_TAX | {"tax": -1},
    "equity_cash_flow": _BEFORE_TAX | {"debt": 1, "interest": -1, "principal": -1, "equity_tax": -1},
}
"""For each line that is a sum, the sign of each of its terms."""
