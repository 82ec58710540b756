"""The labels of a wind rose's bins: a value, a range like 5-10, or an open end like >25."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.units import conversion_factor, is_unit

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_LABEL = re.compile(
    rf"[(\[]?(?:(>=?|≥|over|above)|(<=?|≤|under|below))? ?{_NUMBER}"
    rf"(?: ?(?:[-\u2013]|to|, |\.\.) ?<? ?{_NUMBER}| ?(\+))?[)\]]? ?[(\[]?([a-z/%][a-z/1 -]*|%)?[)\]]?"
)
# Power grows with the cube of the speed, so the middle of a wider bin [m/s] stands badly for it.
_WIDEST_GOOD_BIN = 2.0


class Bin(NamedTuple):
    low: float
    high: float
    unit: str | None


def parse_bin(label: str) -> Bin | None:
    match = _LABEL.fullmatch(" ".join(label.lower().split()))
    if not match or (match[6] and match[6] != "%" and not is_unit(match[6], like="m/s")):
        return None
    above, below, first, second, plus, unit = match.groups()
    low, high = (float(number.replace(",", ".")) for number in (first, second or first))
    return Bin(0.0 if below else low, np.inf if above or plus else high, None if unit == "%" else unit)


def bin_speeds(labels: list[str], source: str, unit: str | None = None) -> np.ndarray:
    """The middle [m/s] of each bin. An open bin is as wide as the one below it."""
    bins = [found for found in map(parse_bin, labels) if found]
    units = {found.unit or unit for found in bins} - {None} or {"m/s"}
    if len(units) > 1 or not is_unit(stated := str(units.pop()), like="m/s"):
        raise InputError(f"{source}: the speed bins are not in one unit of speed. Give them all in m/s.")
    low, high = conversion_factor(stated, "m/s") * np.array([found[:2] for found in bins]).T
    name, is_open = Path(source).name, np.isinf(high)
    if (high < low).any() or low.max() > 100 or is_open.all():
        raise InputError(f"{source}: {', '.join(labels):.200} are not bins of wind speed. Correct them.")
    widths = (high - low)[~is_open]
    if is_open.any():
        high = np.where(is_open, low + widths[np.argmax(low[~is_open])], high)
        warn(
            f"{name}: the open bin '{labels[int(is_open.argmax())]}' is taken as "
            f"{(low + high)[is_open][0] / 2:.3g} m/s. Give its upper end if that is wrong."
        )
    if widths.max() > _WIDEST_GOOD_BIN:
        warn(
            f"{name}: bins up to {widths.max():.3g} m/s wide are taken at their middle, which makes the "
            "energy rough. Give bins of 1 m/s, or Weibull parameters."
        )
    elif widths.any():
        assume(f"{name}: each range of speeds is taken at its middle.")
    return (low + high) / 2
