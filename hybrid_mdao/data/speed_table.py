"""A quantity by wind speed, such as a power curve."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class SpeedTable:
    """Values at rising wind speeds [m/s]."""

    speeds: np.ndarray
    values: np.ndarray
