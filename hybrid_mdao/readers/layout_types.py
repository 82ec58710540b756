"""The turbine type that a layout's table or map names for each position."""

from functools import partial

import shapely

from hybrid_mdao.data.units import name_key
from hybrid_mdao.readers.maps.files import read_features
from hybrid_mdao.readers.maps.point_tables import TYPE_COLUMNS, point_features
from hybrid_mdao.schema.layout import TurbinePlacement


def named_types(placement: TurbinePlacement) -> list[str] | None:
    """A name for each turbine, which is empty where its cell is; None if there are no names."""
    if placement.types:
        return placement.types
    if placement.x or placement.layout is None:
        return None
    features = read_features(
        placement.layout, placement.layout_select, partial(point_features, prefer_degrees=False)
    )
    rows = [
        {name_key(name): value for name, value in feature.attributes.items()}
        for feature in features
        if shapely.get_dimensions(feature.geometry) == 0
        for _ in shapely.get_coordinates(feature.geometry)
    ]
    # An attribute by which the turbines are told from other points does not name their types.
    selectors = (
        set(map(name_key, placement.layout_select)) if isinstance(placement.layout_select, dict) else ()
    )
    column = next(
        (name for name in TYPE_COLUMNS if name not in selectors and any(name in row for row in rows)), None
    )
    return [row.get(column, "") for row in rows] if column else None
