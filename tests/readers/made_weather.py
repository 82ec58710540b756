"""Weather whose values and clock are known, because they are made here."""

from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

from hybrid_mdao.readers.series.record import open_source, read_record
from hybrid_mdao.readers.weather_files import load_weather
from hybrid_mdao.schema.site import WeatherFile, WeatherSite

PLACE = {"latitude": 50.0, "longitude": 10.0}


def made_year(start="2021-01-01", days=365, minutes=60, latitude=50.0, longitude=10.0, seed=0):
    """Instant values on a UTC index."""
    times = pd.date_range(start, periods=days * 1440 // minutes, freq=f"{minutes}min", tz="UTC", name="time")
    zenith = pvlib.solarposition.ephemeris(times, latitude, longitude)["zenith"].to_numpy()
    random = np.random.default_rng(seed)
    series = {
        "wind_speed_100m": (8.5 + 0.2 * seed) * random.weibull(2.2, len(times)),
        "ghi": 850 * np.maximum(np.cos(np.radians(zenith)), 0),
        "air_temperature": random.normal(10, 4, len(times)),
    }
    return pd.DataFrame(series, index=times).round(2)


def save(frame, name="weather.csv", **options):
    frame.to_csv(name, **options)
    return Path(name)


def load(*files, longest_step=1.0, site=PLACE, **keys):
    """Files or DataFrames, each with `keys` unless it is a block of its own."""
    keys = {"irradiance_timing": "instant", **keys}
    blocks = [file if isinstance(file, dict) else {"file": file, **keys} for file in files]
    return load_weather(WeatherSite(**site, weather=blocks), longest_step)


def record(path, **keys):
    """A file of any length, at the place that it states."""
    file = WeatherFile(file=path, **keys)
    source = open_source(file, None, None)
    place = None if None in (source.latitude, source.longitude) else (source.latitude, source.longitude)
    return read_record(source, file, place, source.standard_offset)
