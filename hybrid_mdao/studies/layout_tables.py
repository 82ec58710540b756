"""Tables that every study with a layout writes."""

import numpy as np
import pandas as pd
import shapely

from hybrid_mdao.disciplines.layout.cables import spanning_tree
from hybrid_mdao.inputs.boundary import Ground


def ground_table(ground: Ground) -> pd.DataFrame:
    """The closed rings of the usable ground: outer ones anticlockwise, holes clockwise."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(ground.polygons)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    return pd.DataFrame({"ring": ring, "x": points[:, 0], "y": points[:, 1]})


def cable_table(points: np.ndarray) -> pd.DataFrame:
    """The ends of each cable of the shortest tree through points of shape (2, count)."""
    (x, x_end), (y, y_end) = points[:, spanning_tree(points)]
    return pd.DataFrame({"x": x, "y": y, "x_end": x_end, "y_end": y_end})
