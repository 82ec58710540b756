"""Weather formats, known by their content. Each becomes a table and the facts that its header states."""

import io
import re
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.time_axis import HOURS_PER_YEAR
from hybrid_mdao.data.units import name_key
from hybrid_mdao.data.zones import standard_offset_of
from hybrid_mdao.readers.series import era5, masts, nasa_power, renewables_ninja
from hybrid_mdao.readers.series.clock import TYPICAL_YEAR
from hybrid_mdao.readers.series.source import PLAIN, Source
from hybrid_mdao.readers.series.stamps import Stamps
from hybrid_mdao.readers.sheet_rows import Sheet
from hybrid_mdao.readers.sheets import read_sheet
from hybrid_mdao.readers.tables import Table, table_of, table_under

_TMY2_HEADER = re.compile(r"\d{5} .*? (-?\d+) +([NS]) +(\d+) +(\d+) +([EW]) +(\d+) +(\d+) +(-?\d+)")
_SI = {"wind_speed": "m/s", "air_temperature": "degC", "ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2"}


def recognise(sheet: Sheet) -> Source:
    """The sheet as the first format that fits it."""
    for top, row in enumerate(sheet.rows[:10]):
        rest = replace(sheet, rows=sheet.rows[top:], lines=sheet.lines[top:])
        if row[0].lower() == "location" and any(r[0].lower() == "data periods" for r in rest.rows[:9]):
            return _epw(rest)
        if header := _TMY2_HEADER.fullmatch(" ".join(row)[:200]):
            return _tmy2(rest, header)
        if top >= 2 and _is_srw(sheet.rows[top : top + 3]):
            return _srw(sheet, top)
    source = nasa_power.recognise(sheet) or masts.recognise_toa5(sheet) or masts.recognise_windographer(sheet)
    return source or recognise_table(table_of(sheet))


def recognise_table(table: Table) -> Source:
    if source := renewables_ninja.recognise(table):
        return source
    facts = _facts(table.preamble)
    place: dict = {
        "latitude": _first(facts, "latitude", "latitude_decimal_degrees", "lat"),
        "longitude": _first(facts, "longitude", "longitude_decimal_degrees", "lon"),
        "altitude": _first(facts, "elevation", "elevation_m", "altitude", "elev"),
    }
    if "data_timezone" in facts:
        zones: dict = {"offset": facts["data_timezone"], "standard_offset": facts.get("site_timezone")}
        return Source("WIND Toolkit", table, **place, **zones, timing="instant", units=_SI)
    if "utc_offset_seconds" in facts:
        return _open_meteo(Source("Open-Meteo", table, **place, offset=facts["utc_offset_seconds"] / 3600))
    if "latitude_decimal_degrees" in facts:
        shift = facts.get("irradiance_time_offset_h")
        return _pvgis(Source("PVGIS", table, **place, offset=0, timing="instant", sun_shift=shift), facts)
    if source := _tmy3(table):
        return source
    if (offset := _first(facts, "time_zone", "tz")) is not None and table.find("year"):
        return Source(
            "NSRDB" if "local_time_zone" in facts else "SAM CSV",
            table,
            **place,
            offset=offset,
            standard_offset=facts.get("local_time_zone"),
            timing="instant" if table.find("minute") else "period_beginning",
            units=_SI | {"pressure": "mbar"},
            wind_height=2 if "local_time_zone" in facts else 10,
        )
    for name in ("latitude", "longitude"):
        if place[name] is None and (column := table.find(name)):
            place[name] = _number(table.cells[column].iloc[0])
            table.used.add(column)
    if table.find("valid_time") and any(map(table.find, ("ssrd", "u100", "u10", "t2m"))):
        return era5.source_of(table, place)
    if table.find("temp_air_1") and table.find("ws_1"):
        return Source("HyDesign", table, units=_SI | {"air_temperature": "K"})
    return Source(PLAIN, table, **place)


