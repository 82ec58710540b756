"""Nord Pool's day-ahead prices: a column for each area, in Central European time."""

import re
from dataclasses import replace

from hybrid_mdao.readers.markets.export import Export
from hybrid_mdao.readers.tables import Table


def recognise(table: Table) -> Export | None:
    if any(name.startswith("delivery start (cet") for name in table.columns):
        return Export("Nord Pool", table, date_order="day_first")
    title = " ".join([*(cell.lower() for row in table.preamble for cell in row), table.columns[0]])
    if "elspot" not in title or not table.find("hours"):
        return None
    # The yearly files state the unit once, in a title that may stand over the dates.
    cells = table.cells.rename(columns={table.columns[0]: "date"})
    if unit := re.search(r"\w+/[km]wh", title):
        cells = cells.rename(
            columns={name: f"{name} ({unit[0]})" for name in table.columns[2:] if "(" not in name}
        )
    return Export("Nord Pool", replace(table, cells=cells), "Europe/Oslo", "day_first")
