"""Turbines in the files of other programs: WAsP (.wtg), FLORIS and windIO."""

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.speed_table import SpeedTable
from hybrid_mdao.data.turbine_sheet import JUST_ABOVE, TurbineSheet
from hybrid_mdao.data.units import STANDARD_AIR_DENSITY
from hybrid_mdao.readers.text import read_text
from hybrid_mdao.readers.yaml_text import parse_yaml

# Power is cubic between the rows of a table of power coefficients, so it is sampled this finely [m/s].
_COEFFICIENT_STEP = 0.25


def read_turbine_file(path: Path) -> TurbineSheet:
    text = read_text(path)
    try:
        if text.lstrip().startswith("<"):
            return _wtg(ElementTree.fromstring(text.lstrip()), path)
        keys = parse_yaml(text, str(path)) if ":" in text else None
        if isinstance(keys, dict) and "power_thrust_table" in keys:
            return _floris(keys, path)
        if isinstance(keys, dict) and "performance" in keys:
            return windio_turbine(keys)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{path}: {error} is missing from the turbine. Add it.") from None
    except (ParseError, DefusedXmlException, ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{path}: the turbine cannot be read ({error!s:.160}). Correct the file.") from None
    raise InputError(
        f"{path} is not a WAsP .wtg file, nor a turbine of FLORIS 4 or of a windIO plant. "
        "Give a table of speed and power as `curve`, with rotor_diameter and hub_height."
    )


def windio_turbine(turbine: dict[str, Any]) -> TurbineSheet:
    performance, diameter, power = turbine["performance"], float(turbine["rotor_diameter"]), None
    if curve := performance.get("power_curve"):
        power = _table(curve["power_wind_speeds"], np.array(curve["power_values"], dtype=float) / 1e6)
    elif curve := performance.get("Cp_curve"):
        given = _table(curve["Cp_wind_speeds"], curve["Cp_values"])
        parts = np.ceil(np.diff(given.speeds) / _COEFFICIENT_STEP - 1e-9).astype(int)
        speeds = np.interp(np.arange(parts.sum() + 1), np.r_[0, np.cumsum(parts)], given.speeds)
        efficiency = performance.get("generator_efficiency", turbine.get("generator_efficiency", 1.0))
        in_wind = 1e-6 * STANDARD_AIR_DENSITY * np.pi / 8 * diameter**2 * speeds**3
        power = SpeedTable(speeds, efficiency * in_wind * np.interp(speeds, given.speeds, given.values))
    else:
        for name in ("rated_power", "rated_wind_speed", "cutin_wind_speed", "cutout_wind_speed"):
            if name not in performance:
                raise KeyError(name)
    rating, cut_out = performance.get("rated_power"), performance.get("cutout_wind_speed")
    return TurbineSheet(
        "windIO turbine",
        diameter,
        float(turbine["hub_height"]),
        power,
        _table(performance["Ct_curve"]["Ct_wind_speeds"], performance["Ct_curve"]["Ct_values"]),
        rated_power=rating and float(rating) / 1e6,
        cut_in=performance.get("cutin_wind_speed"),
        cut_out=cut_out + JUST_ABOVE if cut_out and power else cut_out,
        rated_speed=None if power else performance["rated_wind_speed"],
    )


def _floris(turbine: dict[str, Any], path: Path) -> TurbineSheet:
    table = turbine["power_thrust_table"]
    if turbine.get("multi_dimensional_cp_ct") or "thrust" in table:
        raise InputError(
            f"{path} has curves for several conditions, or is from FLORIS 3. "
            "Give one table of speed, power and ct as `curve`."
        )
    if turbine.get("correct_cp_ct_for_tilt"):
        warn(f"{path}: floating_tilt_table is not used; the rotor keeps its reference tilt.")
    speeds = np.array(table["wind_speed"], dtype=float)
    speeds *= _to_standard_air(float(table.get("ref_air_density", STANDARD_AIR_DENSITY)), path)
    power, thrust = (
        _table(speeds, np.array(table["power"], dtype=float) / 1e3),
        _table(speeds, table["thrust_coefficient"]),
    )
    cut_out = power.speeds[-1] + JUST_ABOVE if power.values[-1] > 0 else None
    sizes = float(turbine["rotor_diameter"]), float(turbine["hub_height"])
    return TurbineSheet("FLORIS turbine", *sizes, power, thrust, cut_out=cut_out)


def _wtg(root: Element, path: Path) -> TurbineSheet:
    tables = root.findall("PerformanceTable")
    if root.tag != "WindTurbineGenerator" or not tables:
        raise InputError(f"{path} is XML, but has no performance table of a WAsP turbine. Give a .wtg file.")
    densities = np.array([float(table.attrib["AirDensity"]) for table in tables])
    density = densities[np.abs(densities - STANDARD_AIR_DENSITY).argmin()]
    modes = [table for table, its in zip(tables, densities, strict=True) if its == density]
    table = max(modes, key=lambda mode: np.trapezoid(*_data_points(mode, "PowerOutput")[::-1]))
    if len(modes) > 1:
        warn(f"{path} has {len(modes)} modes for {density:g} kg/m3. The one with the most power is used.")
    elif len(tables) > 1:
        assume(f"{path.name}: the table for {density:g} kg/m3 is used, and corrected to the site's air.")
    factor, (speeds, watts) = _to_standard_air(density, path), _data_points(table, "PowerOutput")
    strategy = table.find("StartStopStrategy")
    limits = {} if strategy is None else strategy.attrib
    heights = [float(height.text or "") for height in root.findall("SuggestedHeights/Height")]
    return TurbineSheet(
        "WAsP turbine",
        float(root.attrib["RotorDiameter"]),
        heights[0] if len(heights) == 1 else None,
        _table(factor * speeds, watts / 1e6),
        _table(factor * speeds, _data_points(table, "ThrustCoEfficient")[1]),
        cut_in=factor * float(limits.get("LowSpeedCutIn", speeds[0])),
        cut_out=factor * float(limits.get("HighSpeedCutOut", speeds[-1])) + JUST_ABOVE,
        idle_thrust=float(table.get("StationaryThrustCoEfficient", 0.0)),
    )


def _data_points(table: Element, name: str) -> tuple[np.ndarray, np.ndarray]:
    points = table.findall("DataTable/DataPoint")
    curve = _table(*([point.attrib[key] for point in points] for key in ("WindSpeed", name)))
    return curve.speeds, curve.values


def _to_standard_air(density: float, path: Path) -> float:
    """The factor on a curve's speeds that gives the same power in standard air."""
    if density != STANDARD_AIR_DENSITY:
        assume(f"{path.name}: its curves are for {density:g} kg/m3, and are corrected to the site's air.")
    return float(np.cbrt(density / STANDARD_AIR_DENSITY))


def _table(speeds: Any, values: Any) -> SpeedTable:
    speeds, values = np.array(speeds, dtype=float), np.array(values, dtype=float)
    if speeds.shape != values.shape or len(np.unique(speeds)) < max(len(speeds), 2):
        raise ValueError("a curve needs at least two different speeds, and one value for each")
    if not np.isfinite([speeds, values]).all():
        raise ValueError("a curve has a value that is not a number")
    order = np.argsort(speeds)
    return SpeedTable(speeds[order], values[order])