def _number(cell: str) -> float | None:
    match = re.fullmatch(r"([-+]?\d{1,9}(?:[.,]\d+)?)(?: deg\.?.*)?", cell.strip())
    return float(match[1].replace(",", ".")) if match else None


def _first(facts: dict[str, float], *names: str) -> float | None:
    return next((facts[name] for name in names if name in facts), None)


def _facts(rows: list[list[str]]) -> dict[str, float]:
    """The numbers in a header: as "name: value", after their names, or in the row below them."""
    pairs: list[tuple[str, str]] = []
    for row, below in zip(rows, [*rows[1:], []], strict=False):
        name, colon, value = ",".join(row).partition(":")
        if colon:
            pairs.append((name, value.strip(", ")))
        if any(_number(cell) is not None for cell in row):
            pairs += zip(row[::2], row[1::2], strict=False)
        else:
            pairs += zip(row, below, strict=False)
    return {name_key(name): number for name, value in pairs if (number := _number(value)) is not None}


def _tmy3(table: Table) -> Source | None:
    """NREL's, or SolarAnywhere's, whose station row is longer and whose DNI has a bracket too many."""
    station = next((row for row in table.preamble if len(row) >= 7 and row[0].isdecimal()), None)
    if not (station and table.find("etrn", "etr")):
        return None
    table = replace(table, cells=table.cells.rename(columns=lambda name: name.replace("))", ")")))
    offset, latitude, longitude, altitude = map(_number, station[3:7])
    return Source("TMY3", table, latitude, longitude, altitude, offset, offset, wind_height=10, typical=True)


def _open_meteo(source: Source) -> Source:
    """Its offset is that of the day of the download, so standard time comes from the zone's name."""
    zones = (cell for row in source.table.preamble for cell in row if "/" in cell)
    source = replace(
        source, standard_offset=standard_offset_of(next(zones, ""), source.table.cells.iloc[0, 0])
    )
    light = [name for name in source.table.columns if re.match("shortwave|diffuse_rad|direct_normal", name)]
    means = [name for name in light if "_instant" not in name]
    if not means:
        return replace(source, timing="instant")
    cells = source.table.cells.drop(columns=[name for name in light if name not in means])
    return replace(source, table=replace(source.table, cells=cells), timing="period_ending")


def _pvgis(source: Source, facts: dict[str, float]) -> Source:
    table = source.table
    on_plane = [name for name in ("g(i)", "gb(i)", "gd(i)", "gr(i)") if name in table.columns]
    if on_plane and facts.get("slope") == 0:
        ghi = np.sum([table.numbers(name) for name in (["g(i)"] if "g(i)" in on_plane else on_plane)], axis=0)
        cells = table.cells.rename(columns={"gd(i)": "dhi"}).assign(ghi=ghi.astype(str).astype(object))
        table = replace(table, cells=cells)
    elif on_plane:
        warn(
            f"{Path(table.source).name}: its irradiance is on a tilted plane and is not used. For PV, "
            "download it with a slope of 0, or take the typical year."
        )
    return replace(source, table=table, units=_SI | {"pressure": "Pa"})


def _is_srw(rows: list[list[str]]) -> bool:
    names = {cell.lower() for cell in rows[0]}
    return (
        len(rows) == 3
        and "speed" in names
        and "m/s" in map(str.lower, rows[1])
        and not names & {"time", "date"}
    )


