"""The frequencies at which a sea's spectrum is summed."""

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.limits import require_at_most
from hybrid_mdao.schema.wave_array import Frequencies, SeaState

_MOST_FREQUENCIES = 1000


def frequency_grid(given: Frequencies, states: list[SeaState]) -> tuple[np.ndarray, float]:
    """The frequencies and their step [Hz]."""
    peaks = np.array([state.modal_frequency for state in states])
    start, stop = given.start or 0.7 * peaks.min(), given.stop or 2.5 * peaks.max()
    step = given.step or peaks.min() / 20
    if stop < start:
        raise InputError(f"wave.frequencies run from {start:g} down to {stop:g} Hz. Put the lower first.")
    count = int((stop - start) / step + 1e-9) + 1
    require_at_most(count, _MOST_FREQUENCIES, "frequencies", "wave.frequencies", "Use a larger step.")
    below = [np.exp(-1.25 * (peaks / max(edge, 1e-6)) ** 4) for edge in (start - step / 2, stop + step / 2)]
    if (covered := (below[1] - below[0]).min()) < 0.9:
        warn(f"wave.frequencies hold only {covered:.0%} of a sea state's energy. Widen them.")
    return start + step * np.arange(count), step
