"""A farm on its site: each turbine's type, the neighbours and the terrain, with their files read."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.data.buildable_area import BuildableArea, buffered
from hybrid_mdao.data.units import STANDARD_AIR_DENSITY
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.wind.hub_wind import hub_series
from hybrid_mdao.disciplines.wind.siting import Siting
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power
from hybrid_mdao.groups.terrain_inputs import PlacedGrid, load_placed_grid
from hybrid_mdao.groups.turbine_inputs import default_type, load_type, no_type_error
from hybrid_mdao.readers.layout_types import named_types
from hybrid_mdao.readers.layouts import counted_positions
from hybrid_mdao.schema.layout import TurbinePlacement
from hybrid_mdao.schema.turbine import TurbineTypes
from hybrid_mdao.schema.wind_site import Surroundings

# No wake reaches farther [m].
_FARTHEST_NEIGHBOUR = 200e3


@dataclass(frozen=True, eq=False)
class FarmSite:
    """What a study knows of its turbines' surroundings.

    Args:
        type_names: Of type 0, type 1 and so on.
        own_types: The name of each own turbine's type, if they differ.
    """

    siting: Siting
    type_names: list[str]
    own_types: list[str] | None
    grid: PlacedGrid | None

    @property
    def own_type_names(self) -> list[str]:
        """Of type 0, type 1 and so on, without those that only the neighbours have."""
        return self.type_names[: len(set(self.own_types or [""]))]

    def require_count(self, count: int) -> None:
        if self.own_types and len(self.own_types) != count:
            raise InputError(
                f"The design has {count} turbines and {len(self.own_types)} types. Give as many of each."
            )

    def clear_of_neighbours(self, site_area: BuildableArea, spacing: float) -> BuildableArea:
        """Without what is nearer to a neighbour than `spacing` [m], so that every search keeps that too."""
        if self.siting.neighbours is None:
            return site_area
        circles = buffered(shapely.points(self.siting.neighbours.T), spacing)
        return site_area.without(
            [circles], f"No part of the site is {spacing:g} m from all neighbours. Check site.neighbours."
        )

    def require_wind(self, site_area: BuildableArea, points: np.ndarray | None) -> None:
        """Refuse a layout that the resource grid does not cover; with no `points`, any in the area."""
        if self.grid and points is None:
            self.grid.require_area(site_area)
        elif self.grid and points is not None:
            self.grid.require_points(points, "Turbine")

    def describe(self) -> dict[str, Any]:
        found: dict[str, Any] = {"resource grid": self.grid.grid.describe()} if self.grid else {}
        if self.siting.n_neighbours:
            found["neighbouring turbines"] = self.siting.n_neighbours
        if self.siting.other_types:
            others = zip(self.type_names[1:], self.siting.other_types, strict=True)
            found["other turbine types"] = {name: describe_turbine(turbine) for name, turbine in others}
        return found


def describe_turbine(turbine: Turbine) -> str:
    return f"{rated_power(turbine):g} MW, rotor {turbine.rotor_diameter:g} m, hub {turbine.hub_height:g} m"


def types_in(placement: TurbinePlacement, wind: TurbineTypes, default: str | None, key: str) -> list[str]:
    """The name of each turbine's type, or one name for all. `key` is the placement's, for messages."""
    names = named_types(placement)
    if names and not placement.types and wind.turbine and not wind.turbines and not placement.turbine:
        warn(f"The column 'type' of {key}.layout is not used, as wind.turbines describes no types.")
        names = None
    if names and placement.turbine and all(names) and placement.turbine not in names:
        warn(f"{key}.turbine has no effect, because the layout names every turbine's type.")
    if default is None and not (names and all(names)):
        raise (
            no_type_error(wind)
            if key == "design"
            else InputError(f"{key}.turbine is missing. Name their type.")
        )
    names = [name or default or "" for name in names or [""]]
    return names if len(set(names)) > 1 else names[:1]


def own_types(design: TurbinePlacement, wind: TurbineTypes) -> list[str]:
    """As `types_in`, for the farm itself."""
    return types_in(design, wind, default_type(wind, design.turbine), "design")


def load_farm_site(
    site: Surroundings,
    wind: Any,
    site_area: BuildableArea,
    turbine: Turbine,
    names: list[str],
    weather: Weather | None,
    turbine_varies: bool = False,
) -> FarmSite:
    """Read the neighbours and the resource grid.

    Args:
        wind: The case's block.
        turbine: Type 0, which is the first of `names`.
        names: Of each own turbine's type, or one for all.
        turbine_varies: A search may change type 0, so the neighbours must not follow it.
    """
    usual = names[0] if len(names) == 1 and not turbine_varies else None
    places, theirs, key_of = [], list[str](), dict.fromkeys(names, "design.layout")
    for number, farm in enumerate(site.neighbours):
        key = f"site.neighbours.{number}"
        count, points = counted_positions(farm, "n_turbines", site_area, reach=_FARTHEST_NEIGHBOUR, block=key)
        its = types_in(farm, wind, farm.turbine or usual, key)
        if not farm.turbine and len(its) == 1 and its[0] == usual:
            assume(f"{key} is of the farm's own turbine type; its key `turbine` names another.")
        places.append(points)
        theirs += _for_each(its, count, key)
        key_of = dict.fromkeys(its, key) | key_of
    shared = [] if turbine_varies else names[:1]
    others = [name for name in dict.fromkeys([*names[1:], *theirs]) if name not in shared]
    number_of = dict.fromkeys(shared, 0) | {name: number for number, name in enumerate(others, start=1)}
    other_types = tuple(load_type(wind, name, weather is not None, key_of[name]) for name in others)
    siting = Siting(other_types)
    if len(names) > 1:
        siting = siting._replace(own_types=np.array([number_of[name] for name in names], dtype=float))
    if theirs:
        numbers = np.array([number_of[name] for name in theirs], dtype=float)
        siting = siting._replace(neighbours=np.hstack(places), neighbour_types=numbers)  # type: ignore[arg-type]
    heights = {kind.hub_height for kind in (turbine, *other_types)}
    if len(heights) > 1 or (turbine_varies and others):
        siting = siting._replace(shear_exponent=_shear_between(min(heights), max(heights), wind, weather))
    grid = None
    if site.resource_grid:
        grid = load_placed_grid(site.resource_grid, site_area)
        siting = siting._replace(terrain=_terrain(grid, site, wind, site_area, turbine, weather))
        if theirs:
            grid.require_points(siting.neighbours, "Neighbouring turbine")
    return FarmSite(siting, [names[0], *others], names if len(names) > 1 else None, grid)


def speed_factor(wind: Any, source: str, height: float | None, hub_height: float) -> float:
    """From speeds at `height` [m] in the site's air to those of the same power at the hub in standard air."""
    if wind.mean_speed:
        raise InputError(
            "wind.mean_speed scales weather files, not a rose, a grid or a steady wind. Remove it."
        )
    factor = float(np.cbrt((wind.air_density or STANDARD_AIR_DENSITY) / STANDARD_AIR_DENSITY))
    if height is None or height == hub_height:
        return factor
    if wind.shear_exponent is None:
        raise InputError(
            f"The {source} is for {height:g} m and the hub is at {hub_height:g} m. "
            "Set wind.shear_exponent (0.14 is usual for open land)."
        )
    return factor * (hub_height / height) ** wind.shear_exponent


