"""What every study with a layout writes."""

import numpy as np
import pandas as pd
import shapely

from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.disciplines.layout.cables import spanning_tree
from hybrid_mdao.results.layout_files import points_geojson, position_table
from hybrid_mdao.studies.base import Outcome


def layout_outcome(ground: BuildableArea, points: np.ndarray) -> Outcome:
    """The positions, shape (2, count), as design, tables and files; with no metrics yet."""
    design = dict(zip("xy", points.copy(), strict=True)) if points.size else {}
    tables = {"layout": position_table(ground, *points), "ground": ground_table(ground)}
    return Outcome(design, {}, tables, {"layout.geojson": points_geojson(ground, *points)})


def ground_table(ground: BuildableArea) -> pd.DataFrame:
    """The closed rings of the usable ground: outer ones anticlockwise, holes clockwise."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(ground.polygons)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    return pd.DataFrame({"ring": ring, "x": points[:, 0], "y": points[:, 1]})


def cable_table(points: np.ndarray) -> pd.DataFrame:
    """The ends of each cable of the shortest tree through points of shape (2, count)."""
    (x, x_end), (y, y_end) = points[:, spanning_tree(points)]
    return pd.DataFrame({"x": x, "y": y, "x_end": x_end, "y_end": y_end})
