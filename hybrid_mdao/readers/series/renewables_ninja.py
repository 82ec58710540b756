"""Renewables.ninja's CSV, whose comment lines give the place, the hub height and the units."""

import re
from dataclasses import replace

from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.zones import standard_offset_of
from hybrid_mdao.readers.series.source import Source
from hybrid_mdao.readers.tables import Table

_NAMES = {"swgdn": "ghi", "irradiance_surface": "ghi", "radiation_surface": "ghi"}


def recognise(table: Table) -> Source | None:
    # Part of the header is JSON, which a spreadsheet splits and quotes anew, so it is searched as text.
    header = "\n".join(",".join(row) for row in table.preamble).replace('"', "").replace("\u00a0", " ")
    if "renewables.ninja" not in header.lower():
        return None

    def number(name: str) -> float | None:
        match = re.search(rf"\b{name}: ?(-?\d+(?:\.\d+)?)", header)
        return float(match[1]) if match else None

    def unit(column: str) -> str | None:
        match = re.search(rf"\b{re.escape(column)}(?: in |: ?)([^,{{}}\n]+)", header)
        return match and match[1].strip()

    names = {
        column: f"{_NAMES.get(column, column)} ({stated.lower()})"
        for column in table.columns
        if "time" not in column and (stated := unit(column))
    }
    if table.find("irradiance_direct"):
        warn(
            f"{table.name}: its irradiance is on the panels' plane and is no GHI. For PV, download "
            "the weather data with the ground-level irradiance."
        )
    title = re.search(r" - (-?\d+\.\d+), ?(-?\d+\.\d+) - ", header)
    latitude, longitude = (float(title[1]), float(title[2])) if title else (None, None)
    return Source(
        "Renewables.ninja",
        replace(table, cells=table.cells.rename(columns=names)),
        latitude if number("lat") is None else number("lat"),
        longitude if number("lon") is None else number("lon"),
        offset=0,
        standard_offset=standard_offset_of(unit("local_time") or "", table.cells.iloc[0, 0]),
        timing="period_beginning",
        wind_height=number("height"),
    )
