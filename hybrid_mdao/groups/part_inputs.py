"""The data that components take as options, from a case's keys, for a model that is wired by hand."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hybrid_mdao.data.wake_table import WakeTable
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.data.wind_rose import WindRose
from hybrid_mdao.disciplines.generators import Generator
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.operation.trading import Trading
from hybrid_mdao.disciplines.operation.trading_checks import check_trading
from hybrid_mdao.readers.boundary import load_site_area
from hybrid_mdao.readers.plant_series import load_other_series
from hybrid_mdao.readers.prices import load_prices
from hybrid_mdao.readers.wake_table import read_wake_table
from hybrid_mdao.readers.wind_rose_files import read_wind_rose
from hybrid_mdao.schema.boundary import BoundedSite
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.finance import Finance
from hybrid_mdao.schema.generators import Load
from hybrid_mdao.schema.market import Market


def load_region(site: Mapping[str, Any]) -> Region:
    """Create the buildable area from the keys `boundary` and `exclusions` of a case's site."""
    return Region(load_site_area(checked(BoundedSite, site, "site")))


def load_wind_rose(
    file: str | Path,
    top_speed: float = 25.0,
    direction_step: float | None = None,
    speed_step: float | None = None,
) -> WindRose:
    """Read a wind rose.

    Sectors and distributions are cut into bins of these steps, up to `top_speed` [m/s].
    """
    return read_wind_rose(Path(file), top_speed, direction_step, speed_step)


def load_wake_table(file: str | Path | None = None) -> WakeTable:
    """Read a table of wake losses for WakeSurrogate; by default the bundled one."""
    return read_wake_table(Path(file) if file else None)


def load_trading(
    weather: Weather,
    market: Mapping[str, Any],
    generators: Sequence[str] = ("wind", "solar"),
    loads: Mapping[str, Any] | None = None,
    finance: Mapping[str, Any] | None = None,
    price: np.ndarray | None = None,
) -> Trading:
    """Create the option `trading` of Dispatch, PlannedFlows and LongTermOperation from blocks of a case.

    Args:
        weather: One year of it.
        generators: Each name gives those components the inputs `<name>_power` or `lifetime_<name>_power`.
        price: In each step [currency/MWh]; by default as `market` says.
    """
    keys = checked(Market, market, "market")
    on_site = {name: checked(Load, load, f"loads.{name}") for name, load in (loads or {}).items()}
    trading = Trading(
        weather,
        load_prices(keys, weather) if price is None else price,
        keys,
        [Generator(name, name) for name in generators],
        on_site,
        load_other_series(keys, {}, on_site, weather),
        checked(Finance, finance or {}, "finance"),
    )
    check_trading(trading)
    return trading
