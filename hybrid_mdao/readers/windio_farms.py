"""The wind farms of a windIO system: their positions and turbine types."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.turbine_files import windio_turbine


@dataclass(frozen=True, eq=False)
class WindioFarm:
    """`types` has the name of each turbine's type, and `turbines` each type's windIO keys by name."""

    name: str
    x: list[float]
    y: list[float]
    crs: str | None
    types: list[str]
    turbines: dict[str, dict[str, Any]]
    n_layouts: int

    def placement(self, with_types: bool) -> dict[str, Any]:
        """The keys of a case's design, or of a neighbour."""
        keys: dict[str, Any] = {"x": self.x, "y": self.y}
        if is_in_degrees(self.crs):
            keys = {"layout": pd.DataFrame({"longitude": self.x, "latitude": self.y})}
        if with_types:
            keys |= {"types": self.types} if len(set(self.types)) > 1 else {"turbine": self.types[0]}
        return keys


def farms_of(system: dict[str, Any]) -> list[WindioFarm]:
    """Types that are alike have one name in all farms, and types that differ have different names."""
    farms, known = system["wind_farm"], dict[str, dict[str, Any]]()
    return [_farm(farm, known) for farm in (farms if isinstance(farms, list) else [farms])]


def turbine_keys(turbine: dict[str, Any]) -> dict[str, Any]:
    """The keys of a case's turbine."""
    sheet = windio_turbine(turbine)
    names = ("rotor_diameter", "hub_height", "rated_power", "cut_in", "rated_speed", "cut_out")
    keys = {name: getattr(sheet, name) for name in names if getattr(sheet, name) is not None}
    if sheet.thrust:
        keys["thrust_curve"] = pd.DataFrame({"speed": sheet.thrust.speeds, "ct": sheet.thrust.values})
    if sheet.power:
        keys["curve"] = pd.DataFrame({"speed": sheet.power.speeds, "power_mw": sheet.power.values})
    return keys


def is_in_degrees(crs: str | None) -> bool:
    if not crs:
        return False
    from pyproj import CRS

    return CRS.from_user_input(crs).is_geographic


def _farm(farm: dict[str, Any], known: dict[str, dict[str, Any]]) -> WindioFarm:
    layouts = farm["layouts"]
    if isinstance(layouts, dict):  # One layout, or in older files several by name.
        layouts = [layouts] if "coordinates" in layouts else list(layouts.values())
    points = layouts[0]["coordinates"]
    x, y = (list(map(float, points[axis])) for axis in "xy")
    by_number = {str(number): turbine for number, turbine in farm.get("turbine_types", {}).items()}
    numbers = [str(number) for number in layouts[0].get("turbine_types", [])] if by_number else []
    if not numbers:
        single = farm.get("turbines") or farm.get("turbine")
        if not single and len(by_number) > 1:
            raise InputError("a farm has several turbine types, and its layout no turbine_types. Add those")
        by_number, numbers = {"": single or next(iter(by_number.values()), None)}, [""] * len(x)
    for number in set(numbers) - set(by_number):
        raise InputError(f"a layout has the turbine type {number}, which is not in turbine_types. Add it")
    names = {number: _name_for(by_number[number], known) for number in dict.fromkeys(numbers)}
    turbines = {name: known[name] for name in names.values()}
    types = [names[number] for number in numbers]
    return WindioFarm(str(farm.get("name", "")), x, y, points.get("crs"), types, turbines, len(layouts))


def _name_for(turbine: Any, known: dict[str, dict[str, Any]]) -> str:
    for name, other in known.items():
        if other == turbine:
            return name
    # A dot would split the name where a key is set by its dotted path.
    name = str((turbine or {}).get("name", "type")).replace(".", "_")
    name = f"{name} {len(known) + 1}" if name in (*known, "turbine") else name
    known[name] = turbine
    return name
