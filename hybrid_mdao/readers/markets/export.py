"""What a publisher's format says about its table."""

from collections.abc import Callable
from dataclasses import dataclass

from hybrid_mdao.readers.series.stamps import Stamps
from hybrid_mdao.readers.tables import Table


@dataclass(frozen=True, eq=False)
class Export:
    """Args:
    zone: That of its times, where they state none.
    price: The column that holds the price, where only one can.
    ending: Whether a time marks the end of its period.
    read_stamps: For a format that writes times in its own way.
    """

    format: str
    table: Table
    zone: str | None = None
    date_order: str | None = None
    price: str | None = None
    ending: bool = False
    read_stamps: Callable[[Table], Stamps] | None = None
