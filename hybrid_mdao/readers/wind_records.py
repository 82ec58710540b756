"""The wind from which a rose is made: whole years of weather, or the rows that a mast or a lidar has."""

import calendar
from contextlib import suppress

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.time_axis import HOURS_PER_DAY, TimeAxis
from hybrid_mdao.data.weather import Location, Weather
from hybrid_mdao.readers.series.clock import GapError, shown
from hybrid_mdao.readers.series.columns import is_from_mast
from hybrid_mdao.readers.series.place import site_altitude, site_position, standard_offset
from hybrid_mdao.readers.series.record import Record, open_source, read_record
from hybrid_mdao.readers.series.source import Source
from hybrid_mdao.readers.weather_files import air_fields, weather_of
from hybrid_mdao.schema.site import WeatherSite

_LONGEST_STEP = 3.0
# Fewer hours than this cannot stand for their month.
_FEWEST_HOURS = 3 * HOURS_PER_DAY
_GOOD_COVERAGE = 0.9


def load_wind_record(site: WeatherSite) -> Weather:
    """From a mast, or from files with long gaps, the steps do not follow one another and have weights."""
    sources = [open_source(file, site.latitude, site.longitude) for file in site.weather]
    if not any(is_from_mast(source.table) for source in sources):
        with suppress(GapError):
            return weather_of(site, sources, _LONGEST_STEP)
    return _measured(site, sources)


def _measured(site: WeatherSite, sources: list[Source]) -> Weather:
    place, offset = site_position(site, sources), standard_offset(site, sources)
    files = zip(sources, site.weather, strict=True)
    records = [read_record(source, file, place, offset, keep_gaps=True) for source, file in files]
    step, name = records[0].axis.step, records[0].name
    series = _side_by_side(records)
    speeds, directions = (series.get(quantity) for quantity in ("wind_speed", "wind_direction"))
    if speeds is None or directions is None:
        raise InputError(f"{name}: a layout needs both wind speed and wind direction. Add columns for them.")
    speeds = _well_covered(speeds, name)
    kept = (speeds.notna().all(axis=1) & directions.notna().any(axis=1)).to_numpy()
    if directions[kept].isna().any(axis=None):
        assume(f"{name}: where a vane has no value, the nearest one that has stands in.")
    kept, weights = _equal_months(series.index, kept, step, name)

    def filled(quantity: str) -> dict[float, np.ndarray]:
        found = series.get(quantity, pd.DataFrame(index=series.index))
        if found[kept].isna().any(axis=None):
            warn(f"{name}: gaps in {quantity} are filled by interpolation, for the air density.")
        return {
            level: found[level].interpolate("time", limit_direction="both").to_numpy()[kept]
            for level in found
        }

    temperatures, pressures = filled("air_temperature"), filled("pressure")
    altitude = site_altitude(site, sources, pressures)
    return Weather(
        TimeAxis(series.index[kept], step),
        Location(*(place or (0.0, 0.0)), altitude),
        wind_speed={level: speeds[level].to_numpy()[kept] for level in speeds},
        wind_direction={level: _nearest_vane(directions, level)[kept] for level in directions},
        step_weights=weights,
        files=[findings for record in records for findings in record.findings],
        **air_fields(temperatures, pressures, altitude),
    )


def _side_by_side(records: list[Record]) -> pd.DataFrame:
    """A column for each quantity and height, and a row for each step from the first to the last."""
    first = records[0]
    parts: dict[tuple[str, float], list[pd.Series]] = {}
    for record in records:
        if record.axis.step != first.axis.step:
            raise InputError(f"{first.source} and {record.name} have different time steps. Make them alike.")
        for key, values in record.series.items():
            starts = record.axis.starts.tz_convert(first.axis.stamps.tz)
            parts.setdefault(key, []).append(pd.Series(values, starts))
    columns = {key: pd.concat(pieces) for key, pieces in parts.items()}
    for (quantity, _), column in columns.items():
        if column.index.has_duplicates:
            twice = shown(column.index[column.index.duplicated()][0])
            raise InputError(
                f"Two weather files give {quantity} for {twice}. Remove one, or cut the overlap."
            )
    return pd.DataFrame(columns).sort_index().sort_index(axis=1)


def _well_covered(speeds: pd.DataFrame, name: str) -> pd.DataFrame:
    """A row needs every height, so a lower anemometer that often fails would cost many of the top one's."""
    top = max(speeds)
    shares = speeds[speeds[top].notna()].notna().mean()
    for level, share in shares[shares < _GOOD_COVERAGE].items():
        warn(
            f"{name}: the speed at {level:g} m has only {share:.0%} of the rows of that at {top:g} m, and "
            "is not used."
        )
    return speeds.loc[:, shares >= _GOOD_COVERAGE]


def _nearest_vane(directions: pd.DataFrame, height: float) -> np.ndarray:
    levels = sorted(directions, key=lambda level: abs(level - height))
    return directions[levels].bfill(axis=1).iloc[:, 0].to_numpy()


def _equal_months(
    times: pd.DatetimeIndex, exists: np.ndarray, step: float, name: str
) -> tuple[np.ndarray, np.ndarray]:
    """The steps to use, and weights by which each calendar month counts the same."""
    month = times.month.to_numpy() - 1
    counts = np.bincount(month[exists], minlength=12)
    enough = counts * step >= _FEWEST_HOURS
    if not enough.any():
        raise InputError(
            f"{name}: no month has {_FEWEST_HOURS} hours with both wind speed and direction. Give a longer "
            "record."
        )
    kept = exists & enough[month]
    coverage = kept.sum() / ((times[-1] - times[0]) / pd.Timedelta(hours=step) + 1)
    (assume if coverage >= _GOOD_COVERAGE else warn)(
        f"{name}: the wind rose is made from {kept.sum():,} rows, a coverage of {coverage:.1%} from "
        f"{shown(times[0])} to {shown(times[-1])}. Each calendar month has the same weight."
    )
    if not enough.all():
        lacking = ", ".join(calendar.month_abbr[int(n) + 1] for n in np.flatnonzero(~enough))
        warn(
            f"{name}: it has little or no data for {lacking}, so the energy stands for the other "
            f"{enough.sum()} months only. Give a whole year, as the wind changes with the seasons."
        )
    return kept, 1 / (enough.sum() * counts[month[kept]])
