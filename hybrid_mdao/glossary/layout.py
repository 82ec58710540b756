"""Quantities of a layout."""

from hybrid_mdao.glossary.quantity import SHARE

ENTRIES = {
    "grid_dx": ("m", "Spacing along a grid's rows"),
    "grid_dy": ("m", "Spacing between a grid's rows"),
    "grid_shift": ("m", "Shift of each row of a grid from the one before"),
    "grid_angle": ("deg", "Turn of a grid, anticlockwise"),
    "grid_pattern": ("", "Integer from which a grid's rows are drawn"),
    "boundary_offset": ("m", "Distance along the boundary to its first turbine"),
    "boundary_distance": ("m", "Distances from devices to the edge of the buildable area, positive inside"),
    "spacing": ("m", "Distances between neighbouring devices"),
    "min_spacing": ("m", "Least distance between two devices"),
    "boundary_violation": ("m", "Farthest that a device stands off the buildable area"),
    "gross_aep": ("MWh", "Energy per year without wakes or other losses"),
    "capacity_factor": (SHARE, "Energy over what full power would give all year"),
    "direction": ("deg", "Where the wind comes from, clockwise from north"),
    "speed": ("m/s", "Lower edge of a class of wind speeds at the hub"),
    "frequency": (SHARE, "Share of all time"),
}
