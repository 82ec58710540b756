"""Reading a site's weather files into one Weather."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.limits import MAX_ROWS, MAX_YEARS, require_at_most
from hybrid_mdao.data.time_axis import HOUR, HOURS_PER_YEAR, TimeAxis
from hybrid_mdao.data.weather import Location, Weather
from hybrid_mdao.readers.series.align import matching_steps, note_unmatched, require_a_year, whole_years
from hybrid_mdao.readers.series.clock import GapError
from hybrid_mdao.readers.series.place import site_altitude, site_position, standard_offset
from hybrid_mdao.readers.series.quantities import LIGHT, Key
from hybrid_mdao.readers.series.record import Record, open_source, read_record
from hybrid_mdao.readers.series.source import Source
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.site import WeatherSite

_NEAR_GROUND = 10.0
# Of the International Standard Atmosphere [K/m, m].
_LAPSE_RATE, _SCALE_HEIGHT = 0.0065, 8434.0


def load_weather(site: WeatherSite | dict[str, Any], longest_step: float = 1.0) -> Weather:
    """The site's weather, for one or more whole years, on the axis of the file that has the irradiance.

    Args:
        site: The `site` block of a case, or a dict of its keys.
        longest_step: The longest step that the study can use [h], up to 3.
    """
    site = checked(WeatherSite, site, "site")
    sources = [open_source(file, site.latitude, site.longitude) for file in site.weather]
    return weather_of(site, sources, longest_step)


def weather_of(site: WeatherSite, sources: list[Source], longest_step: float) -> Weather:
    place, offset = site_position(site, sources), standard_offset(site, sources)
    if place is None:
        raise InputError("The weather does not say where it is from. Set site.latitude and site.longitude.")
    files = zip(sources, site.weather, strict=True)
    records = _joined_in_time([read_record(source, file, place, offset) for source, file in files])
    for record in records:
        if record.axis.step > longest_step:
            raise InputError(
                f"{record.source}: its steps are {record.axis.step:g} h, and this study needs "
                f"{longest_step:g} h or less. Give finer data."
            )
        require_a_year(record.axis, record.source)
    main = next((record for record in records if ("ghi", 0) in record.series), records[0])
    years = whole_years(main.axis, main.name)
    if not years:
        raise InputError(f"{main.source}: the files do not join up to a whole year. Give the missing dates.")
    require_at_most(len(years), MAX_YEARS, "years", "site.weather", "Give fewer.")
    kept = np.concatenate([np.arange(year.start, year.stop) for year in years])
    axis = main.axis.part(kept)
    aligned = {
        record: {key: values[kept] for key, values in record.series.items()}
        if record is main or _shares_rows(record, main)
        else _on_axis(record, axis, main.typical)
        for record in records
    }
    series, ground_wind = _merged(aligned, main)
    altitude = site_altitude(site, sources, _by_height(series, "pressure"))
    air = air_fields(_by_height(series, "air_temperature"), _by_height(series, "pressure"), altitude)
    if offset is None and (file_offset := axis.stamps[0].utcoffset()):
        offset = file_offset / HOUR
    if ("ghi", 0) not in series and any((name, 0) in series for name in LIGHT):
        warn("The weather has DNI or DHI but no GHI, so it cannot be used for PV. Add a GHI column.")
    return Weather(
        axis,
        Location(*place, altitude),
        wind_speed=_by_height(series, "wind_speed"),
        wind_direction=_by_height(series, "wind_direction"),
        ghi=series.get(("ghi", 0)),
        dni=series.get(("dni", 0)),
        dhi=series.get(("dhi", 0)),
        sun_offset=main.sun_offset,
        price=series.get(("price", 0)),
        ground_wind_speed=ground_wind,
        utc_offset=offset,
        year_sizes=tuple(year.stop - year.start for year in years),
        files=[findings for record in records for findings in record.findings],
        **air,
    )


def air_fields(
    temperatures: dict[float, np.ndarray], pressures: dict[float, np.ndarray], altitude: float
) -> dict[str, Any]:
    """A Weather's temperature and pressure, at the ground and aloft, from series by height."""
    pressures = _believable(dict(pressures), altitude)
    return {
        "air_temperature": _at_ground(temperatures, "air_temperature"),
        "pressure": _at_ground(pressures, "pressure"),
        "temperature_aloft": {height: t for height, t in temperatures.items() if height > _NEAR_GROUND},
        "pressure_aloft": {height: p for height, p in pressures.items() if height > _NEAR_GROUND},
    }


def _joined_in_time(records: list[Record]) -> list[Record]:
    """Files with the same quantities follow one another."""
    kinds: dict[frozenset[Key], list[Record]] = {}
    for record in records:
        kinds.setdefault(frozenset(record.series), []).append(record)
    return [_in_sequence(sorted(kind, key=lambda record: record.axis.stamps[0])) for kind in kinds.values()]


