"""A turbine's sound power by octave."""

from pathlib import Path

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.tables import read_table

OCTAVES = np.array([63.0, 125, 250, 500, 1000, 2000, 4000, 8000])
_PLAUSIBLE_TOTAL = 80.0, 120.0


def load_sound_power(path: Path | str) -> np.ndarray:
    """Read the A-weighted sound power [dB] in each octave from 63 to 8000 Hz."""
    table = read_table(Path(path))
    frequencies, levels = (
        table.numbers("frequency", "octave", "f"),
        table.numbers("sound_power", "lwa", "lw", "level"),
    )
    table.report_unused()
    order = np.argsort(frequencies)
    if len(frequencies) != len(OCTAVES) or not np.allclose(frequencies[order], OCTAVES, rtol=0.02):
        raise InputError(
            f"{path}: give one row for each of the eight octaves from 63 to 8000 Hz, and no others."
        )
    total = 10 * np.log10((10 ** (levels / 10)).sum())
    if not _PLAUSIBLE_TOTAL[0] < total < _PLAUSIBLE_TOTAL[1]:
        raise InputError(
            f"{path}: the octaves add up to {total:.1f} dB, which no turbine has. Give the A-weighted sound "
            "power."
        )
    return levels[order]