def _srw(sheet: Sheet, top: int) -> Source:
    names = [
        f"{name} {height.replace(',', '.')} m ({unit})"
        for name, unit, height in zip(*sheet.rows[top : top + 3], strict=False)
    ]
    table = table_under(names, sheet, top + 3)
    site = next((row for row in sheet.rows[:top] if len(row) >= 7), [])
    year, latitude, longitude, altitude = map(_number, [*site[4:], "", "", "", ""][:4])
    dated = year is not None and 1800 < year < 2200
    count = len(table.cells)
    hours = next((n for n in (HOURS_PER_YEAR, HOURS_PER_YEAR + 24) if count % n == 0), None)
    if hours is None and count > HOURS_PER_YEAR:
        raise InputError(f"{sheet.source}: {count:,} rows are not one year in equal steps. Give 8,760 rows.")
    step = pd.Timedelta(hours=hours / count if hours else 1)
    if hours and count > hours:
        assume(f"{Path(sheet.source).name}: its {count:,} rows are one year.")
    wall = pd.date_range(f"{year if dated else TYPICAL_YEAR:.0f}", periods=2 * count, freq=step, unit="ns")
    if hours != HOURS_PER_YEAR + 24:
        wall = wall[(wall.month != 2) | (wall.day != 29)]
    stamps = Stamps(wall[:count])
    return Source(
        "SRW",
        table,
        latitude,
        longitude,
        altitude,
        timing="period_beginning",
        stamps=stamps,
        typical=not dated,
    )


def _read_by_pvlib(sheet: Sheet, kind: str, header_rows: int, read: Callable[[], pd.DataFrame]) -> Table:
    try:
        frame = read().reset_index(drop=True)
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, NameError) as error:
        cause = str(error).partition("\n")[0][:120]
        raise InputError(
            f"{sheet.source}: this {kind} file is damaged ({cause}). Download it again."
        ) from None
    table = table_under(list(frame.columns), read_sheet(frame), 1)
    lines = sheet.lines[header_rows:][: len(table.cells)]
    return replace(table, source=sheet.source, cells=table.cells.set_axis(lines))


def _epw(sheet: Sheet) -> Source:
    from pvlib.iotools import read_epw

    text = "\n".join(",".join(cell.replace(",", ".").replace('"', "") for cell in row) for row in sheet.rows)
    names = "year month day hour minute temp_air atmospheric_pressure ghi dni dhi wind_direction wind_speed"

    def read() -> pd.DataFrame:
        frame = read_epw(io.StringIO(text))[0][names.split()]
        if frame["minute"].nunique() == 1:
            return frame.drop(columns="minute")
        ends = 60 * (frame["hour"] - 1) + frame["minute"]
        return frame.assign(hour=ends // 60, minute=ends % 60)

    table = _read_by_pvlib(sheet, "EPW", 8, read)
    latitude, longitude, offset, altitude = map(_number, sheet.rows[0][6:10])
    source = Source(
        "EPW", table, latitude, longitude, altitude, offset, offset, "period_ending", wind_height=10
    )
    source = replace(source, units=_SI | {"pressure": "Pa"})
    if shift := re.search(r"irradiance time offset \(h\): ?(-?\d+\.?\d*)", text[:5000], re.IGNORECASE):
        assume(f"{Path(sheet.source).name}: PVGIS wrote it, so its hours are UTC, whatever its header says.")
        return replace(source, offset=0, sun_shift=float(shift[1]))
    return source


def _tmy2(sheet: Sheet, header: re.Match[str]) -> Source:
    from pvlib.iotools import read_tmy2

    def read() -> pd.DataFrame:
        # pvlib wants a file, and a town whose name is one word.
        lines = ["00000 TOWN XX 0 N 0 0 E 0 0 0", *(" " + row[0] for row in sheet.rows[1:])]
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "weather.tm2"
            file.write_text("\n".join(lines), encoding="ascii")
            frame = read_tmy2(str(file))[0]
        kept = frame[["year", "month", "day", "hour", "GHI", "DNI", "DHI", "Pressure", "Wdir"]]
        return kept.assign(year=frame["year"] + 1900, DryBulb=frame["DryBulb"] / 10, Wspd=frame["Wspd"] / 10)

    latitude = (int(header[3]) + int(header[4]) / 60) * (1 if header[2] == "N" else -1)
    longitude = (int(header[6]) + int(header[7]) / 60) * (1 if header[5] == "E" else -1)
    table, offset = _read_by_pvlib(sheet, "TMY2", 1, read), float(header[1])
    source = Source("TMY2", table, latitude, longitude, float(header[8]), offset, offset, "period_ending")
    return replace(source, units=_SI | {"pressure": "mbar"}, wind_height=10, typical=True)
