"""PJM's Data Miner: locational marginal prices (LMP) beside their parts, with every past version."""

from dataclasses import replace

from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.units import name_key
from hybrid_mdao.readers.markets.export import Export
from hybrid_mdao.readers.tables import Table


def recognise(table: Table) -> Export | None:
    if not table.find("datetime_beginning_utc", "datetime_beginning_ept"):
        return None
    if current := table.find("row_is_current"):
        replaced = table.cells[current].str.lower() == "false"
        if replaced.any() and not replaced.all():
            warn(f"{table.name}: {replaced.sum():,} rows that PJM has since replaced are left out.")
            table = replace(table, cells=table.cells[~replaced])
    totals = [name for name in table.columns if name_key(name).startswith("total_lmp")]
    zone = "UTC" if table.find("datetime_beginning_utc") else "America/New_York"
    return Export("PJM", table, zone, "month_first", totals[0] if len(totals) == 1 else None)
