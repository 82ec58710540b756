"""The wind resource of a windIO site."""

from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError

_AXES = ("wind_direction", "wind_speed")
USED_KEYS = (
    *_AXES,
    *("weibull_a", "weibull_k", "sector_probability", "probability"),
    *("turbulence_intensity", "density", "shear", "reference_height", "height", "name"),
)


def rose_of(resource: dict[str, Any]) -> pd.DataFrame:
    """As the table of a wind rose."""
    kinds = {"weibull_a": "Weibull sectors", "probability": "a binned rose", "time": "a time series"}
    given = [kind for key, kind in kinds.items() if key in resource]
    if len(given) > 1:
        raise InputError(f"its wind resource has two climates, {given[0]} and {given[1]}. Remove one of them")
    directions = _axis(resource, "wind_direction")
    if "weibull_a" in resource:
        names = {"frequency": "sector_probability", "weibull_a": "weibull_a", "weibull_k": "weibull_k"}
        columns = {column: _on(resource, name, "wind_direction") for column, name in names.items()}
        return pd.DataFrame({"direction": directions, **columns})
    if "probability" not in resource:
        raise InputError("its wind is a time series. Give that as site.weather, or give a site.wind_rose")
    direction, speed = np.meshgrid(directions, _axis(resource, "wind_speed"), indexing="ij")
    return pd.DataFrame(
        {"direction": direction.ravel(), "speed": speed.ravel(), "frequency": _frequency(resource).ravel()}
    )


def height_of(resource: dict[str, Any]) -> float | None:
    """Of the resource's speeds [m]. The shear's own height serves only if no other is given."""
    for key in ("reference_height", "height"):
        if key in resource:
            heights = _axis(resource, key)
            if len(heights) > 1:
                raise InputError("its wind is given at several heights. Give one climate as site.wind_rose")
            return float(heights[0])
    return resource.get("shear", {}).get("h_ref")


def mean_of(resource: dict[str, Any], name: str) -> float:
    """A quantity's mean over time."""
    entry = resource[name]
    dims = entry.get("dims", []) if isinstance(entry, dict) else []
    if not dims or set(dims) - set(_AXES) or "time" in resource:
        return float(np.mean(_axis(resource, name)))
    if "wind_speed" not in dims and "weibull_a" in resource:
        weights = _on(resource, "sector_probability", "wind_direction")
        return float(np.average(_on(resource, name, "wind_direction"), weights=weights))
    return float(np.average(_on(resource, name, *_AXES), weights=_frequency(resource)))


def varies(resource: dict[str, Any], name: str) -> bool:
    return name in resource and bool(np.ptp(_axis(resource, name)))


def _frequency(resource: dict[str, Any]) -> np.ndarray:
    """By direction and speed. For Weibull sectors it is the density at each speed."""
    if "weibull_a" in resource:
        scale, shape = (_on(resource, name, "wind_direction")[:, None] for name in ("weibull_a", "weibull_k"))
        reduced = np.maximum(_axis(resource, "wind_speed"), 1e-6) / scale
        frequency = shape / scale * reduced ** (shape - 1) * np.exp(-(reduced**shape))
    else:
        frequency = _on(resource, "probability", *_AXES)
    if "sector_probability" in resource:
        return frequency * _on(resource, "sector_probability", "wind_direction")[:, None]
    return frequency


def _axis(resource: dict[str, Any], name: str) -> np.ndarray:
    entry = resource[name]
    return np.ravel(np.asarray(entry["data"] if isinstance(entry, dict) else entry, dtype=float))


def _on(resource: dict[str, Any], name: str, *axes: str) -> np.ndarray:
    entry = resource[name]
    dims, values = list(entry.get("dims", [])), np.asarray(entry["data"], dtype=float)
    single = tuple(place for place, dim in enumerate(dims) if dim not in axes and values.shape[place] == 1)
    dims, values = [dim for place, dim in enumerate(dims) if place not in single], values.squeeze(single)
    if set(dims) - set(axes):
        raise InputError(
            f"{name} varies with {', '.join(dims)}. Give one climate as site.wind_rose, or a "
            "site.resource_grid"
        )
    values = values.transpose([dims.index(axis) for axis in axes if axis in dims])
    values = np.expand_dims(values, [place for place, axis in enumerate(axes) if axis not in dims])
    return np.broadcast_to(values, [len(_axis(resource, axis)) for axis in axes])
