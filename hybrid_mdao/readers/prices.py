"""The electricity price in each step."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.time_axis import HOURS_PER_DAY, TimeAxis
from hybrid_mdao.data.units import split_unit
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.readers.markets.export import Export
from hybrid_mdao.readers.series.align import matching_steps, require_a_year, whole_years
from hybrid_mdao.readers.series.clock import Clock
from hybrid_mdao.readers.series.columns import meaning_of
from hybrid_mdao.readers.series.price_values import HIGHEST_USUAL_PRICE, price_scale, price_values
from hybrid_mdao.readers.series.stamps import has_dates
from hybrid_mdao.readers.value_series import (
    DatedSeries,
    daily_on_axis,
    dated_on_axis,
    joined,
    mean_of_parts,
    numeric_columns,
    read_dated,
    read_exports,
)
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.market import Market
from hybrid_mdao.schema.value_series import DailyPrices, DailyValues, Series, ValueFile

PRICE_WORDS = re.compile(r"price|preis|prix|precio|prezzo|prijs|pris|lmp|lbmp|rrp|tariff|/[km]wh")
Prices = float | DailyValues[Any] | DatedSeries
"""A price with its files read."""
# A price file covers the weather if it lacks no more than this share of its dates.
_MOST_UNMATCHED = 0.05


def load_prices(market: Market | dict[str, Any], weather: Weather) -> np.ndarray:
    """The price [currency/MWh] in each step of the weather, from the keys of a case's `market`.

    If a price file gives each year of operation its own prices, there is a row for each of its years.
    """
    market = checked(Market, market, "market")
    return market_prices(market, None if market.price is None else read_prices(market.price), weather)


def read_prices(price: Series) -> Prices:
    if not isinstance(price, ValueFile):
        return price
    exports = read_exports(price)
    if len(exports) == 1 and not has_dates(exports[0].table):
        return _daily_table(exports[0], price)
    series = read_price_series(exports, price)
    assume(f"Prices are '{series.column}' of {series.name}, read in {series.unit}; zone {series.clock.zone}.")
    return replace(series, values=price.scale * series.values)


def read_price_series(exports: list[Export], file: ValueFile, keep_gaps: bool = False) -> DatedSeries:
    return joined(
        [read_dated(export, file, partial(_read_column, file.column), keep_gaps) for export in exports]
    )


def has_several_years(price: Prices | None) -> bool:
    return isinstance(price, DatedSeries) and len(whole_years(price.axis, price.name, quiet=True)) > 1


def market_prices(market: Market, price: Prices | None, weather: Weather) -> np.ndarray:
    """`price` is market.price with its files read."""
    if market.price_years and not has_several_years(price):
        raise InputError("market.price_years is for a price file of several years. Remove it.")
    if price is None:
        return _from_the_weather(market, weather)
    if weather.price is not None:
        assume("market.price is used in place of the weather file's price column.")
    if not market.trades:
        warn("market.price has no effect: the site neither exports nor imports.")
    if isinstance(price, DatedSeries) and has_several_years(price):
        years = whole_years(price.axis, price.name, quiet=True)
        covers = (
            matching_steps(price.axis, weather.axis, blend=False)[1] < _MOST_UNMATCHED * weather.axis.hours
        )
        if market.price_years == "operating" or not (covers or market.price_years):
            return _by_operating_year(price, weather.axis)
        if len(years) > weather.n_years:
            used = {weather.axis.middle_year(steps) for steps in weather.year_slices}
            names = ", ".join(map(str, sorted(used) if covers else [price.axis.middle_year(years[-1])]))
            warn(
                f"{price.name} has {len(years)} years of prices, and only those of {names} are used, for the "
                "whole life. To give each year of operation its own, set market.price_years: operating."
            )
    return prices_on_axis(price, weather, "market.price")


def prices_on_axis(price: Prices, weather: Weather, key: str) -> np.ndarray:
    if isinstance(price, DatedSeries):
        return dated_on_axis(price, weather.axis)
    if isinstance(price, DailyValues):
        return daily_on_axis(price, weather, key)
    return np.full(weather.axis.size, price)


def _from_the_weather(market: Market, weather: Weather) -> np.ndarray:
    if not market.trades:
        return np.zeros(weather.axis.size)
    if weather.price is None:
        raise InputError(
            "There is no electricity price. Set market.price, or add a 'price' column to the weather file."
        )
    assume("Electricity prices are the weather file's price column.")
    return weather.price


def _by_operating_year(price: DatedSeries, axis: TimeAxis) -> np.ndarray:
    """Each year of prices, laid on the axis by date and time of day."""
    require_a_year(price.axis, price.name)
    years = whole_years(price.axis, price.name)
    first, last = (price.axis.middle_year(years[end]) for end in (0, -1))
    leap_days = any((steps.stop - steps.start) * price.axis.step > 365 * HOURS_PER_DAY for steps in years)
    assume(
        f"The prices of {first} to {last} in {price.name} are those of operating years 1 to {len(years)}, "
        f"and the prices of {last} hold after that. They are taken as money of year 1 and matched to the "
        f"other series by date{', with 29 February only where those have it' if leap_days else ''}."
    )
    rows = []
    for steps in years:
        parts = matching_steps(price.axis.part(steps), axis, blend=True)[0]
        rows.append(mean_of_parts(price.values[steps][parts]))
    return np.array(rows)


def _read_column(
    name: str | None, export: Export, clock: Clock, time_columns: tuple[str, ...]
) -> tuple[str, np.ndarray, str]:
    column = _price_column(export, time_columns, name)
    return column, *price_values(export.table, column, clock)


def _price_column(export: Export, time_columns: tuple[str, ...], name: str | None) -> str:
    table = export.table
    if name:
        return table.column(name.lower())
    numeric = numeric_columns(table, time_columns)
    exact = [name for name in numeric if (meaning := meaning_of(name)) and meaning.quantity == "price"]
    exact = [name for name in exact if split_unit(name)[0] == "price"] or exact
    exact = exact or [name for name in numeric if name == export.price]
    found = exact or [name for name in numeric if PRICE_WORDS.search(name)] or numeric
    if len(found) != 1:
        raise InputError(
            f"{table.source}: it is not clear which column holds the price "
            f"({', '.join(found or table.columns):.300}). "
            f"Name it beside the file, as in columns: {{'{[*found, 'its name'][0]}': price}}."
        )
    return found[0]


def _daily_table(export: Export, file: ValueFile) -> DailyPrices:
    table = export.table
    times = table.find("hour", "time", "time_of_day", "from", "start")
    if len(table.cells) > 24 * 12 or (times is None and len(table.columns) > 2):
        raise InputError(
            f"{table.source}: its prices have no dates. Add a column with times like 2012-01-31 13:00."
        )
    times = times or (table.columns[0] if len(table.columns) == 2 else None)
    ends = table.find("to", "end", "until") if times else None
    column = _price_column(export, (times or "", ends or ""), file.column)
    scale = price_scale(table, column)[0]
    prices = file.scale * scale * table.numbers_or_nan(column, HIGHEST_USUAL_PRICE / scale)
    table.require(np.isfinite(prices), column, "is not a number")
    table.report_unused(times, ends, expected=bool(file.column))
    labels = table.cells[times].tolist() if times else []
    if labels == [str(hour) for hour in range(1, 25)]:
        assume(f"{file.files[0].name}: hour 1 is the one from midnight.")
        labels = []
    table.require(~pd.Index(labels).duplicated(), times or column, "is given twice")
    if ends and labels:
        labels = [f"{start} - {end}" for start, end in zip(labels, table.cells[ends], strict=True)]
    try:
        by_time = dict(zip(labels, prices.tolist(), strict=True)) if labels else prices.tolist()
        return DailyPrices.model_validate({"time_of_day": by_time, "time_zone": file.time_zone})
    except ValidationError as error:
        raise InputError(
            f"{table.source}: {error.errors()[0]['msg'].removeprefix('Value error, ')}."
        ) from None
