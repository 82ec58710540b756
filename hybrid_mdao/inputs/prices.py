"""The electricity price in each step."""

import numpy as np

from hybrid_mdao.errors import InputError
from hybrid_mdao.inputs.schema.plant import Market
from hybrid_mdao.inputs.weather import Weather
from hybrid_mdao.notes import assume


def load_prices(market: Market, weather: Weather) -> np.ndarray:
    """Price [currency/MWh] on the weather's time axis."""
    if market.price is not None:
        return np.full(weather.axis.size, market.price)
    if weather.price is None:
        raise InputError(
            "There is no electricity price. Set market.price, or add a 'price' column to the weather file."
        )
    assume("Electricity prices are the weather file's price column.")
    return weather.price
