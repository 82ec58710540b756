"""What every study with a layout writes."""

import numpy as np
import pandas as pd
import shapely

from hybrid_mdao.common.notes import warn_infeasible
from hybrid_mdao.data.buildable_area import BuildableArea, polygons_of
from hybrid_mdao.disciplines.layout.cables import spanning_tree
from hybrid_mdao.disciplines.layout.constraints import FEASIBLE_WITHIN, layout_metrics
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.results.layout_files import points_geojson, position_table
from hybrid_mdao.studies.base import Outcome


def layout_outcome(site_area: BuildableArea, points: np.ndarray) -> Outcome:
    """The positions, shape (2, count), as design, tables and files; with no metrics yet."""
    design = dict(zip("xy", points.copy(), strict=True)) if points.size else {}
    tables = {"layout": position_table(site_area, *points), "ground": area_table(site_area)}
    if site_area.zones and site_area.boundary:
        tables["exclusions"] = _exclusion_table(site_area)
    return Outcome(design, {}, tables, {"layout.geojson": points_geojson(site_area, *points)})


def checked_layout(
    site_area: BuildableArea, points: np.ndarray, min_spacing: float, edge_setback: float = 0.0
) -> dict[str, float]:
    """The metrics of boundary and spacing, with a warning that names each setback that is broken."""
    rules = [
        (f"the exclusion '{zone.name}'", zone.shape, zone.buffer)
        for zone in site_area.zones
        if "wind" in zone.applies_to
    ]
    if site_area.boundary:
        rules.append(("the site's boundary", site_area.boundary.boundary, edge_setback))
    for name, shape, least in rules:
        distances = shapely.distance(shape, shapely.points(*points))
        if distances.min() < least - FEASIBLE_WITHIN:
            warn_infeasible(
                f"position {distances.argmin() + 1} is {distances.min():,.6g} m from {name}, not {least:g} m."
            )
    return layout_metrics(points, Region(site_area.as_stated("wind", edge_setback)), min_spacing)


def area_table(site_area: BuildableArea) -> pd.DataFrame:
    return _ring_table(site_area.polygons)


def _exclusion_table(site_area: BuildableArea) -> pd.DataFrame:
    """The part of each exclusion that lies on the site, for the map."""
    tables = []
    for number, zone in enumerate(site_area.zones):
        on_site = polygons_of(zone.area().intersection(site_area.boundary))
        only = "" if zone.applies_to_all else f" ({', '.join(zone.applies_to)})"
        tables.append(_ring_table(on_site).assign(exclusion=number, name=zone.name + only))
    return pd.concat(tables, ignore_index=True)


def _ring_table(area: shapely.Geometry) -> pd.DataFrame:
    """An area's closed rings: outer ones anticlockwise, holes clockwise."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    return pd.DataFrame({"ring": ring, "x": points[:, 0], "y": points[:, 1]})


def cable_table(points: np.ndarray) -> pd.DataFrame:
    """The ends of each cable of the shortest tree through points of shape (2, count)."""
    (x, x_end), (y, y_end) = points[:, spanning_tree(points)]
    return pd.DataFrame({"x": x, "y": y, "x_end": x_end, "y_end": y_end})
