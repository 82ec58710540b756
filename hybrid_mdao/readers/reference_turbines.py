"""The open reference turbines of NREL's package turbine-models (BSD-3). Only its data files are read."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.data.speed_table import SpeedTable
from hybrid_mdao.data.turbine_sheet import JUST_ABOVE, TurbineSheet
from hybrid_mdao.readers.text import read_text
from hybrid_mdao.readers.yaml_text import parse_yaml

_GROUPS = ("Onshore", "Offshore")


def reference_names() -> list[str]:
    """Those of utility size whose curve is in kW; none if the package is missing."""
    return list(_files())


def read_reference_turbine(name: str) -> TurbineSheet:
    files = _files()
    if not files:
        raise InputError(f"The reference turbine '{name}' needs a package: pip install turbine-models")
    by_lower_case = {known.lower(): known for known in files}
    if name.lower() not in by_lower_case:
        raise InputError(
            f"There is no reference turbine '{name}'. {suggest(name, by_lower_case)} "
            "`hybrid-mdao check turbines` lists them."
        )
    file = files[by_lower_case[name.lower()]]
    keys: dict[str, Any] = parse_yaml(read_text(file), str(file))
    table = pd.read_csv(file.parents[2] / "data" / file.parent.name / f"{file.stem}.csv")
    table = (
        table.dropna(subset="Power [kW]").drop_duplicates("Wind Speed [m/s]").sort_values("Wind Speed [m/s]")
    )
    speeds = table["Wind Speed [m/s]"].to_numpy(float)
    height = keys["hub_height"]
    return TurbineSheet(
        "reference turbine",
        float(keys["rotor_diameter"]),
        float(height) if isinstance(height, int | float) else None,
        SpeedTable(speeds, np.maximum(table["Power [kW]"].to_numpy(float), 0) / 1e3),
        SpeedTable(speeds, table["Ct [-]"].to_numpy(float)) if "Ct [-]" in table else None,
        rated_power=keys["rated_power"] / 1e3,
        cut_in=keys["cut_in_wind_speed"],
        cut_out=(keys["cut_out_wind_speed"] or speeds[-1]) + JUST_ABOVE,
    )


@cache
def _files() -> dict[str, Path]:
    package = find_spec("turbine_models")
    if package is None or package.origin is None:
        return {}
    folder = Path(package.origin).parent / "specs"
    files = [file for group in _GROUPS for file in sorted((folder / group).glob("*.yaml"))]
    return {file.stem: file for file in files if "normalized" not in file.stem.lower()}
