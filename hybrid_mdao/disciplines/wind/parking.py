"""Where turbines that are not in use wait, so that every count runs on the same compiled code."""

import numpy as np

_FAR_AWAY = 1e9


def parking_places(count: int) -> np.ndarray:
    """Points [m], shape (2, count), so far from a farm and each other that no wake reaches them."""
    return _FAR_AWAY * np.outer([1.0, 0.7071], np.arange(1, count + 1))
