"""windIO plant files (IEA Wind Task 37), as keys of a case."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.units import STANDARD_AIR_DENSITY

_WAKE_MODELS = {"Jensen": "jensen", "Bastankhah2014": "bastankhah2014", "Bastankhah2016": "bastankhah2016"}
_READS_TURBULENCE = ("bastankhah2016", "zong")


def case_for_windio(text: str, file: Path) -> dict[str, Any] | None:
    """A case that optimizes the file, if `text` is that of a windIO wind energy system."""
    keys = set(re.findall(r"(?m)^(\w+)\s*:", text))
    if {"site", "wind_farm"} <= keys and "study" not in keys:
        return {"study": "wind_layout", "windio": str(file), "optimize": {}}
    return None


def filled_from_windio(case: dict[str, Any], file: Path) -> dict[str, Any]:
    """The keys of `case`, with those that it leaves out taken from a windIO wind energy system."""
    blocks = {name: case.get(name) or {} for name in ("site", "wind", "design")}
    if not all(isinstance(block, dict) for block in blocks.values()):
        return case
    site, wind, design = (dict(block) for block in blocks.values())
    if {"boundary", "exclusions", "wind_rose", "turbine", "wake", "x"} <= {*site, *wind, *design}:
        return case  # It was filled before, and the file may be slow to read.
    try:
        import windIO
    except ImportError:
        raise InputError("reading windIO needs its package: pip install 'hybrid-mdao[windio]'") from None
    try:
        system = windIO.load_yaml(file)
        _fill(system, site, wind, design)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    except KeyError as error:
        raise InputError(f"{file}: {error} is missing. Name a whole windIO wind energy system") from None
    except Exception as error:  # The loader passes on whatever its YAML and netCDF libraries raise.
        raise InputError(f"{file}: this is not a windIO wind energy system ({error!s:.200})") from None
    return {**case, "site": site, "wind": wind, "design": design}


def _fill(system: Any, site: dict[str, Any], wind: dict[str, Any], design: dict[str, Any]) -> None:
    place, farm = system["site"], system["wind_farm"]
    resource = place["energy_resource"]["wind_resource"]
    if "boundary" not in site:
        site["boundary"] = _outline(place["boundaries"])
    if "exclusions" in place:
        site.setdefault("exclusions", [_outline(place["exclusions"])])
    if not (site.get("wind_rose") or site.get("weather")):
        site["wind_rose"] = {"file": _rose(resource)}
        if shear := resource.get("shear"):
            site["wind_rose"]["height"] = shear["h_ref"]
            wind.setdefault("shear_exponent", shear["alpha"])
        elif "reference_height" in resource:
            site["wind_rose"]["height"] = resource["reference_height"]
    if "turbine" not in wind:
        if "turbines" not in farm:
            raise InputError("the farm has several turbine types. Give one as wind.turbine")
        wind["turbine"] = _turbine(farm["turbines"])
    if "wake" not in wind:
        wind["wake"] = _wake(system.get("attributes", {}).get("analysis", {}).get("wind_deficit_model", {}))
    model = wind["wake"].get("model") if isinstance(wind["wake"], dict) else wind["wake"]
    if model in _READS_TURBULENCE and "turbulence_intensity" in resource:
        wind.setdefault("turbulence_intensity", float(np.mean(resource["turbulence_intensity"]["data"])))
    layouts = farm["layouts"]
    points = (layouts[0] if isinstance(layouts, list) else layouts)["coordinates"]
    if not (design.get("layout") or design.get("x")) and design.get("n_turbines") in (None, len(points["x"])):
        design.update(x=list(map(float, points["x"])), y=list(map(float, points["y"])))


def _outline(shape: dict[str, Any]) -> dict[str, Any]:
    if circle := shape.get("circle"):
        return {"circle": circle["radius"], "center": [circle["center"]["x"], circle["center"]["y"]]}
    return {"polygons": [list(zip(ring["x"], ring["y"], strict=True)) for ring in shape["polygons"]]}


def _rose(resource: dict[str, Any]) -> pd.DataFrame:
    def on(name: str, *axes: str) -> np.ndarray:
        entry = resource[name]
        dims = list(entry.get("dims", []))
        if set(dims) - set(axes):
            raise InputError(f"{name} varies with {', '.join(dims)}. Give one climate as site.wind_rose")
        values = np.asarray(entry["data"], dtype=float).transpose([dims.index(a) for a in axes if a in dims])
        values = np.expand_dims(values, [place for place, axis in enumerate(axes) if axis not in dims])
        return np.broadcast_to(values, [np.size(resource[axis]) for axis in axes])

    if "weibull_a" in resource:
        names = {"frequency": "sector_probability", "weibull_a": "weibull_a", "weibull_k": "weibull_k"}
        columns = {column: on(name, "wind_direction") for column, name in names.items()}
        return pd.DataFrame({"direction": resource["wind_direction"], **columns})
    if "probability" not in resource:
        raise InputError("its wind is a time series. Give that as site.weather, or give a site.wind_rose")
    frequency = on("probability", "wind_direction", "wind_speed")
    if "sector_probability" in resource:
        frequency = frequency * on("sector_probability", "wind_direction")[:, None]
    direction, speed = np.meshgrid(resource["wind_direction"], resource["wind_speed"], indexing="ij")
    return pd.DataFrame(
        {"direction": direction.ravel(), "speed": speed.ravel(), "frequency": frequency.ravel()}
    )


def _turbine(turbine: dict[str, Any]) -> dict[str, Any]:
    performance, keys = (
        turbine["performance"],
        {key: turbine[key] for key in ("rotor_diameter", "hub_height")},
    )
    thrust = performance["Ct_curve"]
    keys["thrust_curve"] = pd.DataFrame({"speed": thrust["Ct_wind_speeds"], "ct": thrust["Ct_values"]})
    if curve := performance.get("power_curve"):
        speeds, watts = curve["power_wind_speeds"], curve["power_values"]
    elif curve := performance.get("Cp_curve"):
        speeds = np.asarray(curve["Cp_wind_speeds"])
        watts = (
            STANDARD_AIR_DENSITY * np.pi / 8 * turbine["rotor_diameter"] ** 2 * speeds**3 * curve["Cp_values"]
        )
        watts *= performance.get("generator_efficiency", 1.0)
    else:
        names = {
            "cut_in": "cutin_wind_speed",
            "rated_speed": "rated_wind_speed",
            "cut_out": "cutout_wind_speed",
        }
        keys |= {key: performance[name] for key, name in names.items()}
        return {**keys, "rated_power": performance["rated_power"] / 1e6}
    return {**keys, "curve": pd.DataFrame({"speed": speeds, "power_w": watts})}


def _wake(deficit: dict[str, Any]) -> dict[str, Any]:
    name, growth = deficit.get("name", "Bastankhah2014"), deficit.get("wake_expansion_coefficient", {})
    if (
        name not in _WAKE_MODELS
        or growth.get("k_b")
        or deficit.get("use_effective_ws")
        or deficit.get("ceps", 0.2) != 0.2
    ):
        raise InputError(
            f"its wake model, {name} with these settings, is not offered. Choose one as wind.wake"
        )
    return {"model": _WAKE_MODELS[name], **({"expansion": growth["k_a"]} if "k_a" in growth else {})}
