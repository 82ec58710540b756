"""Energinet's Energi Data Service: times in UTC and in Danish time, and prices in two currencies."""

from dataclasses import replace

from hybrid_mdao.readers.markets.export import Export
from hybrid_mdao.readers.tables import Table


def recognise(table: Table) -> Export | None:
    danish = table.find("hourdk", "timedk")
    if not (danish and table.find("pricearea")):
        return None
    if table.find("hourutc", "timeutc"):
        return Export("Energinet", replace(table, cells=table.cells.drop(columns=danish)), "UTC", "day_first")
    return Export("Energinet", table, "Europe/Copenhagen", "day_first")
