"""The turbine type that a layout's table names for each position."""

from hybrid_mdao.readers.boundary_files import is_map_file
from hybrid_mdao.readers.tables import read_table
from hybrid_mdao.schema.layout import TurbinePlacement

_TYPE_COLUMNS = ("type", "turbine_type")


def named_types(placement: TurbinePlacement) -> list[str] | None:
    """A name for each turbine, which is empty where its cell is; None if there are no names."""
    if placement.types:
        return placement.types
    if placement.x or placement.layout is None or is_map_file(placement.layout):
        return None
    table = read_table(placement.layout)
    column = table.find(*_TYPE_COLUMNS)
    return [cell.strip() for cell in table.cells[column]] if column else None
