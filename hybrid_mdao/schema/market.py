"""Keys that describe the grid connection, the prices and the contracts."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hybrid_mdao.schema.base import Fraction, Growth, Hours, Power, Section, WholeYears
from hybrid_mdao.schema.money import MarketPrice, PerEnergy
from hybrid_mdao.schema.series import TimeZone
from hybrid_mdao.schema.value_series import PowerSeries, Prices, minute_of_day

Period = Literal["day", "week", "month", "year"]
_MINUTES_PER_DAY = 24 * 60


def minutes_of_span(span: object) -> tuple[int, int]:
    """The first minute and the length of an hour (18) or a span (18:00-20:30), which may pass midnight."""
    start, *end = re.split(r"\s*[-\u2013]\s*", str(span).strip(), maxsplit=1)
    first = minute_of_day(start)
    if not end:
        return first, 60
    last = 0 if re.fullmatch("24(:00)?", end[0]) else minute_of_day(end[0])
    return first, (last - first) % _MINUTES_PER_DAY or _MINUTES_PER_DAY


class PeakDuty(Section):
    hours_per_day: Annotated[Hours, Field(le=24)] = 2.55
    """Hours at the grid limit that must be delivered per day, in peak hours. Imports count against them."""
    settle: Period = "week"
    """Period over which a shortfall is counted."""
    hours: Annotated[list[int | str], Field(min_length=1)] | None = None
    """The peak hours, as [18, 19] or ['18:00-20:00']; by default those with the highest prices."""
    time_zone: TimeZone | None = None
    """The clock of `hours`; by default the site's standard time."""
    penalty: PerEnergy | None = None
    """Charge per MWh of shortfall; by default the peak price."""

    @field_validator("hours", mode="before")
    @classmethod
    def _spans(cls, value: Any) -> Any:
        spans = [value] if isinstance(value, int | str) else value
        for span in spans if isinstance(spans, list) else []:
            minutes_of_span(span)
        return spans

    @model_validator(mode="after")
    def _zone_has_hours(self) -> Self:
        if self.time_zone and not self.hours:
            raise ValueError("time_zone is the clock of `hours`; add those, or remove it")
        return self


class Contract(Section):
    price: MarketPrice
    """Price per MWh in year 1."""
    escalation: Growth | None = None
    """Yearly nominal growth of the contract's price and penalty; by default market.price_escalation."""
    years: WholeYears | None = None
    """Term of the contract; by default the plant's life. After it, everything is sold on the market."""


class PPA(Contract):
    share: Annotated[Fraction, Field(gt=0)] = 1.0
    """Share of the metered energy that earns the contract's price. It earns nothing at negative prices."""
    metered: Literal["export", "generation"] = "export"
    """Whether the meter is at the grid connection or ahead of the battery."""
    generators: Annotated[list[str], Field(min_length=1)] | None = None
    """With `metered: generation`, the generators under the contract; by default all."""

    @model_validator(mode="after")
    def _generators_are_metered(self) -> Self:
        if self.generators and self.metered == "export":
            raise ValueError("the export's meter cannot tell generators apart; set metered: generation")
        return self


class Delivery(Contract):
    demand: PowerSeries
    """Power that the buyer asks for [MW]: a number, {time_of_day: ...} or a file."""
    required_share: Fraction = 1.0
    """Share of each period's demand that must be delivered."""
    penalty: PerEnergy = 0.0
    """Charge per MWh that is missing from the required share."""
    settle: Period = "month"
    """Calendar period, in the site's standard time, over which a shortfall is counted."""


class Forecast(Section):
    price: Literal["yesterday"] | Prices | None = None
    """The prices on which each day is planned: `yesterday`, or a series. By default they are known."""
    generation: Literal["yesterday"] | PowerSeries | None = None
    """The same for the power of all generators together [MW]."""

    @field_validator("price", "generation", mode="wrap")
    @classmethod
    def _yesterday_is_no_file(cls, value: Any, check: Any) -> Any:
        return value if isinstance(value, str) and value == "yesterday" else check(value)

    @model_validator(mode="after")
    def _is_not_empty(self) -> Self:
        if self.price is None and self.generation is None:
            raise ValueError("give a forecast of price, of generation, or of both")
        return self


class Market(Section):
    grid_limit: Power
    """Most power that may be exported [MW]; 0 for a site that cannot export."""
    price: Prices | None = None
    """Per MWh: a number, {time_of_day: ...} or a file; by default the weather file's price column."""
    price_years: Literal["weather", "operating"] | None = None
    """Whether a price file's years go with the weather's years, or with the years of operation in turn.
    By default the first, if the file covers the dates of weather files or of a series of several years."""
    price_escalation: Growth | None = None
    """Yearly nominal growth of the prices; by default finance.inflation."""
    import_limit: Power = 0.0
    """Most power that may be imported [MW]."""
    import_fee: Prices = 0.0
    """Paid per MWh imported, on top of the price: a number, {time_of_day: ...} or a file."""
    peak_quantile: Fraction = 0.9
    """The peak price is this quantile of the prices; steps at or above it are peak hours."""
    peak_duty: PeakDuty | None = None
    """An obligation to deliver in peak hours; by default there is none."""
    ppa: PPA | None = None
    """A pay-as-produced power purchase agreement."""
    delivery: Delivery | None = None
    """A contract to deliver a demand profile."""
    forecast: Forecast | None = None
    """Forecasts for a rolling daily plan, which gives `foresight_share` and `forecast_npv`."""

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        if self.delivery and (other := "peak_duty" if self.peak_duty else "ppa" if self.ppa else None):
            raise ValueError(f"delivery cannot be combined with {other}; remove one of the two")
        if not self.import_limit and not self.has_default("import_fee"):
            raise ValueError("import_fee has no effect without imports; set import_limit, or remove the fee")
        for key in ("peak_duty", "ppa", "delivery"):
            if getattr(self, key) and not self.grid_limit:
                raise ValueError(f"{key} needs a connection to export through; raise grid_limit above 0")
        return self

    @property
    def contract(self) -> Contract | None:
        return self.ppa or self.delivery

    @property
    def trades(self) -> bool:
        return bool(self.grid_limit or self.import_limit)

    def quantities(self) -> dict[str, Any]:
        return {"grid_limit": self.grid_limit}

    def escalations(self, inflation: float) -> dict[str, float]:
        """`price_escalation` and `contract_escalation`, with their defaults filled in."""
        prices = inflation if self.price_escalation is None else self.price_escalation
        own = self.contract.escalation if self.contract else None
        return {"price_escalation": prices, "contract_escalation": prices if own is None else own}
