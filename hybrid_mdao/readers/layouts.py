"""Device positions, from a case's keys or a table."""

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import warn
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.data.limits import MAX_TURBINES, require_at_most
from hybrid_mdao.readers.boundary_files import is_map_file, table_points
from hybrid_mdao.readers.tables import read_table
from hybrid_mdao.schema.layout import Placement


def _positions(design: Placement, ground: BuildableArea) -> tuple[np.ndarray, np.ndarray] | None:
    """x and y in the ground's metres, if the design gives them."""
    if design.x:
        if design.layout:
            warn("design.x and design.y are used in place of design.layout. Remove one of the two.")
        return np.array(design.x), np.array(design.y)
    if design.layout is None:
        return None
    if is_map_file(design.layout):
        raise InputError(f"{design.layout} is a map. Give design.layout as a table, like a run's layout.csv.")
    table = read_table(design.layout)
    if table.find("x") and table.find("y") and table.find("longitude") and ground.origin is None:
        points, in_degrees = np.column_stack([table.numbers(axis, unit="m") for axis in "xy"]), None
    else:
        points, in_degrees = table_points(table)
    require_at_most(len(points), MAX_TURBINES, "positions", table.source, "Split the farm.")
    if in_degrees and ground.origin is None:
        raise InputError(f"{table.source} is in degrees and the boundary in metres. Give both in the same.")
    if in_degrees is None and ground.origin is not None:
        in_degrees = bool((np.abs(points - ground.origin) < 5).all())
    return ground.from_user(*points.T) if in_degrees else (points[:, 0].copy(), points[:, 1].copy())


def counted_positions(
    design: Placement, count_key: str, ground: BuildableArea, may_lack: bool = False
) -> tuple[int, np.ndarray | None]:
    """The number of devices, and their positions, shape (2, count), if the design gives them.

    With `may_lack`, there may be fewer positions than devices.
    """
    count, positions = getattr(design, count_key), _positions(design, ground)
    if positions is None:
        if count is None:
            raise InputError(f"Give design.{count_key}, or a layout.")
        return count, None
    count = count or len(positions[0])
    if count < len(positions[0]) or (count > len(positions[0]) and not may_lack):
        raise InputError(
            f"design.{count_key} is {count}, but the layout has {len(positions[0])} positions. "
            "Correct the number, or leave the layout out."
        )
    return count, np.stack(positions)
