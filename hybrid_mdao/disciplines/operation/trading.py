"""From a plant's generators, loads and market to its list of bids, in any years of its life.

A new kind of load or market is one more method here that returns a Bid.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import jax
import numpy as np

from hybrid_mdao.data.time_axis import HOURS_PER_DAY
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.generators import SOLAR, WIND, Generator
from hybrid_mdao.disciplines.operation.bids import Bid, BidList, Obligation
from hybrid_mdao.disciplines.operation.peak_hours import Peak, find_peak, ramp_price
from hybrid_mdao.disciplines.operation.settlement import (
    Requirement,
    calendar_periods,
    in_every_year,
    peak_periods,
    settled,
)
from hybrid_mdao.schema.finance import Finance
from hybrid_mdao.schema.generators import Load
from hybrid_mdao.schema.market import Market

# A load that must be served outbids everything else by this factor. The price only steers.
_ESSENTIAL = 10.0


@dataclass(frozen=True, eq=False)
class Trading:
    """What a plant can buy, sell and supply in one year of weather.

    Args:
        weather: Gives the time axis and the site's clock.
        price: In each step [currency/MWh], with a row for each year of operation if those differ.
        series: Fees, demands and forecasts in each step, by their dotted key in a case.
    """

    weather: Weather
    price: np.ndarray
    market: Market
    generators: Sequence[Generator] = (WIND, SOLAR)
    loads: Mapping[str, Load] = field(default_factory=dict)
    series: Mapping[str, np.ndarray] = field(default_factory=dict)
    finance: Finance = field(default_factory=Finance)

    @property
    def size(self) -> int:
        return self.weather.axis.size

    @property
    def step(self) -> float:
        return self.weather.axis.step

    @cached_property
    def prices(self) -> np.ndarray:
        """A row for each price year that the plant lives to see."""
        return np.atleast_2d(self.price)[: self.finance.lifetime]

    @cached_property
    def peaks(self) -> list[Peak]:
        return [find_peak(price, self.weather, self.market) for price in self.prices]

    @property
    def variable_om(self) -> dict[str, float]:
        return {
            generator.name: generator.variable_om for generator in self.generators if generator.variable_om
        }

    @property
    def backups(self) -> tuple[str, ...]:
        return tuple(generator.name for generator in self.generators if generator.is_backup)

    def price_year(self, years: Any) -> Any:
        """The row of `prices` for years of operation from 0. The last holds after its year."""
        return np.minimum(years, len(self.prices) - 1)

    def is_under_contract(self, years: Any) -> Any:
        contract = self.market.contract
        return years < (contract.years or np.inf if contract else 0)

    def real_growth(self, years: np.ndarray) -> dict[str, np.ndarray]:
        """By year, the factors on market prices, the contract and O&M, less inflation."""
        inflation = self.finance.inflation
        rates = self.market.escalations(inflation) | {"om_escalation": inflation + self.finance.om_escalation}
        return {name: ((1 + rate) / (1 + inflation)) ** years[:, None] for name, rate in rates.items()}

    def ramp_price(self, year: int) -> np.ndarray:
        row, growth = self.price_year(year), self.real_growth(np.array([year]))["price_escalation"].item()
        return growth * ramp_price(self.prices[row], self.peaks[row].price, self.step)

    def existing_alone(self) -> "Trading":
        """The plant as it is before the addition, on the same market."""
        return replace(self, generators=[generator for generator in self.generators if generator.existing])

    def bids(self, years: Sequence[int] | np.ndarray, periods_across_years: bool = False) -> BidList:
        """For these years of operation, counted from 0."""
        listed = _Bidder(self, np.asarray(years))
        bids = [*listed.generation(), *listed.exports(), *listed.delivery(), *listed.imports()]
        bids += listed.loads(bids)
        obligation = listed.obligation(bids, periods_across_years)
        compact = jax.tree.map(_one_row_if_alike, tuple(bids))
        return BidList(compact, obligation, self.step, listed.growth["om_escalation"])


class _Bidder:
    """Makes the bids of some years.

    A bid's price is in real money; its yearly sums are at year 1's prices.
    """

    def __init__(self, trading: Trading, years: np.ndarray) -> None:
        self.trading, self.market, self.years = trading, trading.market, years
        self.growth = trading.real_growth(years)
        rows = trading.price_year(years)
        self.spot = trading.prices[rows]
        self.real_spot = self.spot * self.growth["price_escalation"]
        self.in_term = trading.is_under_contract(years)[:, None]
        self.peaks = [trading.peaks[row] for row in rows]
        self.is_peak = (
            np.array([peak.steps for peak in self.peaks], dtype=float) if self.market.peak_duty else None
        )

    def generation(self) -> list[Bid]:
        """Generators that are alike in price share one bid, and so share their curtailment."""
        ppa, groups = self.market.ppa, dict[tuple[str | None, bool], list[str]]()
        for generator in self.trading.generators:
            metered = bool(
                ppa and ppa.metered == "generation" and generator.name in (ppa.generators or [generator.name])
            )
            groups.setdefault((generator.name if generator.variable_om else None, metered), []).append(
                generator.name
            )
        bids = []
        for (priced_by, metered), names in groups.items():
            # The PPA pays its price in place of the market's, which the energy earns when it is exported.
            value, yearly = (
                self._under_ppa(-self._ppa_share() * (self.spot >= 0)) if metered else (np.zeros((1, 1)), {})
            )
            bids.append(
                Bid(
                    -value,
                    yearly=yearly,
                    name="generation",
                    supplies=True,
                    generators=tuple(names),
                    priced_by=priced_by,
                )
            )
        return bids

    def exports(self) -> list[Bid]:
        if not self.market.trades:
            return []
        if self.market.ppa and self.market.ppa.metered == "export":
            value, yearly = self._under_ppa(1 - self._ppa_share())
        else:
            value, yearly = self.real_spot, {"yearly_revenue": self.spot}
        yearly |= {"yearly_energy": 1.0, "yearly_exports": 1.0}
        return [Bid(value, yearly=yearly, weight=self.is_peak, name="export", exports=True)]

    def delivery(self) -> list[Bid]:
        contract = self.market.delivery
        if contract is None:
            return []
        yearly = dict.fromkeys(["yearly_revenue", "yearly_contract_revenue"], contract.price)
        yearly |= dict.fromkeys(["yearly_energy", "yearly_exports", "yearly_contract_energy"], 1.0)
        value, demand = contract.price * self.growth["contract_escalation"], self._contract_demand()
        return [Bid(value, demand, yearly, weight=1.0, name="contract", exports=True)]

    def imports(self) -> list[Bid]:
        if not self.market.import_limit:
            return []
        fee = self.trading.series.get("market.import_fee", self.market.import_fee)
        yearly = {"yearly_purchases": self.spot, "yearly_import_fees": fee}
        # Only the net export counts in peak hours, or power would be bought to meet the obligation.
        weight = None if self.is_peak is None else -self.is_peak
        return [
            Bid(
                self.real_spot + fee,
                self.market.import_limit,
                yearly,
                weight=weight,
                name="import",
                supplies=True,
            )
        ]

    def loads(self, other_bids: list[Bid]) -> list[Bid]:
        loads = self.trading.loads
        worth = {name: (load.value or 0.0) + (load.unserved_cost or 0.0) for name, load in loads.items()}
        prices = [
            *worth.values(),
            *self.trading.variable_om.values(),
            *(np.abs(bid.price).max() for bid in other_bids),
        ]
        highest = max(prices, default=0.0) + np.max(self._penalty()) or 1.0
        bids = []
        for name, load in loads.items():
            served = dict.fromkeys(["yearly_revenue", "yearly_load_value"], load.value or 0.0) | {
                "yearly_energy": 1.0
            }
            unserved = {
                "yearly_unserved_cost": load.unserved_cost or 0.0,
                "yearly_unserved_energy": float(load.is_firm),
                "essential_unserved": float(load.must_be_served),
            }
            value = _ESSENTIAL * highest if load.must_be_served else worth[name]
            demand = self.trading.series[f"loads.{name}.demand"]
            bids.append(Bid(np.full((1, 1), value), demand, served, unserved, name=f"{name}_served"))
        return bids

    def obligation(self, bids: list[Bid], across_years: bool) -> Obligation | None:
        weather, n_years, step = self.trading.weather, len(self.years), self.trading.step
        if contract := self.market.delivery:
            power = contract.required_share * self._contract_demand()
            required = Requirement(power, 0.0, self._penalty(), self.growth["contract_escalation"])
            periods = in_every_year(calendar_periods(weather, contract.settle), n_years)
            return settled(required, periods, step, changes_order=contract.penalty > 0)
        if (duty := self.market.peak_duty) and self.is_peak is not None:
            share = duty.hours_per_day / HOURS_PER_DAY
            required = Requirement(0.0, share, self._penalty(), self.growth["price_escalation"])
            # Free generation is exported in any case, unless the price is negative.
            simple = len(bids) == 2 and not (self.market.ppa or self.trading.variable_om)
            changes_order = not simple or bool((self.is_peak * self.spot < 0).any())
            return settled(
                required, peak_periods(weather, duty.settle, n_years, across_years), step, changes_order
            )
        return None

    def _penalty(self) -> np.ndarray | float:
        duty, contract = self.market.peak_duty, self.market.delivery
        if duty and duty.penalty is None:
            return np.array([[max(peak.price, 0.0)] for peak in self.peaks])
        return duty.penalty or 0.0 if duty else contract.penalty if contract else 0.0

    def _contract_demand(self) -> np.ndarray:
        return self.in_term * self.trading.series["market.delivery.demand"]

    def _ppa_share(self) -> np.ndarray:
        return self.in_term * (self.market.ppa.share if self.market.ppa else 0.0)

    def _under_ppa(self, market_share: np.ndarray) -> tuple[np.ndarray, dict[str, Any]]:
        """The real value and the yearly sums of a MWh that is metered, and of which a share earns spot."""
        paid = self._ppa_share() * (self.spot >= 0)
        earned = paid * (self.market.ppa.price if self.market.ppa else 0.0)
        yearly = {"yearly_revenue": earned + market_share * self.spot, "yearly_contract_revenue": earned}
        value = earned * self.growth["contract_escalation"] + market_share * self.real_spot
        return value, yearly | {"yearly_contract_energy": paid}


def _one_row_if_alike(values: Any) -> np.ndarray:
    rows = np.atleast_2d(np.asarray(values, dtype=float))
    return rows[:1] if (rows == rows[:1]).all() else rows
