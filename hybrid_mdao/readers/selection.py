"""The key `select`, which picks rows of a table or features of a map by name or attribute."""

from collections.abc import Iterable
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.data.units import name_key
from hybrid_mdao.schema.selection import Selection

_MOST_LISTED = 12


def selected(attributes: pd.DataFrame, select: Selection, source: str) -> np.ndarray:
    """Which rows of text match. A name may stand in any column; `*` stands for any letters."""
    if not isinstance(select, dict):
        return _matching(attributes, select, source)
    columns = {name_key(column): column for column in attributes.columns}
    kept = np.ones(len(attributes), dtype=bool)
    for name, wanted in select.items():
        if name_key(name) not in columns:
            hint = suggest(name, attributes.columns)
            raise InputError(f"{source}: select names '{name}', which is not there. {hint}")
        kept &= _matching(attributes[[columns[name_key(name)]]], wanted, source)
    if not kept.any():
        raise InputError(f"{source}: nothing meets all the conditions of select. Remove or correct one.")
    return kept


def listed(names: Iterable[str]) -> str:
    """The first few different names, for a message."""
    distinct = [f"'{name:.60}'" for name in dict.fromkeys(names)]
    more = f" and {len(distinct) - _MOST_LISTED:,} more" if len(distinct) > _MOST_LISTED else ""
    return ", ".join(distinct[:_MOST_LISTED]) + more


def _matching(attributes: pd.DataFrame, wanted: str | list[str], source: str) -> np.ndarray:
    values = [value for column in attributes.columns for value in attributes[column].unique() if value]
    kept = np.zeros(len(attributes), dtype=bool)
    for pattern in [wanted] if isinstance(wanted, str) else wanted:
        # Brackets are common in names, so they are no wildcards here.
        wildcards = pattern.strip().lower().replace("[", "[[]")
        matches = [value for value in values if fnmatchcase(value.lower(), wildcards)]
        if not matches:
            names = [value for value in values if value[0].isalpha()] or values
            raise InputError(
                f"{source}: select asks for '{pattern}', which is not there. "
                + (f"Choose from {listed(names)}." if names else "It has no names; remove select.")
            )
        kept |= attributes.isin(matches).any(axis=1).to_numpy()
    return kept
