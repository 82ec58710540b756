"""Tables that every study with a layout writes."""

import pandas as pd
import shapely

from hybrid_mdao.inputs.boundary import Ground


def ground_table(ground: Ground) -> pd.DataFrame:
    """The closed rings of the usable ground: outer ones anticlockwise, holes clockwise."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(ground.polygons)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    return pd.DataFrame({"ring": ring, "x": points[:, 0], "y": points[:, 1]})
