"""A site's sea states."""

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.readers.tables import Table, read_table
from hybrid_mdao.schema.wave_array import SeaState, WaveSite

_PERIOD = ("peak_period", "tp")


def load_sea_states(site: WaveSite) -> list[SeaState]:
    states = _from_table(read_table(site.sea_table)) if site.sea_table else site.sea_state or []
    total = sum(state.probability for state in states)
    if not 0 < total <= 1.01:
        raise InputError(f"The sea states' probabilities add up to {total:g}. Make them add up to at most 1.")
    if total < 0.99:
        warn(f"The sea states cover {total:.0%} of the time; the rest counts as calm.")
    return states


def _from_table(table: Table) -> list[SeaState]:
    def positive(*names: str, unit: str, most: float) -> np.ndarray:
        values = table.numbers(*names, unit=unit)
        table.require(
            (values > 0) & (values <= most), table.find(*names) or "", f"is not above 0 and up to {most:g}"
        )
        return values

    height = positive("significant_height", "hs", "hm0", unit="m", most=30)
    by_period = table.find(*_PERIOD)
    peak = (
        1 / positive(*_PERIOD, unit="s", most=60)
        if by_period
        else positive("modal_frequency", "fp", unit="Hz", most=5)
    )
    direction, share = (
        table.numbers("direction", "dir", unit="deg"),
        table.numbers("probability", "frequency", unit=""),
    )
    table.require(share >= 0, table.find("probability", "frequency") or "", "is negative")
    if 50 < share.sum() <= 101:
        assume(f"{table.source}: the probabilities add up to {share.sum():.4g}, so they are read as percent.")
        share = share / 100
    table.report_unused()
    rows = zip(height, peak, direction, share, strict=True)
    return [SeaState.model_construct(**dict(zip(SeaState.model_fields, row, strict=True))) for row in rows]
