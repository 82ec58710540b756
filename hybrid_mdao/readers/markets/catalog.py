"""Finding the format of a table of prices or power, and applying the keys beside its file."""

from dataclasses import replace

from hybrid_mdao.readers.markets import aemo, caiso, energinet, entsoe, ercot, nord_pool, pjm
from hybrid_mdao.readers.markets.export import Export
from hybrid_mdao.readers.series import renewables_ninja
from hybrid_mdao.readers.series.columns import as_the_keys_say
from hybrid_mdao.readers.series.source import PLAIN
from hybrid_mdao.readers.tables import Table
from hybrid_mdao.schema.series import SeriesFile

_MARKETS = (entsoe, nord_pool, energinet, ercot, pjm, caiso, aemo)


def market_export(table: Table) -> Export | None:
    return next(filter(None, (market.recognise(table) for market in _MARKETS)), None)


def open_export(table: Table, file: SeriesFile) -> Export:
    export = market_export(table) or Export(PLAIN, table)
    if source := renewables_ninja.recognise(table):
        export = Export(source.format, source.table, "UTC")
    return replace(export, table=as_the_keys_say(export.table, file))
