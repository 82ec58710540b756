"""Tables of a farm's wake loss by specific power, turbine count, density and wind speed."""

from pathlib import Path

import numpy as np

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
    table = read_table(path or BUNDLED_TABLE)
    found = [np.unique(table.numbers(*names), return_inverse=True) for names in _AXES.items()]
    axes, indices = [nodes for nodes, _ in found], tuple(index for _, index in found)
    values = table.numbers("wake_loss")
    table.require(np.abs(values) <= 1, "wake_loss", "is not a fraction between 0 and 1")
    table.report_unused()
    shape = [len(nodes) for nodes in axes]
    if len(values) != np.prod(shape, dtype=float) or len(set(zip(*indices, strict=True))) != len(values):
        raise InputError(
            f"{table.source}: the rows do not form a full grid. "
            f"Give exactly one row for each combination of {', '.join(_AXES)}."
        )
    loss = np.empty(shape)
    loss[indices] = values
    if axes[1][0] > 1:
        axes[1] = np.r_[1, axes[1]]
        loss = np.concatenate([np.zeros_like(loss[:, :1]), loss], axis=1)
    source = f"the wake table {path}" if path else "the bundled wake table"
    return WakeTable(source, axes[0], axes[1], axes[2], axes[3], loss)
