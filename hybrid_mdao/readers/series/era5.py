"""ERA5 single-level data in NetCDF, as a table for one grid point."""

import io
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.limits import MAX_ROWS, require_at_most
from hybrid_mdao.readers.series.source import Source
from hybrid_mdao.readers.tables import Table, read_table
from hybrid_mdao.readers.text import ZIP_MARK, zip_members

NETCDF_MARKS = (b"\x89HDF", b"CDF\x01", b"CDF\x02")
_VARIABLES = ("u10", "v10", "u100", "v100", "t2m", "sp", "ssrd")
_UNITS = {"air_temperature": "K", "pressure": "Pa", "ghi": "J/m2", "wind_east": "m/s", "wind_north": "m/s"}
_MOST_IN_AN_HOUR = 1800 * 3600


def is_netcdf(data: bytes, path: Path) -> bool:
    """Also a zip archive of NetCDF files, which the Climate Data Store sends whatever the file is called."""
    if data.startswith(ZIP_MARK):
        return any(name.lower().endswith(".nc") for name in zip_members(data, path))
    return data.startswith(NETCDF_MARKS)


def read_era5(data: bytes, path: Path, latitude: float | None, longitude: float | None) -> Table:
    """The files of an archive hold other variables, other dates, or both."""
    files = [data]
    if data.startswith(ZIP_MARK):
        files = [unpack() for name, unpack in zip_members(data, path).items() if name.lower().endswith(".nc")]
    frames = [_read_file(file, path, latitude, longitude) for file in files]
    if all(frame is None for frame in frames):
        raise InputError(f"{path}: it has none of the ERA5 variables {', '.join(_VARIABLES)}. Request those.")
    frame = pd.concat(frames)
    if len(files) > 1:
        by_time = frame.groupby("valid_time")
        if (by_time.nunique() > 1).any(axis=None):
            raise InputError(
                f"{path}: its files give different values for one time. Unpack it, and give one."
            )
        frame = by_time.first().reset_index()
    return replace(read_table(frame), source=str(path))


def source_of(table: Table, place: dict[str, Any]) -> Source:
    """At any step, ERA5's irradiance is the energy of the one hour before the stamp."""
    if column := table.find("ssrd"):
        energy = table.numbers_or_nan(column)
        if (energy > _MOST_IN_AN_HOUR).mean() > 0.1:
            raise InputError(
                f"{table.source}: 'ssrd' holds running totals of each day, as in ERA5-Land, which is not "
                "read. Download ERA5 on single levels."
            )
    return Source("ERA5", table, **place, offset=0, timing="period_ending", mean_hours=1.0, units=_UNITS)


def _read_file(
    data: bytes, path: Path, latitude: float | None, longitude: float | None
) -> pd.DataFrame | None:
    try:
        import xarray

        engine = "h5netcdf" if data.startswith(NETCDF_MARKS[0]) else "scipy"
        __import__(engine)
        with xarray.open_dataset(io.BytesIO(data), engine=engine) as dataset:
            names = [name for name in _VARIABLES if name in dataset]
            if others := [str(name) for name in dataset.data_vars if name not in names]:
                warn(f"{path.name}: these variables are not used: {', '.join(others):.200}.")
            return _nearest_point(dataset[names], path, latitude, longitude) if names else None
    except ImportError:
        raise InputError(f"{path}: NetCDF needs an extra. Run: pip install 'hybrid-mdao[era5]'") from None
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in the libraries.
        raise InputError(f"{path}: this is not ERA5 NetCDF ({error!s:.120}). Download it again.") from None


def _nearest_point(dataset: Any, path: Path, latitude: float | None, longitude: float | None) -> pd.DataFrame:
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
    if "expver" in dataset.dims:  # Final and preliminary data, each blank where the other is not.
        dataset = dataset.max("expver")
    columns = {name: dataset[name].squeeze().to_numpy().astype(float) for name in dataset.data_vars}
    place = {name: float(dataset[name]) for name in ("latitude", "longitude")}
    return pd.DataFrame({"valid_time": dataset[time].to_numpy(), **columns, **place})
