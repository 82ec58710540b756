"""NASA POWER's hourly CSV, whose header gives the place, the clock and the units in sentences."""

import re
from dataclasses import replace

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.series.source import Source
from hybrid_mdao.readers.sheet_rows import Sheet
from hybrid_mdao.readers.tables import table_under

_MISSING = r"-999([.,]0*)?"
_SPELLINGS = {"mj/hr": "MJ/m2", "kw-hr/m^2": "kWh/m2"}


def recognise(sheet: Sheet) -> Source | None:
    lines = [" ".join(",".join(row).lower().split()) for row in sheet.rows[:100]]
    end = next((n for n, line in enumerate(lines) if "-end header-" in line), None)
    if end is None or end + 2 >= len(sheet.rows) or not any("power" in line for line in lines[:end]):
        return None
    header = "\n".join(lines[:end])

    def number(pattern: str) -> float | None:
        match = re.search(pattern + r"\s*(-?\d+(?:[.,]\d+)?)", header)
        return float(match[1].replace(",", ".")) if match else None

    units = dict(re.findall(r"(?m)^(\w+) .*\(([^()]+)\)$", header))
    names = [
        f"{name} ({_SPELLINGS.get(unit, unit)})" if (unit := units.get(name.lower())) else name
        for name in sheet.rows[end + 1]
    ]
    table = table_under(names, sheet, end + 2, sheet.rows[: end + 1])
    if not table.find("hr"):
        raise InputError(f"{sheet.source}: this is NASA POWER's daily or monthly data. Download the hourly.")
    is_missing = table.cells.apply(lambda cells: cells.str.fullmatch(_MISSING))
    table = replace(table, cells=table.cells.mask(is_missing, ""))
    longitude, offset = number("longitude"), None
    if re.search(r"\bin utc\b", header):
        offset = 0
    elif re.search(r"\bin lst\b", header) and longitude is not None:
        offset = round(longitude / 15)  # Its local solar time is that of a band 15 degrees wide.
    altitude = number("elevation.*=")
    return Source(
        "NASA POWER", table, number("latitude"), longitude, altitude, offset, timing="period_beginning"
    )
