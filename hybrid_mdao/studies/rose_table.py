"""The wind rose as a result holds it: few sectors and speed classes, to be drawn."""

import numpy as np
import pandas as pd

from hybrid_mdao.data.wind_rose import WindRose

_MOST_SECTORS = 24
_CLASS_EDGES = np.arange(0.0, 16.0, 3.0)


def rose_table(rose: WindRose) -> pd.DataFrame:
    """Frequencies by sector and by the lower edge of each speed class, adding up to 1."""
    rose = rose.in_sectors(_MOST_SECTORS) if len(rose.directions) > 1.5 * _MOST_SECTORS else rose
    in_class = np.digitize(rose.speeds, _CLASS_EDGES)[:, None] == 1 + np.arange(len(_CLASS_EDGES))
    direction, speed = np.meshgrid(rose.directions, _CLASS_EDGES, indexing="ij")
    frequency = rose.frequency @ in_class / rose.frequency.sum()
    return pd.DataFrame(
        {"direction": direction.ravel(), "speed": speed.ravel(), "frequency": frequency.ravel()}
    )


def series_rose_table(direction: np.ndarray, speed: np.ndarray) -> pd.DataFrame:
    edges = np.r_[_CLASS_EDGES, max(speed.max(), _CLASS_EDGES[-1]) + 1]
    return rose_table(WindRose.from_series(direction, speed, 360 / _MOST_SECTORS, edges))
