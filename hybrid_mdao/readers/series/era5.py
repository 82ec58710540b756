"""ERA5 single-level data in NetCDF, as a table for one grid point."""

import io
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.limits import MAX_ROWS, require_at_most
from hybrid_mdao.readers.tables import Table, read_table

NETCDF_MARKS = (b"\x89HDF", b"CDF\x01", b"CDF\x02")
_VARIABLES = ("u10", "v10", "u100", "v100", "t2m", "sp", "ssrd")


def read_era5(data: bytes, path: Path, latitude: float | None, longitude: float | None) -> Table:
    try:
        import xarray

        engine = "h5netcdf" if data.startswith(NETCDF_MARKS[0]) else "scipy"
        __import__(engine)
        with xarray.open_dataset(io.BytesIO(data), engine=engine) as dataset:
            frame = _nearest_point(dataset, path, latitude, longitude)
    except ImportError:
        raise InputError(f"{path}: NetCDF needs an extra. Run: pip install 'hybrid-mdao[era5]'") from None
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in the libraries.
        raise InputError(f"{path}: this is not ERA5 NetCDF ({error!s:.120}). Download it again.") from None
    return replace(read_table(frame), source=str(path))


def _nearest_point(dataset: Any, path: Path, latitude: float | None, longitude: float | None) -> pd.DataFrame:
    names = [name for name in _VARIABLES if name in dataset]
    if not names:
        raise InputError(f"{path}: it has none of the ERA5 variables {', '.join(_VARIABLES)}. Request those.")
    time = "valid_time" if "valid_time" in dataset.dims else "time"
    require_at_most(dataset.sizes[time], MAX_ROWS, "steps", path, "Give fewer years.")
    for name, wanted in {"latitude": latitude, "longitude": longitude}.items():
        if name in dataset.dims:
            if wanted is None and dataset.sizes[name] > 1:
                raise InputError(
                    f"{path}: it holds several grid points. Set site.latitude and site.longitude."
                )
            distance = np.abs((dataset[name].to_numpy() - (wanted or 0) + 180) % 360 - 180)
            dataset = dataset.isel({name: int(distance.argmin())})
    dataset = dataset[names]
    if "expver" in dataset.dims:  # Final and preliminary data, each blank where the other is not.
        dataset = dataset.max("expver")
    columns = {name: dataset[name].squeeze().to_numpy().astype(float) for name in names}
    place = {name: float(dataset[name]) for name in ("latitude", "longitude")}
    return pd.DataFrame({"valid_time": dataset[time].to_numpy(), **columns, **place})