def _for_each(names: list[str], count: int, key: str) -> list[str]:
    if len(names) not in (1, count):
        raise InputError(f"{key} has {count} positions and {len(names)} types. Give as many of each.")
    return names * count if len(names) == 1 else names


def _shear_between(low: float, high: float, wind: Any, weather: Weather | None) -> float:
    if wind.shear_exponent is not None:
        return wind.shear_exponent
    if weather is None or len(weather.wind_speed) < 2:
        raise InputError(
            f"The hubs are at {low:g} to {high:g} m. Set wind.shear_exponent (0.14 is usual for open land)."
        )
    high = max(high, 1.1 * low)
    below, above = (hub_series(weather, wind, height).speed.mean() for height in (low, high))
    exponent = float(np.log(above / below) / np.log(high / low))
    assume(
        "Between hubs of different heights, the wind follows the weather's mean shear exponent, "
        f"{exponent:.3f}."
    )
    return exponent


def _terrain(
    placed: PlacedGrid,
    site: Surroundings,
    wind: Any,
    site_area: BuildableArea,
    turbine: Turbine,
    weather: Weather | None,
) -> Any:
    assert site.resource_grid
    reference, grid = site.resource_grid.reference, placed.grid
    if weather is None:
        if reference:
            raise InputError(
                "site.resource_grid.reference ties the grid to site.weather. Add that, or remove it."
            )
        if wind.air_density is None:
            assume(f"The air on the resource grid has {STANDARD_AIR_DENSITY} kg/m3; see wind.air_density.")
        factor = speed_factor(wind, "resource grid", grid.height, turbine.hub_height)
        return placed.terrain()._replace(speed_factor=factor)
    if reference is None:
        raise InputError(
            "With site.weather, the resource grid gives speed-ups from the point for which the weather "
            "holds. Write site.resource_grid as {file: ..., reference: [x, y]}."
        )
    if grid.height != turbine.hub_height:
        assume(f"The resource grid's speed-ups, which are for {grid.height:g} m, hold at the hubs too.")
    return placed.terrain(site_area.local_point(reference, "site.resource_grid.reference")[:, None])
