"""What a data file holds, for `hybrid-mdao check`."""

from pathlib import Path
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import collect_notes, warn
from hybrid_mdao.data.time_axis import HOURS_PER_DAY, HOURS_PER_YEAR, TimeAxis
from hybrid_mdao.readers.boundary import load_ground
from hybrid_mdao.readers.boundary_files import is_map_file
from hybrid_mdao.readers.case_file import set_key
from hybrid_mdao.readers.prices import PRICE_WORDS, read_price_series
from hybrid_mdao.readers.series.columns import meaning_of
from hybrid_mdao.readers.series.formats import PLAIN, Source
from hybrid_mdao.readers.series.place import site_position, standard_offset
from hybrid_mdao.readers.series.record import open_source, read_record
from hybrid_mdao.readers.series.stamps import has_dates
from hybrid_mdao.readers.tables import Table
from hybrid_mdao.readers.wind_file_check import describe_wind_file, is_wind_file
from hybrid_mdao.schema.boundary import BoundedSite
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.series import SeriesFile
from hybrid_mdao.schema.site import WeatherFile, WeatherSite


def is_case_file(path: Path) -> bool:
    """A name that is no file is taken for an example."""
    if is_wind_file(path):
        return False
    return path.suffix.lower() in (".yaml", ".yml") or not (path.is_file() or path.suffix)


def describe_data_file(path: Path, settings: dict[str, Any]) -> dict[str, Any]:
    """What was read and assumed. `settings` are keys of the site, or those given beside a file."""
    keys: dict[str, Any] = {}
    for key, value in settings.items():
        set_key(keys, key.removeprefix("site."), value, str(path))
    with collect_notes() as notes:
        findings = _describe(path, keys)
    return {"file": str(path), **findings, **vars(notes)}


def _describe(path: Path, keys: dict[str, Any]) -> dict[str, Any]:
    if is_wind_file(path):
        return describe_wind_file(path, keys)
    if "coordinates" in keys or is_map_file(path):
        site = checked(BoundedSite, {"boundary": {**keys, "file": path}}, str(path))
        return {"format": "outline", **load_ground(site).describe()}
    of_site = {key: value for key, value in keys.items() if key in WeatherSite.model_fields}
    of_file = {"file": path} | {key: value for key, value in keys.items() if key not in of_site}
    file = checked(WeatherFile, of_file, str(path))
    weather_site = checked(WeatherSite, {**of_site, "weather": [file]}, str(path))
    source = open_source(file, weather_site.latitude, weather_site.longitude)
    table = source.table
    if source.format == PLAIN and not has_dates(table):
        if keys:
            raise InputError(
                f"{path}: this table has no dates, so {next(iter(keys))} does not apply. Leave it out."
            )
        return {"format": PLAIN, "rows": len(table.cells), "columns": _column_ranges(table)}
    quantities = {meaning.quantity for meaning in map(meaning_of, table.columns) if meaning}
    if quantities <= {"price"} and any(map(PRICE_WORDS.search, table.columns)):
        return _prices(table, checked(SeriesFile, {**keys, "file": path}, str(path)))
    return _weather(source, weather_site)


def _weather(source: Source, site: WeatherSite) -> dict[str, Any]:
    place = site_position(site, [source])
    record = read_record(source, site.weather[0], place, standard_offset(site, [source]))
    _warn_if_short(record.axis)
    latitude, longitude = place or (None, None)
    altitude = source.altitude if site.altitude is None else site.altitude
    return {**record.findings[0], "latitude": latitude, "longitude": longitude, "altitude": altitude}


def _prices(table: Table, file: SeriesFile) -> dict[str, Any]:
    prices = read_price_series(table, file)
    _warn_if_short(prices.axis)
    values = prices.values
    return {
        "format": "prices",
        "rows": len(table.cells),
        "time_zone": prices.clock.zone,
        "from": str(prices.axis.stamps[0]),
        "to": str(prices.axis.stamps[-1]),
        "step [h]": prices.axis.step,
        "columns": {
            prices.column: f"price, read in {prices.unit}: {values.min():.6g} to {values.max():.6g} per MWh, "
            f"mean {values.mean():.6g}"
        },
    }


def _warn_if_short(axis: TimeAxis) -> None:
    if axis.hours < HOURS_PER_YEAR:
        warn(f"The file covers {axis.hours / HOURS_PER_DAY:.4g} days, and a study needs a whole year.")


def _column_ranges(table: Table) -> dict[str, str]:
    ranges = {}
    for name in table.columns:
        values = table.numbers_or_nan(name)
        numbers = values[np.isfinite(values)]
        ranges[name] = "text"
        if numbers.size:
            others = (
                f"; {len(values) - numbers.size} cells are not numbers" if numbers.size < len(values) else ""
            )
            ranges[name] = f"{numbers.min():g} to {numbers.max():g}, mean {numbers.mean():.6g}{others}"
    return ranges
