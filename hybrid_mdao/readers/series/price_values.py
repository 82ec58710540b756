"""A column of prices, per MWh."""

import re

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.series.clock import Clock
from hybrid_mdao.readers.series.values import filled, refuse_values, step_values
from hybrid_mdao.readers.tables import Table

# Above the price caps of the large markets [money/MWh].
HIGHEST_USUAL_PRICE = 20_000
_PER_MWH = {"k": 1e3, "m": 1.0, "g": 1e-3}
_CENTS = r"(?<![a-z])(c|ct|cents?|p|pence|paise|[oøö]re|¢|c€|€c|€ct|eurct|usc)[\W_]*(per[\W_]*)?[kmg]wh"


def price_scale(table: Table, column: str) -> tuple[float, str]:
    """The factor to money per MWh, and the unit that the column's name states."""
    energy = re.search(r"([kmg])wh", column)
    if energy is None and re.search(r"[(\[].*/.*[)\]]", column):
        raise InputError(
            f"{table.source}: the unit of '{column}' is not known. Give it beside the file, as in "
            f"columns: {{'{column}': price (EUR/MWh)}}."
        )
    if energy is None:
        return 1.0, "money/MWh"
    cents = re.search(_CENTS, column)
    unit = f"{'cents' if cents else 'money'}/{energy[1].upper().replace('K', 'k')}Wh"
    return _PER_MWH[energy[1]] / (100 if cents else 1), unit


def price_values(table: Table, column: str, clock: Clock) -> tuple[np.ndarray, str]:
    scale, unit = price_scale(table, column)
    raw = step_values(table, column, clock, HIGHEST_USUAL_PRICE / scale)
    # Runs of nines are real prices in a currency of small units.
    usual = np.median(np.abs(np.nan_to_num(raw)))
    codes = np.isin(raw, (-999, -9999, -99999, 9999, 99999, 999999)) & ((raw < 0) | (raw > 20 * usual))
    if clock.keeps_gaps:
        raw[codes], codes = np.nan, np.zeros_like(codes)
    refuse_values(table, column, clock, codes | (np.abs(raw) > 1e9), "no market has such a price")
    return scale * filled(raw, table, column, clock), unit
