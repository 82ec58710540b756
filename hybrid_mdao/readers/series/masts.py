"""Exports of masts and lidars: Campbell Scientific's TOA5, and Windographer's text."""

import re
from dataclasses import replace

import numpy as np

from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.zones import hours_ahead
from hybrid_mdao.readers.angles import parse_angle
from hybrid_mdao.readers.series.source import Source
from hybrid_mdao.readers.sheet_rows import Sheet
from hybrid_mdao.readers.table_rows import with_units
from hybrid_mdao.readers.tables import Table, table_under

TOA5, WINDOGRAPHER = "TOA5", "Windographer"
_STATISTICS = ("std", "max", "min")


def recognise_toa5(sheet: Sheet) -> Source | None:
    """Its four header rows name the logger, the columns, their units and how each was processed."""
    top = next((n for n, row in enumerate(sheet.rows[:5]) if row[0].upper() == TOA5), None)
    if top is None or len(sheet.rows) < top + 5:
        return None
    names, units, processing = sheet.rows[top + 1 : top + 4]
    start = top + 4
    if processing[0]:  # With nothing in it, the fourth row is not among the sheet's rows.
        processing, start = [], top + 3
    names = [
        f"{name} {kind}" if kind.lower() in _STATISTICS and kind.lower() not in name.lower() else name
        for name, kind in zip(names, processing + [""] * len(names), strict=False)
    ]
    units = ["" if unit.upper() in ("TS", "RN") else unit for unit in units]
    table = table_under(with_units(names, units), sheet, start, sheet.rows[: top + 1])
    return Source(TOA5, table, timing="period_ending")


def recognise_windographer(sheet: Sheet) -> Source | None:
    lines = [" ".join(" ".join(row).lower().split()) for row in sheet.rows[:200]]
    top = next((n for n, line in enumerate(lines) if re.match(r"date/time|date time|timestamp", line)), 0)
    header = "\n".join(",".join(row).lower() for row in sheet.rows[:top])
    if "windographer" not in header:
        return None
    table = _without_missing(table_under(sheet.rows[top], sheet, top + 1, sheet.rows[:top]))
    facts = {name.strip(): value.strip(" ,") for name, value in re.findall(r"(?m)^([^=\n]+)=(.*)$", header)}
    latitude, longitude = (
        parse_angle(facts.get(name, ""), sides) for name, sides in (("latitude", "ns"), ("longitude", "ew"))
    )
    # Windographer writes 0 N, 0 E and 0 m where no place was entered.
    has_place = np.isfinite([latitude, longitude]).all() and (latitude or longitude)
    height = re.fullmatch(r"(-?\d+(?:[.,]\d+)?) ?(m|ft)", facts.get("elevation", ""))
    altitude = float(height[1].replace(",", ".")) * (0.3048 if height[2] == "ft" else 1) if height else None
    zone = re.search(r"utc ?[-+][\d:.]+|utc", facts.get("time zone", ""))
    return Source(
        WINDOGRAPHER,
        table,
        latitude if has_place else None,
        longitude if has_place else None,
        altitude if has_place or altitude else None,
        offset=hours_ahead(zone[0]) if zone else None,
        timing="period_ending" if "end of the time step" in header else "period_beginning",
    )


def _without_missing(table: Table) -> Table:
    is_code = table.cells.apply(lambda cells: cells.str.fullmatch(r"-?9999([.,]0*)?|-999([.,]0*)?"))
    if count := int(is_code.to_numpy().sum()):
        warn(f"{table.name}: {count:,} cells with 9999 or -999 are taken as missing.")
    return replace(table, cells=table.cells.mask(is_code, ""))