def _in_sequence(records: list[Record]) -> Record:
    first = records[0]
    for earlier, later in pairwise(records):
        pair = f"{earlier.source} and {later.name} hold the same quantities"
        if later.axis.stamps[0] <= earlier.axis.stamps[-1]:
            raise InputError(f"{pair} for the same dates. Remove one, or cut the overlap.")
        if (later.axis.step, later.axis.lead, later.sun_offset) != (
            first.axis.step,
            first.axis.lead,
            first.sun_offset,
        ):
            raise InputError(f"{pair} with different steps or irradiance_timing. Make them alike.")
        missing = (later.axis.stamps[0] - earlier.axis.stamps[-1]) / HOUR - first.axis.step
        if missing and min(earlier.axis.hours, later.axis.hours) < HOURS_PER_YEAR:
            raise GapError(
                f"{pair}, with nothing between {earlier.axis.stamps[-1]} and {later.axis.stamps[0]}. "
                "Give the missing dates."
            )
    require_at_most(sum(r.axis.size for r in records), MAX_ROWS, "steps", "site.weather", "Give fewer years.")
    stamps = first.axis.stamps.append([r.axis.stamps.tz_convert(first.axis.stamps.tz) for r in records[1:]])
    return replace(
        first,
        axis=replace(first.axis, stamps=stamps),
        series={key: np.concatenate([record.series[key] for record in records]) for key in first.series},
        findings=[findings for record in records for findings in record.findings],
    )


def _shares_rows(record: Record, main: Record) -> bool:
    return record.timing is None and record.axis.has_stamps_of(main.axis)


def _on_axis(record: Record, axis: TimeAxis, onto_typical: bool) -> dict[Key, np.ndarray]:
    steps, unmatched = matching_steps(record.axis, axis, blend=False)
    note_unmatched(record.name, record.axis, axis, unmatched, record.typical or onto_typical)
    if record.axis.step != axis.step:
        how = "averaged over" if record.axis.step < axis.step else "held through"
        assume(f"{record.name}: its values are {how} steps of {60 * axis.step:g} minutes.")
    series = {key: values[steps].mean(axis=1) for key, values in record.series.items()}
    for key in series:
        if key[0] == "wind_direction" and steps.shape[1] > 1:
            heading = np.exp(1j * np.radians(record.series[key]))[steps].mean(axis=1)
            series[key] = np.degrees(np.angle(heading)) % 360
    return series


def _merged(
    aligned: dict[Record, dict[Key, np.ndarray]], main: Record
) -> tuple[dict[Key, np.ndarray], dict[float, np.ndarray]]:
    """All series, and apart from them a solar file's wind near the ground, which would falsify the shear."""
    highest = {record: max(_by_height(found, "wind_speed"), default=0) for record, found in aligned.items()}
    series: dict[Key, np.ndarray] = {}
    origin: dict[Key, Record] = {}
    ground_wind: dict[float, np.ndarray] = {}
    for record in sorted(aligned, key=lambda record: record is not main):
        found = aligned[record]
        if highest[record] <= _NEAR_GROUND < max(highest.values()):
            ground_wind |= _by_height(found, "wind_speed")
            found = {key: values for key, values in found.items() if not key[0].startswith("wind")}
        for key, values in found.items():
            if (
                key in series
                and (key[0] in ("ghi", "price") or key[1] > _NEAR_GROUND)
                and key[0] != "pressure"
            ):
                raise InputError(
                    f"{origin[key].source} and {record.name} both give {key[0]}. Leave it out of one with "
                    "columns: {its name: ignore}; or, if they are different years, "
                    "give both the same columns."
                )
            if key in series:
                assume(f"{key[0]} comes from {origin[key].name}, not from {Path(record.source).name}.")
            else:
                series[key], origin[key] = values, record
    return series, ground_wind


def _by_height(series: dict[Key, np.ndarray], quantity: str) -> dict[float, np.ndarray]:
    return {key[1]: series[key] for key in sorted(series) if key[0] == quantity}


def _believable(pressures: dict[float, np.ndarray], altitude: float) -> dict[float, np.ndarray]:
    """The pressures that suit the altitude. Files often give that at sea level."""
    from pvlib.atmosphere import alt2pres

    for height, values in list(pressures.items()):
        if abs(values.mean() / alt2pres(altitude + height) - 1) > 0.05:
            warn(
                f"A mean pressure of {values.mean() / 100:.0f} hPa is not believable "
                f"{altitude + height:.0f} m "
                "above sea level, and is not used. Check site.altitude."
            )
            del pressures[height]
    return pressures


def _at_ground(by_height: dict[float, np.ndarray], quantity: str) -> np.ndarray | None:
    if not by_height:
        return None
    height, values = next(iter(by_height.items()))
    if height <= _NEAR_GROUND:
        return values
    assume(f"The {quantity} at the ground is made from that at {height:g} m by the standard atmosphere.")
    return (
        values * np.exp(height / _SCALE_HEIGHT) if quantity == "pressure" else values + _LAPSE_RATE * height
    )
