"""The electricity price in each step."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pydantic import ValidationError

from hybrid_mdao.errors import InputError
from hybrid_mdao.inputs.schema.plant import Market
from hybrid_mdao.inputs.schema.prices import DailyPrices, minute_of_day
from hybrid_mdao.inputs.schema.series import SeriesFile
from hybrid_mdao.inputs.series.align import matching_steps, note_unmatched, require_a_year, sample_times
from hybrid_mdao.inputs.series.clock import Clock, read_clock
from hybrid_mdao.inputs.series.columns import meaning_of, renamed
from hybrid_mdao.inputs.series.price_values import price_scale, price_values
from hybrid_mdao.inputs.series.stamps import has_dates, read_stamps
from hybrid_mdao.inputs.tables import Table, read_table
from hybrid_mdao.inputs.time_axis import TimeAxis
from hybrid_mdao.inputs.units import split_unit
from hybrid_mdao.inputs.weather import Weather
from hybrid_mdao.inputs.zones import offset_name, zone_of
from hybrid_mdao.notes import assume

PRICE_WORDS = re.compile(r"price|preis|prix|precio|prezzo|prijs|pris|lmp|lbmp|rrp|tariff|/[km]wh")


@dataclass(frozen=True, eq=False)
class PriceSeries:
    """Prices [currency/MWh] on their own axis; `timed` if the file says what period each row covers."""

    axis: TimeAxis
    values: np.ndarray
    clock: Clock
    column: str
    unit: str
    timed: bool


def load_prices(market: Market, weather: Weather) -> np.ndarray:
    """Price [currency/MWh] on the weather's time axis."""
    price = market.price
    if price is None:
        if weather.price is None:
            raise InputError(
                "There is no electricity price. Set market.price, "
                "or add a 'price' column to the weather file."
            )
        assume("Electricity prices are the weather file's price column.")
        return weather.price
    if weather.price is not None:
        assume("market.price is used in place of the weather file's price column.")
    if isinstance(price, SeriesFile):
        table = renamed(read_table(price.file), price.columns)
        if has_dates(table):
            return _on_axis(read_price_series(table, price), price, weather.axis)
        price = _daily_table(table, price)
    if isinstance(price, DailyPrices):
        return _daily_on_axis(price, weather)
    return np.full(weather.axis.size, price)


def read_price_series(table: Table, file: SeriesFile) -> PriceSeries:
    stamps = read_stamps(table, file.date_order)
    ending = stamps.ending or any(re.search("ending|settlementdate", name) for name in stamps.columns)
    if ending and len(stamps.wall) > 1:
        assume(f"{file.file.name}: each time marks the end of its price's period.")
        stamps = replace(stamps, wall=stamps.wall - abs(pd.Series(stamps.wall).diff().median()))
    clock = read_clock(table, stamps, file.time_zone, None)
    column = _price_column(table, stamps.columns)
    values, unit = price_values(table, column, clock)
    return PriceSeries(clock.axis, values, clock, column, unit, ending or stamps.minutes is not None)


def _price_column(table: Table, time_columns: tuple[str, ...]) -> str:
    sample = replace(table, cells=table.cells.iloc[:: len(table.cells) // 200 + 1])
    numeric = [
        name
        for name in table.columns
        if name not in time_columns and sample.cells[name].str.fullmatch(r"\W?[\d.,' eE+-]*\d ?\W?").any()
    ]
    exact = [name for name in numeric if (meaning := meaning_of(name)) and meaning.quantity == "price"]
    exact = [name for name in exact if split_unit(name)[0] == "price"] or exact
    found = exact or [name for name in numeric if PRICE_WORDS.search(name)] or numeric
    if len(found) != 1:
        raise InputError(
            f"{table.source}: it is not clear which column holds the price "
            f"({', '.join(table.columns):.300}). "
            f"Name it beside the file, as in columns: {{'{[*found, 'its name'][0]}': price}}."
        )
    return found[0]


def _on_axis(prices: PriceSeries, file: SeriesFile, axis: TimeAxis) -> np.ndarray:
    require_a_year(prices.axis, str(file.file))
    assume(
        f"Prices are '{prices.column}' of {file.file.name}, read in {prices.unit}; zone {prices.clock.zone}."
    )
    if not prices.timed and prices.axis.has_stamps_of(axis):
        assume(f"{file.file.name} has the weather's time stamps, so the two are matched row by row.")
        return prices.values
    if axis.lead:
        assume(f"Each step has the price of its period, which starts {axis.lead:g} h before its stamp.")
    steps, unmatched = matching_steps(prices.axis, axis, blend=True)
    note_unmatched(file.file.name, prices.axis, axis, unmatched, prices.clock.typical)
    return _mean_of_parts(prices.values[steps])


def _mean_of_parts(parts: np.ndarray) -> np.ndarray:
    """Exact where the parts are equal, because peak hours are found by comparing prices."""
    return parts[:, 0] + (parts - parts[:, :1]).mean(axis=1)


def _daily_table(table: Table, file: SeriesFile) -> DailyPrices:
    times = table.find("hour", "time", "time_of_day", "from", "start")
    if len(table.cells) > 24 * 12 or (times is None and len(table.columns) > 2):
        raise InputError(
            f"{table.source}: its prices have no dates. Add a column with times like 2012-01-31 13:00."
        )
    times = times or (table.columns[0] if len(table.columns) == 2 else None)
    column = _price_column(table, (times or "", table.find("to", "end") or ""))
    prices = (price_scale(table, column)[0] * table.numbers(column)).tolist()
    labels = table.cells[times].tolist() if times else []
    if labels == [str(hour) for hour in range(1, 25)]:
        assume(f"{file.file.name}: hour 1 is the one from midnight.")
        labels = []
    table.require(~pd.Index(labels).duplicated(), times or column, "is given twice")
    try:
        by_time = dict(zip(labels, prices, strict=True)) if labels else prices
        return DailyPrices.model_validate({"time_of_day": by_time, "time_zone": file.time_zone})
    except ValidationError as error:
        raise InputError(
            f"{table.source}: {error.errors()[0]['msg'].removeprefix('Value error, ')}."
        ) from None


def _daily_on_axis(prices: DailyPrices, weather: Weather) -> np.ndarray:
    zone = prices.time_zone or offset_name(weather.standard_offset)
    if prices.time_zone is None:
        assume(
            f"Time-of-day prices are in the site's standard time, {zone}; set market.price.time_zone if not."
        )
    starts, values = np.array(sorted((minute_of_day(t), price) for t, price in prices.time_of_day.items())).T
    times = sample_times(weather.axis, 5 if round(60 * weather.axis.step) % 5 == 0 else 1)
    local = pd.DatetimeIndex(times.ravel(), tz="UTC").tz_convert(zone_of(zone))
    # Before the first listed time, the last price of the day before still holds.
    held = values[np.searchsorted(starts, 60 * local.hour + local.minute, side="right") - 1]
    return _mean_of_parts(held.reshape(times.shape))
