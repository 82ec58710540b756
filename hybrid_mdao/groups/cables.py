"""The substations and cables of a case, with their files read, and what they mean for a search."""

from importlib.util import find_spec
from typing import Any

import numpy as np
import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.buildable_area import BuildableArea, buffered
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.routing.planner import REACHED_WITHIN, CablePlanner
from hybrid_mdao.disciplines.layout.routing.substation import SUBSTATION, SUBSTATION_CLEARANCE, SubstationRoom
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.groups.dwellings import Neighbourhood
from hybrid_mdao.readers.boundary import load_site_area
from hybrid_mdao.readers.cable_types import read_cable_types
from hybrid_mdao.readers.layouts import read_points
from hybrid_mdao.schema.boundary import BoundedSite
from hybrid_mdao.schema.cables import Cables, SubstationSite
from hybrid_mdao.schema.codesign import CodesignCase
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.wind_layout import WindLayoutCase

CabledCase = WindLayoutCase | CodesignCase
# Cables may use this much land [m] round a substation that is off the site.
_SUBSTATION_YARD = 20.0


class _CabledSite(SubstationSite, BoundedSite):
    pass


def load_substations(site: SubstationSite, cables: Cables | None, site_area: BuildableArea) -> np.ndarray:
    """In the local frame, shape (2, count)."""
    if site.substations:
        points = shapely.get_coordinates(
            [point.geometry for point in read_points(site.substations, site_area, buildings=True)]
        )
        site_area.require_near(shapely.points(points), f"A substation in {site.substations}")
        if len(points) > 1 and not cables:
            raise InputError("Several site.substations need routed cables. Add a `cables` block.")
        return points.T
    if site.substation:
        point = site_area.local_point(site.substation, "site.substation")
        # With routed cables, their planner says so.
        if not cables and (gap := site_area.polygons.convex_hull.distance(shapely.Point(point))) > 1:
            assume(f"The substation is {gap:,.0f} m off the site, and the cables' length includes that way.")
        return point[:, None]
    assume("The substation stands in the middle of the site; site.substation moves it.")
    area = site_area.open_to("cables") if cables else site_area
    return Region(area).pulled_inside(shapely.get_coordinates(area.polygons.centroid).T)


def load_cables(site: dict[str, Any], cables: dict[str, Any], currency: str = "EUR") -> CablePlanner:
    """Create the planner of RoutedCables from a case's block `cables`, and its site's boundary, exclusions
    and substations.
    """
    keys, settings = checked(_CabledSite, site, "site"), checked(Cables, cables, "cables")
    site_area = load_site_area(keys, ("wind", "solar", "cables"))
    return _planner(settings, load_substations(keys, settings, site_area), site_area, currency, 0.0, [])


def load_cable_planner(
    case: CabledCase, site_area: BuildableArea, dwellings: Neighbourhood | None, laying_cost: float = 0.0
) -> CablePlanner | None:
    settings, design = case.cables, case.design
    if design.substation_x is not None and not (settings and settings.move_substation):
        raise InputError("design.substation_x needs cables.move_substation. Otherwise give site.substation.")
    if settings is None:
        return None
    if design.substation_x is None:
        substations = load_substations(case.site, settings, site_area)
    else:
        place = np.array([[design.substation_x], [design.substation_y]])
        substations = np.array(site_area.from_user(*place)) if site_area.is_projected else place
    return _planner(
        settings, substations, site_area, case.currency, laying_cost, dwellings.plots() if dwellings else []
    )


def _planner(
    settings: Cables,
    substations: np.ndarray,
    site_area: BuildableArea,
    currency: str,
    laying_cost: float,
    plots: list[shapely.Geometry],
) -> CablePlanner:
    if not find_spec("optiwindnet"):
        raise InputError(
            "The `cables` block needs OptiWindNet. Install it with: pip install 'hybrid-mdao[cables]'"
        )
    if settings.move_substation and substations.shape[1] > 1:
        raise InputError("cables.move_substation moves one substation. Give only one, or remove the key.")
    types = read_cable_types(settings.types, settings.power_factor, currency) if settings.types else None
    area = site_area.boundary or site_area.polygons
    if settings.may_leave_site:
        holes = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(area.geoms))).difference(area)
        area = area.convex_hull.difference(holes)
    for number, point in enumerate(shapely.points(*substations), start=1):
        if not shapely.dwithin(area, point, REACHED_WITHIN):
            assume(f"Substation {number} is off the site, so cables may cross the land between the two.")
            between = shapely.get_parts(area.union(point.buffer(_SUBSTATION_YARD, 2)).convex_hull - area)
            area = area.union(
                between[shapely.distance(between, point).argmin()].buffer(0.01, join_style="mitre")
            )
    zones = [zone.area() for zone in site_area.zones if "cables" in zone.applies_to]
    zones += [plot for plot in plots if plot.intersects(area)]
    return CablePlanner(
        area.difference(shapely.union_all(zones)) if zones else area,
        substations,
        settings,
        types,
        laying_cost,
    )


def within_reach(area: BuildableArea, planner: CablePlanner | None, what: str) -> BuildableArea:
    """The part in which a search may place `what`: cables reach it, and no fixed substation stands on it."""
    if planner is None:
        return area
    remedy = "Set cables.may_leave_site, or leave cables out of an exclusion's applies_to."
    beyond = area.polygons.difference(planner.area.buffer(REACHED_WITHIN / 2, join_style="mitre"))
    if not beyond.is_empty:
        assume(
            f"No cable can reach {beyond.area / 1e6:.3g} km2 of the area for {what}, so a search avoids it. "
            f"{remedy}"
        )
        outside = area.polygons.envelope.buffer(1).difference(planner.area)
        area = area.without([outside], f"No cable can reach the area for {what} from a substation. {remedy}")
    if planner.settings.move_substation:
        return area
    yards = buffered(shapely.points(*planner.substations), SUBSTATION_CLEARANCE)
    return area.without([yards], f"The substation leaves no area for {what}. Check the boundary's units.")


def add_moving_substation(
    group: PlantGroup, planner: CablePlanner, n_turbines: int, step: float
) -> list[str]:
    """Make its position a design variable, in units of a typical `step` [m]. Returns its constraints."""
    if not planner.settings.move_substation:
        return []
    region = Region(planner.area)
    group.add("substation", SubstationRoom(n_turbines=n_turbines, region=region))
    group.add_constraint("substation_room", lower=0.0, ref=SUBSTATION_CLEARANCE)
    group.set_defaults(dict(zip(SUBSTATION, np.ravel(planner.substations), strict=True)))
    for name, (lower, upper) in zip(SUBSTATION, region.bounds, strict=True):
        group.add_design_var(name, lower=lower, upper=upper, ref0=lower, ref=lower + step)
    return ["substation_room"]
