"""ERCOT's settlement point prices: a date, the hour that ends, and in real time a quarter of that hour."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hybrid_mdao.readers.markets.export import Export
from hybrid_mdao.readers.series.stamps import Stamps, read_stamps
from hybrid_mdao.readers.tables import Table

_DATE, _HOUR = (
    ("delivery_date",),
    ("hour_ending", "delivery_hour"),
)


def recognise(table: Table) -> Export | None:
    has_points = any(name.replace(" ", "").startswith("settlementpoint") for name in table.columns)
    if not (has_points and table.find(*_DATE) and table.find(*_HOUR)):
        return None
    price = table.find("settlement_point_price")
    return Export("ERCOT", table, "America/Chicago", price=price, read_stamps=_stamps)


def _stamps(table: Table) -> Stamps:
    date, hour = table.column(*_DATE), table.column(*_HOUR)
    interval = table.find("delivery_interval")
    flag = table.find("repeated_hour_flag", "dst_flag")
    days = read_stamps(replace(table, cells=table.cells[[date]]), None, "month_first").wall
    hours = table.cells[hour].str.extract(r"^(\d\d?)(?::00|[.,]0)*$")[0].astype(float).to_numpy()
    table.require((hours >= 1) & (hours <= 24), hour, "is not an hour from 1 to 24")
    quarters = table.numbers(interval) if interval else np.ones(len(hours))
    table.require(np.isin(quarters, (1, 2, 3, 4)), interval or hour, "is not a quarter from 1 to 4")
    return Stamps(
        days + pd.to_timedelta(60 * (hours - 1) + 15 * (quarters - 1), unit="min"),
        tuple(filter(None, (date, hour, interval, flag))),
        minutes=np.full(len(hours), 15.0 if interval else 60.0),
        repeated=table.cells[flag].str.lower().isin(["y", "true"]).to_numpy() if flag else None,
    )
