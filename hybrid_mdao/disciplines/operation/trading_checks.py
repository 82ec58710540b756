"""What is refused or pointed out before a plant's bids are cleared."""

import numpy as np

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.time_axis import HOURS_PER_DAY
from hybrid_mdao.disciplines.operation.bids import BidList
from hybrid_mdao.disciplines.operation.trading import Trading

_ROUNDING = 1e-9


def check_trading(trading: Trading) -> None:
    _require_known_generators(trading)
    market = trading.market
    if market.import_limit and market.grid_limit:
        _refuse_resale(trading, trading.bids(np.arange(trading.finance.lifetime)))
    if market.peak_duty:
        _warn_of_peak_hours(trading)
    if market.delivery and market.delivery.required_share:
        demand = trading.series["market.delivery.demand"]
        if np.minimum(demand, market.grid_limit).sum() < market.delivery.required_share * demand.sum():
            warn(
                f"No plant can meet market.delivery: its demand of up to {demand.max():.4g} MW does not pass "
                f"through a grid_limit of {market.grid_limit:g} MW."
            )


def _require_known_generators(trading: Trading) -> None:
    known = [generator.name for generator in trading.generators]
    for key, block in {
        "market.ppa": trading.market.ppa,
        "finance.production_credit": trading.finance.production_credit,
    }.items():
        for name in set(block.generators or () if block else ()) - set(known):
            raise InputError(f"{key}.generators: the plant has no generator '{name}'. {suggest(name, known)}")


def _refuse_resale(trading: Trading, bids: BidList) -> None:
    """Power that is bought and sold in one step never passes the meter, so its profit would be false."""
    market = trading.market
    buying = next(bid.price for bid in bids.bids if bid.name == "import")
    for bid in (bid for bid in bids.bids if bid.exports):
        selling = bid.price + (market.delivery.penalty if market.delivery and bid.name == "contract" else 0.0)
        dearer = (selling > buying + _ROUNDING) & (True if bid.limit is None else bid.limit > 0)
        if not dearer.any():
            continue
        if bid.name == "contract":
            cause, remedy = "market.delivery, with its penalty, pays", "Set market.import_limit to 0"
        elif market.ppa and market.ppa.metered == "export":
            cause, remedy = "market.ppa pays", "Set market.import_limit to 0, or meter the PPA on generation"
        else:
            cause, remedy = "the market pays", "Give a market.import_fee that is not negative"
        steps = np.broadcast_to(dearer, (len(dearer), trading.size)).sum(axis=1).max()
        raise InputError(
            f"The export price is above the import price in {steps * trading.step:,.0f} h of a year: {cause} "
            f"more than imported power costs, so the plant would buy in order to resell. {remedy}."
        )


def _warn_of_peak_hours(trading: Trading) -> None:
    duty, obligation = trading.market.peak_duty, trading.bids([0]).obligation
    assert duty and obligation
    is_peak = trading.peaks[0].steps
    if is_peak.all() and not duty.hours:
        warn("The price is the same in every step, so all hours are peak hours. Set market.peak_duty.hours.")
    offered = trading.step * np.bincount(obligation.period.ravel(), is_peak)
    # The year's last period may be a few hours at night.
    whole = obligation.hours_at_limit > 0.5 * obligation.hours_at_limit.max()
    short = whole & (offered < obligation.hours_at_limit - _ROUNDING)
    if short.any():
        warn(
            f"No plant can meet market.peak_duty: {short.sum()} of its {whole.sum()} periods have fewer peak "
            f"hours than the {duty.hours_per_day:g} h a day that it requires. There are "
            f"{HOURS_PER_DAY * is_peak.mean():.3g} h a day on average. Lower hours_per_day, or set hours."
        )
