"""The dwellings of a case, with their files read, and the constraints that protect them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.buildable_area import BuildableArea, buffered
from hybrid_mdao.disciplines.dwellings.distance import DwellingDistance
from hybrid_mdao.disciplines.dwellings.noise import DwellingNoise
from hybrid_mdao.disciplines.dwellings.shadow_flicker import DwellingFlicker
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.siting import Siting
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.groups.turbine_inputs import spec_of
from hybrid_mdao.readers.layouts import read_points
from hybrid_mdao.readers.sound_power import load_sound_power
from hybrid_mdao.schema.dwellings import Dwellings
from hybrid_mdao.schema.turbine import TurbineTypes

# The flicker count moves in steps of a minute, so a search cannot meet it to its usual tolerance. It aims
# this far [h] inside the limit, on a scale on which that margin is the tolerance.
_FLICKER_MARGIN, _TOLERANCE = 0.05, 1e-6
_MINUTE = 1 / 60
_NOISE_SCALE, _DISTANCE_SCALE = 10.0, 100.0
# PV and cables keep this far [m] from a dwelling.
_CLEAR_OF_PV, _CLEAR_OF_CABLES = 50.0, 20.0


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """The dwellings and their rules.

    Args:
        points: The dwellings in the local frame, shape (2, count).
        sound_power: By turbine type and octave, if the rules include noise.
        position: Longitude and latitude, if they include shadow flicker.
    """

    rules: Dwellings
    names: list[str]
    points: np.ndarray
    sound_power: np.ndarray | None
    position: tuple[float, float] | None

    def clear_of_setback(self, area: BuildableArea, count: int, spacing: float) -> BuildableArea:
        """The area in which to search for places for `count` turbines that are `spacing` [m] apart.

        With too little room the setback stays a constraint alone, so that the result names the dwelling.
        """
        if not self.rules.setback:
            return area
        with suppress(InputError):
            clear = area.without([self._within(self.rules.setback)], "")
            if Region(clear).most_points(spacing) >= count:
                return clear
        return area

    def clear_for_solar(self, area: BuildableArea) -> BuildableArea:
        return area.without([self._within(_CLEAR_OF_PV)], "The dwellings leave no area for PV. Check them.")

    def plots(self) -> list[shapely.Geometry]:
        """The squares that cables go round."""
        return list(shapely.buffer(shapely.points(self.points.T), _CLEAR_OF_CABLES, cap_style="square"))

    def add_to(
        self, model: PlantGroup, n_turbines: int, fixed: Mapping[str, Any], searched: Region
    ) -> list[str]:
        """Add the components and their constraints, and return the names of those.

        Args:
            fixed: The turbines' properties that are not variables of the model.
            searched: Where the model keeps the turbines. If that holds the setback, it needs no constraint.
        """
        shared, limits = {"n_turbines": n_turbines, "dwellings": self.points, "fixed": fixed}, {}
        model.add("dwelling_distances", DwellingDistance(**shared))
        setback, noise, flicker = self.rules.setback, self.rules.noise, self.rules.flicker
        if shapely.distance(searched.shape, shapely.multipoints(self.points.T)) < setback:
            limits["dwelling_distance"] = {"lower": setback, "ref": _DISTANCE_SCALE}
        if noise:
            model.add("noise", DwellingNoise(**shared, noise=noise, sound_power=self.sound_power))
        if noise and noise.limit is not None:
            limits["dwelling_noise"] = {"upper": noise.limit - _TOLERANCE * _NOISE_SCALE, "ref": _NOISE_SCALE}
        if flicker:
            model.add("shadow_flicker", DwellingFlicker(**shared, flicker=flicker, position=self.position))
        if flicker and flicker.limit is not None:
            margin = min(_FLICKER_MARGIN, flicker.limit)
            limits["flicker_hours"] = {
                "upper": flicker.limit - margin,
                "ref": 0.999 * max(margin, _MINUTE) / _TOLERANCE,
            }
        for name, limit in limits.items():
            model.add_constraint(name, **limit)
        return list(limits)

    def _within(self, distance: float) -> shapely.Geometry:
        return buffered(shapely.points(self.points.T), distance)


def fixed_sizes(turbine: Turbine, siting: Siting, count: int) -> dict[str, Any]:
    """What `Neighbourhood.add_to` needs to know of a fleet whose types do not change."""
    turbines = siting.own_turbines(turbine, count)
    sizes = {
        key: [float(getattr(each, key)) for each in turbines] for key in ("rotor_diameter", "hub_height")
    }
    return sizes | {"turbine": siting.own_numbers(count), "turbine_placed": 1.0}


def load_neighbourhood(
    site: Any,
    wind: TurbineTypes,
    type_names: list[str],
    site_area: BuildableArea,
    position: tuple[float, float] | None,
) -> Neighbourhood | None:
    """`type_names` are those of the farm's own turbines in the model's order; none for a generic turbine."""
    rules: Dwellings | None = site.dwellings
    if rules is None:
        return None
    if rules.file:
        features = read_points(rules.file, site_area, rules.select, buildings=True)
        points, which = shapely.get_coordinates([feature.geometry for feature in features], return_index=True)
        given = [features[index].name for index in which]
        site_area.require_near(shapely.points(points), f"A dwelling in {rules.file}")
    else:
        points = np.array(
            [site_area.local_point(point, "A point of site.dwellings") for point in rules.points or []]
        )
        given = [""] * len(points)
    names = [name or f"Dwelling {number}" for number, name in enumerate(given, start=1)]
    if rules.flicker and position is None:
        raise InputError(
            "site.dwellings.flicker needs the sun's path. Give site.latitude and site.longitude."
        )
    if site.neighbours and (rules.noise or rules.flicker):
        warn(
            "The noise and shadow flicker of site.neighbours are not counted. Lower the limits to leave "
            "room for them."
        )
    return Neighbourhood(
        rules, names, points.T.copy(), _sound_powers(wind, type_names) if rules.noise else None, position
    )


def _sound_powers(wind: TurbineTypes, type_names: list[str]) -> np.ndarray:
    if not type_names:
        raise InputError("site.dwellings.noise needs a real turbine with its sound_power. Add wind.turbine.")
    files = {name: spec_of(wind, name).sound_power for name in type_names}
    if lacking := [name for name, file in files.items() if file is None]:
        raise InputError(
            f"site.dwellings.noise needs each turbine type's sound_power. Add it to: {', '.join(lacking)}."
        )
    return np.array([load_sound_power(file) for file in files.values() if file])
