"""The share of a year's PV energy that one turbine's shadow takes, by place (Tripp et al., section 2.3)."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from math import ceil
from pathlib import Path

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.files import atomic_path, cache_folder
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.solar.mismatch import run_losses
from hybrid_mdao.disciplines.solar.shadows import WIDTH_PER_DIAMETER, summed_shadows
from hybrid_mdao.disciplines.solar.sky import sun_at
from hybrid_mdao.schema.solar import FlickerSettings, Module

_LONGEST_STEP = 0.25
_REACH_IN_TIP_HEIGHTS = 10
_MOST_CELLS_OUT = 400
# Raise this when the same inputs give another map.
_CACHE_VERSION = 1


@dataclass(frozen=True, eq=False)
class FlickerMap:
    """`loss[east, north]` on square cells of side `cell` [m], with the tower in the middle."""

    loss: np.ndarray
    cell: float

    @property
    def centres(self) -> np.ndarray:
        """Of the cells along either axis, from the tower [m]."""
        return (np.arange(len(self.loss)) - (len(self.loss) - 1) / 2) * self.cell


def flicker_map(
    weather: Weather,
    diameter: float,
    hub_height: float,
    weights: np.ndarray,
    settings: FlickerSettings | None = None,
    *,
    rows_north_south: bool = True,
    module_length: float = Module().length,
) -> FlickerMap:
    """Tower and blade shadows every 15 minutes and at 12 rotor positions; kept on disk by its inputs.

    The rotor faces the wind, or north if the weather has no wind direction. Lengths are in m.

    Args:
        weights: Plane-of-array irradiance in each step of the weather, or anything in proportion to it.
        rows_north_south, module_length: The way strings run and a module's side along them, for mismatch.
    """
    settings, weights = settings or FlickerSettings(), np.asarray(weights, dtype=float)
    if weights.shape != (weather.axis.size,) or not (np.isfinite(weights) & (weights >= 0)).all():
        raise InputError("A flicker map needs a weight of zero or more for each step of the weather.")
    reach = settings.reach or _REACH_IN_TIP_HEIGHTS * (hub_height + diameter / 2)
    cell = max(2 * WIDTH_PER_DIAMETER * diameter, reach / _MOST_CELLS_OUT)
    size, lit = 2 * ceil(reach / cell - 1e-9), weights > 0
    run_loss = np.array([0, 1 - settings.shaded_light])
    if settings.string_mismatch:
        run_loss = run_losses(settings.string_mismatch.modules, settings.shaded_light)
    facing = weather.direction_near(hub_height) if weather.wind_direction else np.zeros(len(lit))
    times, facing, shares = weather.sun_times[lit], np.radians(facing[lit]), weights[lit] / weights[lit].sum()
    sizes = float(diameter), float(hub_height), cell, size, run_loss, float(module_length)
    place = list(vars(weather.location).values())
    file = _cache_file(
        times.as_unit("s").asi8, facing, shares, place, weather.axis.step, rows_north_south, *sizes
    )
    if (loss := _stored(file, size)) is None:
        cast, steps, parts = _cast_by_the_sun(weather, times)
        side = np.column_stack([np.cos(facing), -np.sin(facing)])[steps]
        axes = [0, 1] if rows_north_south else [1, 0]
        summed = summed_shadows(cast[:, axes], side[:, axes], shares[steps] / parts, *sizes).transpose(axes)
        # The running sums leave rounding where no shadow falls.
        loss = np.ascontiguousarray(np.where(summed > 1e-14, summed, 0.0))
        _store(file, loss)
    return FlickerMap(loss, cell)


def _cast_by_the_sun(weather: Weather, times: pd.DatetimeIndex) -> tuple[np.ndarray, np.ndarray, int]:
    """A 1 m pole's shadow in each part of a step with the sun up; that step; and the parts in a step."""
    parts = ceil(weather.axis.step / _LONGEST_STEP - 1e-9)
    offsets = ((np.arange(parts) + 0.5) / parts - 0.5) * weather.axis.step
    sun = sun_at(weather.location, times.repeat(parts) + pd.to_timedelta(np.tile(offsets, len(times)), "h"))
    zenith, azimuth = (np.radians(sun[name].to_numpy()) for name in ("apparent_zenith", "azimuth"))
    up = np.flatnonzero(zenith < np.pi / 2)
    length = np.maximum(np.tan(zenith[up]), 1e-6)
    return -(length * [np.sin(azimuth[up]), np.cos(azimuth[up])]).T, up // parts, parts


def _cache_file(*inputs: object) -> Path:
    digest = hashlib.sha256()
    for value in (_CACHE_VERSION, *inputs):
        digest.update(hashlib.sha256(np.asarray(value, dtype=float).tobytes()).digest())
    return cache_folder("flicker") / f"{digest.hexdigest()[:32]}.npz"


def _stored(file: Path, size: int) -> np.ndarray | None:
    """None if the file is missing or damaged; the archive's checksum tells."""
    with suppress(Exception), file.open("rb") as stream:
        return np.load(stream)["loss"].reshape(size, size)
    return None


def _store(file: Path, loss: np.ndarray) -> None:
    with suppress(OSError):  # With no room for it, the map is made in every run.
        file.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(file) as partial:
            np.savez_compressed(partial, loss=loss)
