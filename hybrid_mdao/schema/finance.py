"""Keys for project finance. The three WACCs and the tax rate are from Murcia Leon et al. (HyDesign)."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hybrid_mdao.schema.base import Fraction, Growth, Loss, Number, Section, WholeYears
from hybrid_mdao.schema.money import Money, PerEnergy

WACCS = ("wind_wacc", "solar_wacc", "battery_wacc")
# Per cent of the basis in each year, from the tables of the United States' Internal Revenue Service.
_MACRS = {
    "macrs_5": [20, 32, 19.2, 11.52, 11.52, 5.76],
    "macrs_15": [5, 9.5, 8.55, 7.7, 6.93, 6.23, 5.9, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 2.95],
}
_ROUNDING = 1e-6


def _schedule_of(name: str) -> list[float]:
    """Shares of the basis that a depreciation class writes off in each year."""
    if name in _MACRS:
        return [percent / 100 for percent in _MACRS[name]]
    match = re.fullmatch(r"(straight|half_year)_([1-9]\d?|100)", name)
    if not match:
        raise ValueError(
            f"'{name}' is not a class; write straight_<years>, half_year_<years>, macrs_5 or macrs_15"
        )
    years = int(match[2])
    weights = [1.0] * years if match[1] == "straight" else [0.5, *[1.0] * (years - 1), 0.5]
    return [weight / years for weight in weights]


class Debt(Section):
    rate: Loss
    """Nominal interest rate."""
    years: WholeYears
    """Years over which the debt is repaid."""
    fraction: Annotated[Fraction, Field(gt=0)] | None = None
    """Debt over CAPEX."""
    repayment: Literal["annuity", "equal_principal"] = "annuity"
    """How a `fraction` of debt is repaid."""
    dscr: Annotated[Number, Field(ge=1, le=10)] | None = None
    """In place of `fraction`: the cover ratio to which the debt and its payments are sculpted."""
    max_fraction: Annotated[Fraction, Field(gt=0)] | None = None
    """Cap on sculpted debt, over CAPEX."""

    @model_validator(mode="after")
    def _one_way_of_sizing(self) -> Self:
        if (self.fraction is None) == (self.dscr is None):
            raise ValueError("give either fraction or dscr")
        if self.fraction and self.max_fraction:
            raise ValueError("max_fraction caps sculpted debt; remove it, or give dscr in place of fraction")
        if self.dscr and not self.has_default("repayment"):
            raise ValueError("sculpted debt is repaid as EBITDA allows; remove repayment")
        if 1 in (self.fraction, self.max_fraction):
            raise ValueError("debt of the whole CAPEX leaves no equity; give a fraction below 1")
        return self


class ProductionCredit(Section):
    price: PerEnergy
    """Credit in year 1 for each MWh that is generated and not curtailed."""
    escalation: Growth = 0.0
    """Its yearly nominal growth."""
    years: WholeYears = 10
    """Years for which it is paid."""
    generators: Annotated[list[str], Field(min_length=1)] | None = None
    """The generators that earn it; by default all new ones."""


class OneOffCost(Section):
    year: Annotated[int, Field(ge=1)]
    """Year of operation in which it is paid."""
    cost: Money
    """In the money of year 1. It is deducted from taxable income at once."""


class TargetIRR(Section):
    rate: Loss
    """Nominal return of the equity that `break_even_price` is for."""
    year: WholeYears | None = None
    """Year by which it is reached; by default the last."""

    @model_validator(mode="before")
    @classmethod
    def _from_rate(cls, data: Any) -> Any:
        return {"rate": data} if isinstance(data, int | float | str) else data


class Finance(Section):
    lifetime: WholeYears = 25
    """Years of operation."""
    discount_rate: Loss | None = None
    """Real discount rate of the project; by default the three WACCs, weighted by CAPEX."""
    equity_rate: Loss | None = None
    """Real discount rate of the equity; by default that of the project."""
    wind_wacc: Loss = 0.052
    solar_wacc: Loss = 0.048
    battery_wacc: Loss = 0.08
    inflation: Growth = 0.0
    """Yearly inflation. Costs and prices are given in the money of year 1."""
    om_escalation: Growth = 0.0
    tax_rate: Loss = 0.22
    tax_losses: Literal["refund", "carry_forward"] = "refund"
    """Whether a tax loss is refunded, as for an owner with other profits, or set against later profits."""
    depreciation: dict[str, Fraction] | list[Fraction] = Field(default_factory=dict)
    """Shares of CAPEX by class (straight_<years>, half_year_<years>, macrs_5, macrs_15), or a list of the
    shares written off in each year. By default nothing is written off."""
    debt: Debt | None = None
    """By default there is none."""
    investment_credit: Loss = 0.0
    production_credit: ProductionCredit | None = None
    """A production tax credit."""
    one_off_costs: list[OneOffCost] = Field(default_factory=list)
    """Costs in single years, such as an overhaul or decommissioning."""
    target_irr: TargetIRR | None = None
    """The return that `break_even_price` is for; by default the one that makes `equity_npv` zero."""
    energy_uncertainty: Annotated[Loss, Field(le=0.4)] = 0.0
    """Standard uncertainty of the modelled energy, which widens its P75, P90 and P99."""

    @field_validator("depreciation")
    @classmethod
    def _within_the_capex(cls, shares: dict[str, float] | list[float]) -> Any:
        for name in shares if isinstance(shares, dict) else ():
            _schedule_of(name)
        if (total := _total(shares)) > 1 + _ROUNDING:
            raise ValueError(f"the shares add up to {total:g}, more than the whole CAPEX; lower them to 1")
        return shares

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        for key in WACCS:
            if self.discount_rate is not None and not self.has_default(key):
                raise ValueError(f"discount_rate takes the place of {key}; remove one of the two")
        years = {
            "debt.years": self.debt.years if self.debt else 0,
            "target_irr.year": self.target_irr.year or 0 if self.target_irr else 0,
            "the year of a one-off cost": max((cost.year for cost in self.one_off_costs), default=0),
        }
        for key, year in years.items():
            if year > self.lifetime:
                raise ValueError(f"{key} is {year}, longer than the lifetime of {self.lifetime}; lower it")
        if self.equity_rate is not None and not self.debt:
            raise ValueError(
                "with no debt the equity is the project; add debt, or give the rate as discount_rate"
            )
        if self.investment_credit and not self.depreciable_share:
            raise ValueError("investment_credit is earned on depreciable CAPEX; add depreciation")
        return self

    @property
    def depreciable_share(self) -> float:
        return _total(self.depreciation)

    def depreciation_schedule(self) -> list[float]:
        """Share of CAPEX that is written off in each year of the life. What is left after it is lost."""
        if isinstance(self.depreciation, list):
            schedules = [self.depreciation]
        else:
            schedules = [
                [share * part for part in _schedule_of(name)] for name, share in self.depreciation.items()
            ]
        return [sum(parts[year] for parts in schedules if year < len(parts)) for year in range(self.lifetime)]

    def quantities(self) -> dict[str, Any]:
        """The rates and credits that are OpenMDAO inputs."""
        rates = WACCS if self.discount_rate is None else ("discount_rate",)
        names = (*rates, "equity_rate", "inflation", "om_escalation", "tax_rate", "investment_credit")
        values = {name: getattr(self, name) for name in names}
        if self.production_credit:
            values["production_credit_price"] = self.production_credit.price
        if debt := self.debt:
            fraction = debt.fraction or debt.max_fraction
            values |= {"debt_rate": debt.rate, "debt_fraction": fraction, "target_dscr": debt.dscr}
        return {name: value for name, value in values.items() if value is not None}


def _total(shares: dict[str, float] | list[float]) -> float:
    return sum(shares.values() if isinstance(shares, dict) else shares)
