"""What a data file holds, for `hybrid-mdao check`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import collect_notes, warn
from hybrid_mdao.data.time_axis import HOURS_PER_DAY, HOURS_PER_YEAR, TimeAxis
from hybrid_mdao.readers.boundary import load_site_area
from hybrid_mdao.readers.case_file import set_key
from hybrid_mdao.readers.maps.files import coordinates_of, is_map_file, names_of, read_features
from hybrid_mdao.readers.markets.catalog import market_export
from hybrid_mdao.readers.prices import PRICE_WORDS, read_price_series
from hybrid_mdao.readers.series.clock import GapError
from hybrid_mdao.readers.series.columns import meaning_of
from hybrid_mdao.readers.series.era5 import is_netcdf
from hybrid_mdao.readers.series.formats import recognise
from hybrid_mdao.readers.series.place import site_position, standard_offset
from hybrid_mdao.readers.series.record import open_source, read_record
from hybrid_mdao.readers.series.source import PLAIN, Source
from hybrid_mdao.readers.series.stamps import has_dates
from hybrid_mdao.readers.series.values import summary
from hybrid_mdao.readers.sheets import parse_sheets
from hybrid_mdao.readers.tables import Table
from hybrid_mdao.readers.text import read_bytes
from hybrid_mdao.readers.value_series import read_exports
from hybrid_mdao.readers.wind_file_check import describe_wind_file, is_wind_file
from hybrid_mdao.schema.boundary import BoundedSite
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.site import WeatherFile, WeatherSite
from hybrid_mdao.schema.value_series import ValueFile

Findings = TypeVar("Findings")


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
    if keys.keys() & {"coordinates", "crs"} or is_map_file(path):
        return _map(path, keys)
    if "column" in keys or _is_market_export(path, keys):
        return _prices(checked(ValueFile, {**keys, "file": path}, str(path)))
    of_site = {key: value for key, value in keys.items() if key in WeatherSite.model_fields}
    of_file = {"file": path} | {key: value for key, value in keys.items() if key not in of_site}
    file = checked(WeatherFile, of_file, str(path))
    weather_site = checked(WeatherSite, {**of_site, "weather": [file]}, str(path))
    source = open_source(file, weather_site.latitude, weather_site.longitude)
    table = source.table
    if source.format == PLAIN and not has_dates(table):
        if keys := {key: value for key, value in keys.items() if key not in ("sheet", "decimal", "select")}:
            raise InputError(
                f"{path}: this table has no dates, so {next(iter(keys))} does not apply. Leave it out."
            )
        return {"format": PLAIN, "rows": len(table.cells), "columns": _column_ranges(table)}
    quantities = {meaning.quantity for meaning in map(meaning_of, table.columns) if meaning}
    if quantities <= {"price"} and any(map(PRICE_WORDS.search, table.columns)):
        return _prices(checked(ValueFile, {**keys, "file": path}, str(path)))
    return _weather(source, weather_site)


def _map(path: Path, keys: dict[str, Any]) -> dict[str, Any]:
    site = checked(BoundedSite, {"boundary": {**keys, "file": path}}, str(path))
    features = read_features(path, site.boundary.select)
    names = {"features": len(features), "names": names_of(features)}
    if all(shapely.get_dimensions(feature.geometry) == 0 for feature in features):
        return {"format": "points", "points": len(coordinates_of(features)), **names}
    return {"format": "outline", **load_site_area(site).describe(), **names}


def _is_market_export(path: Path, keys: dict[str, Any]) -> bool:
    """By the first table in the file, before any key changes it."""
    data = read_bytes(path)
    if is_netcdf(data, path):
        return False
    source = recognise(parse_sheets(data, str(path), str(keys["sheet"]) if "sheet" in keys else None)[0])
    return market_export(source.table) is not None


def _despite_gaps(read: Callable[[bool], Findings]) -> Findings:
    """What a study would read; or, if it would refuse the gaps, what there is and a warning."""
    try:
        return read(False)
    except GapError as error:
        warn(f"{error} A wind rose can be made from the rows that exist; other uses need the gaps filled.")
        return read(True)


def _weather(source: Source, site: WeatherSite) -> dict[str, Any]:
    place = site_position(site, [source])
    record = _despite_gaps(
        partial(read_record, source, site.weather[0], place, standard_offset(site, [source]))
    )
    _warn_if_short(record.axis)
    latitude, longitude = place or (None, None)
    altitude = source.altitude if site.altitude is None else site.altitude
    return {**record.findings[0], "latitude": latitude, "longitude": longitude, "altitude": altitude}


def _prices(file: ValueFile) -> dict[str, Any]:
    exports = read_exports(file)
    prices = _despite_gaps(partial(read_price_series, exports, file))
    _warn_if_short(prices.axis)
    values = file.scale * prices.values
    coverage = np.isfinite(values).mean()
    return {
        "format": "prices" if exports[0].format == PLAIN else f"prices from {exports[0].format}",
        "rows": sum(len(export.table.cells) for export in exports),
        "time_zone": prices.clock.zone,
        "from": str(prices.axis.stamps[0]),
        "to": str(prices.axis.stamps[-1]),
        "step [h]": prices.axis.step,
        "columns": {prices.column: f"price, read in {prices.unit}: {summary(values, 'per MWh', coverage)}"},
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
