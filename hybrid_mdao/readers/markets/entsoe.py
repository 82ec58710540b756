"""Day-ahead prices from the ENTSO-E Transparency Platform, in its current and its older layout."""

import re
from dataclasses import replace

from hybrid_mdao.readers.markets.export import Export
from hybrid_mdao.readers.tables import Table

_SEASON_MARK = r" ?\([CEW]ES?T\)"


def recognise(table: Table) -> Export | None:
    period = next((name for name in table.columns if re.match(r"mtu \(.*(utc|[cew]et)", name)), None)
    if period is None:
        return None
    # Only the rows beside a change of the clocks name their zone. The header names it for all.
    periods = table.cells[period].str.replace(_SEASON_MARK, "", regex=True).astype(object)
    table = replace(table, cells=table.cells.assign(**{period: periods}))
    return Export("ENTSO-E", table, date_order="day_first")
