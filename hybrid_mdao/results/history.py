"""The recorder file of a run, as a table."""

from pathlib import Path

import numpy as np
import pandas as pd
from openmdao.recorders.case_reader import CaseReader

from hybrid_mdao.common.errors import InputError

HISTORY_FILE = "history.sql"


def load_history(path: str | Path) -> pd.DataFrame:
    """One row per evaluation, from a run's folder or any OpenMDAO recorder file. Arrays fill one cell.

    `note` has the error of a failed evaluation, or "step" for one on the way of a local search.
    """
    file = Path(path) / HISTORY_FILE if Path(path).is_dir() else Path(path)
    if not file.is_file():
        raise InputError(f"There is no recorder file {file}. Name the folder that a run wrote.")
    try:
        reader = CaseReader(str(file))
    except OSError:
        raise InputError(f"{file} is not a recorder file. Name a run's folder, or its history.sql.") from None
    rows = []
    for case in reader.get_cases("driver", recurse=False):
        values = {name: case.outputs[name] for name in case.outputs}
        cells = {name: np.ravel(value)[0] if np.size(value) == 1 else value for name, value in values.items()}
        rows.append({**cells, "success": bool(case.success), "note": case.msg})
    return pd.DataFrame(rows).rename_axis("evaluation")
