"""Every time series of a plant with dispatch and finance, on one time axis."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.limits import MAX_YEARS, require_at_most
from hybrid_mdao.data.time_axis import HOUR, HOURS_PER_YEAR, TimeAxis
from hybrid_mdao.data.weather import Location, Weather
from hybrid_mdao.data.zones import fixed_zone, offset_name
from hybrid_mdao.readers.power_series import Powers, powers_on_axis, read_powers
from hybrid_mdao.readers.prices import Prices, has_several_years, market_prices, prices_on_axis, read_prices
from hybrid_mdao.readers.series.align import require_a_year, whole_years
from hybrid_mdao.readers.value_series import DatedSeries
from hybrid_mdao.readers.weather_files import load_weather
from hybrid_mdao.schema.generators import Load, SeriesGenerator
from hybrid_mdao.schema.market import Market
from hybrid_mdao.schema.site import WeatherSite
from hybrid_mdao.schema.sizing import PlantCase
from hybrid_mdao.schema.value_series import Series

_UNDATED_YEAR = "2023"
_HIGHEST_PROFILE = 2.0


@dataclass(frozen=True, eq=False)
class PlantSeries:
    """Args:
    weather: It holds only the time axis if the case has no weather files.
    price: In each step [currency/MWh], with a row for each year of operation if those differ.
    series: The other series by their dotted key in the case, such as `loads.campus.demand`.
    """

    weather: Weather
    price: np.ndarray
    series: dict[str, np.ndarray]

    def years(self) -> list["PlantSeries"]:
        return [
            PlantSeries(year, self.price[..., steps], {key: data[steps] for key, data in self.series.items()})
            for year, steps in zip(self.weather.years(), self.weather.year_slices, strict=True)
        ]


def load_plant_series(case: PlantCase) -> PlantSeries:
    """The time axis comes from the weather, else from the first series, else it is one year of hours."""
    powers, prices = _read_all(case.market, case.generators, case.loads)
    price = None if case.market.price is None else read_prices(case.market.price)
    weather = load_weather(case.site) if case.site.weather else _calendar(case.site, powers, price)
    market = case.market
    if not (case.site.weather or market.price_years) and weather.n_years == 1 and has_several_years(price):
        market = market.model_copy(update={"price_years": "operating"})
    return PlantSeries(weather, market_prices(market, price, weather), _on_axis(powers, prices, weather))


def load_other_series(
    market: Market, generators: Mapping[str, SeriesGenerator], loads: Mapping[str, Load], weather: Weather
) -> dict[str, np.ndarray]:
    """`PlantSeries.series`, for a Group that is given its weather and price."""
    return _on_axis(*_read_all(market, generators, loads), weather)


def _read_all(
    market: Market, generators: Mapping[str, SeriesGenerator], loads: Mapping[str, Load]
) -> tuple[dict[str, Powers], dict[str, Prices]]:
    powers: dict[str, Series | str | None] = {}
    for name, generator in generators.items():
        powers |= {
            f"generators.{name}.output": generator.output,
            f"generators.{name}.profile": generator.profile,
        }
    powers |= {f"loads.{name}.demand": load.demand for name, load in loads.items()}
    powers["market.delivery.demand"] = market.delivery.demand if market.delivery else None
    prices: dict[str, Series | str | None] = {"market.import_fee": market.import_fee}
    if market.forecast:
        powers["market.forecast.generation"] = market.forecast.generation
        prices["market.forecast.price"] = market.forecast.price
    return (
        {key: read_powers(given, key) for key, given in powers.items() if not isinstance(given, str | None)},
        {key: read_prices(given) for key, given in prices.items() if not isinstance(given, str | None)},
    )


def _on_axis(powers: dict[str, Powers], prices: dict[str, Prices], weather: Weather) -> dict[str, np.ndarray]:
    series = {key: powers_on_axis(given, weather, key) for key, given in powers.items()}
    for key, values in series.items():
        if key.endswith(".profile") and values.max() > _HIGHEST_PROFILE:
            raise InputError(
                f"{key} reaches {values.max():.6g}, but a profile is MW per MW of rating. If it is in kW per "
                "MW, add scale: 0.001; if in percent, scale: 0.01; if in MW, name it `output`."
            )
    return series | {key: prices_on_axis(given, weather, key) for key, given in prices.items()}


def _calendar(site: WeatherSite, powers: dict[str, Powers], price: Prices | None) -> Weather:
    """Weather that has only a time axis."""
    place = Location(site.latitude or 0.0, site.longitude or 0.0, site.altitude or 0.0)
    offset = site.utc_offset if site.utc_offset is not None or site.longitude is not None else 0.0
    dated = [given for given in (*powers.values(), price) if isinstance(given, DatedSeries)]
    if not dated:
        zone = fixed_zone(
            Weather(TimeAxis(pd.DatetimeIndex([]), 1.0), place, utc_offset=offset).standard_offset
        )
        stamps = pd.date_range(_UNDATED_YEAR, periods=HOURS_PER_YEAR, freq=HOUR, tz=zone)
        return Weather(TimeAxis(stamps, 1.0), place, utc_offset=offset)
    first = min(dated, key=lambda series: series.axis.step > 1)
    require_a_year(first.axis, first.name)
    years = whole_years(first.axis, first.name, quiet=first is price)
    if not years:
        raise InputError(f"{first.name}: the files do not join up to a whole year. Give the missing dates.")
    require_at_most(len(years), MAX_YEARS, "years", first.name, "Give fewer.")
    if first is price:  # Its years are those of operation; the axis is one of them, of 365 days if possible.
        years = [min(years, key=lambda steps: steps.stop - steps.start)]
    axis = first.axis.part(np.concatenate([np.arange(steps.start, steps.stop) for steps in years]))
    for finer in dated:
        if finer.axis.step < axis.step:
            assume(
                f"The time step is that of {first.name}, so {finer.name} is averaged over {axis.step:g} h."
            )
    if site.utc_offset is None and site.longitude is None:
        assume(f"With no site.utc_offset, days and months are counted in {offset_name(0.0)}.")
    sizes = tuple(steps.stop - steps.start for steps in years)
    return Weather(axis, place, utc_offset=offset, year_sizes=sizes if len(sizes) > 1 else ())
