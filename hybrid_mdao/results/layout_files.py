"""A layout for other programs: in the user's coordinates, as a table, as GeoJSON and as windIO."""

import json
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.readers.yaml_text import dump_yaml

_POSITION_TABLES = (
    "layout",
    "ground",
    "cables",
    "dwellings",
    "exclusions",
    "noise_map",
    "neighbours",
    "resource",
    "substation",
    "solar_block",
    "solar_buffer",
    "alternative_layouts",
)


def position_table(site_area: BuildableArea, x: ArrayLike, y: ArrayLike) -> pd.DataFrame:
    """With longitude and latitude if the site has a place on Earth: in the boundary's datum, or in WGS 84."""
    table = pd.DataFrame({"x": np.asarray(x, dtype=float), "y": np.asarray(y, dtype=float)})
    if site_area.origin is not None:
        table["longitude"], table["latitude"] = (
            site_area.to_user if site_area.in_degrees else site_area.to_wgs84
        )(x, y)
    return table


def move_to_user_projection(site_area: BuildableArea, design: dict[str, Any], tables: dict[str, Any]) -> None:
    """Change a result's positions from the local frame to the boundary's projection, if it has one."""
    if not site_area.is_projected:
        return
    for holder in (design, *(tables[name] for name in _POSITION_TABLES if name in tables)):
        for x, y in (("x", "y"), ("x_end", "y_end"), ("substation_x", "substation_y")):
            if x in holder:
                holder[x], holder[y] = site_area.to_user(holder[x], holder[y])


def points_geojson(site_area: BuildableArea, x: ArrayLike, y: ArrayLike) -> str:
    points = shapely.points(*site_area.to_user(x, y))
    return _collection(site_area, [({"number": n}, point) for n, point in enumerate(points, start=1)])


def area_geojson(area: BuildableArea) -> str:
    shape = shapely.transform(shapely.orient_polygons(area.polygons), area.to_user, interleaved=False)
    return _collection(area, [({}, shape)])


def _collection(site_area: BuildableArea, shapes: list[tuple[dict[str, Any], shapely.Geometry]]) -> str:
    features = [
        {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}
        for properties, shape in shapes
    ]
    crs = {"crs": {"type": "name", "properties": {"name": site_area.crs}}} if site_area.crs else {}
    return json.dumps({"type": "FeatureCollection", **crs, "features": features}) + "\n"


def wind_farm_text(
    name: str, x: np.ndarray, y: np.ndarray, turbine: dict[str, Any], crs: str | None = None
) -> str:
    """A windIO wind farm. `turbine` has rotor_diameter, hub_height, and speeds with power [MW] and thrust."""
    return dump_yaml(
        {"name": name, "layouts": [_layout(x, y, crs)], "turbines": _turbine(f"Turbine of {name}", turbine)}
    )


def mixed_farm_text(
    name: str,
    x: np.ndarray,
    y: np.ndarray,
    types: dict[str, dict[str, Any]],
    numbers: np.ndarray,
    crs: str | None,
) -> str:
    """A windIO wind farm in which each turbine has the number of one of the `types`."""
    layout = _layout(x, y, crs) | {"turbine_types": numbers.tolist()}
    by_number = {number: _turbine(*named) for number, named in enumerate(types.items())}
    return dump_yaml({"name": name, "layouts": [layout], "turbine_types": by_number})


def _layout(x: np.ndarray, y: np.ndarray, crs: str | None) -> dict[str, Any]:
    return {"coordinates": {"x": x.tolist(), "y": y.tolist(), **({"crs": crs} if crs else {})}}


def _turbine(name: str, turbine: dict[str, Any]) -> dict[str, Any]:
    speeds, thrust = turbine["speeds"].tolist(), turbine["thrust"].tolist()
    performance = {
        "power_curve": {"power_values": (1e6 * turbine["power"]).tolist(), "power_wind_speeds": speeds},
        "Ct_curve": {"Ct_values": thrust, "Ct_wind_speeds": list(speeds)},
    }
    sizes = {key: float(turbine[key]) for key in ("hub_height", "rotor_diameter")}
    return {"name": name, "performance": performance, **sizes}
