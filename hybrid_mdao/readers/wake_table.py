"""Tables of a farm's wake loss by specific power, turbine count, density and wind speed."""

from pathlib import Path

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.wake_table import WakeTable
from hybrid_mdao.readers.tables import read_table

BUNDLED_TABLE = Path(__file__).parent / "wake_loss_table.csv.gz"
# Our column names, each with HyDesign's.
_AXES = {
    "specific_power": "sp_w_m2",
    "n_turbines": "n_turbines",
    "wind_density": "density_mw_km2",
    "wind_speed": "ws_m_s",
}


def read_wake_table(path: Path | None = None) -> WakeTable:
    """The table in a CSV file with one row per grid node; by default the bundled one."""
    if path:
        table = read_table(path)
        nodes, values = [table.numbers(*names) for names in _AXES.items()], table.numbers("wake_loss")
        table.require(np.abs(values) <= 1, "wake_loss", "is not a fraction between 0 and 1")
        table.report_unused()
    else:  # This file is known to be tidy, and pandas reads it in a fraction of the time.
        bundled = pd.read_csv(BUNDLED_TABLE)
        nodes, values = [bundled[name].to_numpy(float) for name in _AXES], bundled["wake_loss"].to_numpy()
    axes, indices = map(list, zip(*(np.unique(column, return_inverse=True) for column in nodes), strict=True))
    shape = [len(axis) for axis in axes]
    if len(values) != np.prod(shape, dtype=float) or _has_repeats(indices, shape):
        raise InputError(
            f"{path}: the rows do not form a full grid. "
            f"Give exactly one row for each combination of {', '.join(_AXES)}."
        )
    loss = np.empty(shape)
    loss[tuple(indices)] = values
    if axes[1][0] > 1:
        axes[1] = np.r_[1, axes[1]]
        loss = np.concatenate([np.zeros_like(loss[:, :1]), loss], axis=1)
    source = f"the wake table {path}" if path else "the bundled wake table"
    return WakeTable(source, axes[0], axes[1], axes[2], axes[3], loss)


def _has_repeats(indices: list[np.ndarray], shape: list[int]) -> bool:
    return bool(np.bincount(np.ravel_multi_index(indices, shape)).max() > 1)
