"""AEMO's price and demand files: each time ends its period, in market time, which has no daylight saving."""

from hybrid_mdao.readers.markets.export import Export
from hybrid_mdao.readers.tables import Table


def recognise(table: Table) -> Export | None:
    if not (table.find("settlementdate") and table.find("rrp")):
        return None
    return Export("AEMO", table, "+10:00", "day_first", table.find("rrp"), ending=True)
