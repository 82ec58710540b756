"""CAISO's OASIS: a row for each part of the price, in no order, with the price in a column named MW."""

from dataclasses import replace

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume
from hybrid_mdao.readers.markets.export import Export
from hybrid_mdao.readers.tables import Table


def recognise(table: Table) -> Export | None:
    start, kind = table.find("intervalstarttime_gmt"), table.find("lmp_type")
    if not (start and kind):
        return None
    is_total = table.cells[kind].str.upper() == "LMP"
    if not is_total.any():
        raise InputError(
            f"{table.source}: it has only parts of the price. Download the rows of the type LMP."
        )
    if not is_total.all():
        assume(f"{table.name}: the rows of the type LMP are used, and not those of its parts.")
    cells = table.cells[is_total].sort_values(start, kind="stable")
    cells = cells[[start, *(name for name in table.columns if name != start)]]
    return Export(
        "CAISO", replace(table, cells=cells), "UTC", "month_first", table.find("mw", "value", "prc")
    )
