"""Quantities that tie a plant's layout to its money."""

from hybrid_mdao.glossary.quantity import MONEY

ENTRIES = {
    "block_aspect": ("", "Width of the PV block over its height"),
    "block_room": ("m", "Margins by which the PV block lies on the buildable area"),
    "solar_room": ("km2", "Land that is free for PV, less what the PV needs"),
    "solar_fields": ("", "Separate fields of PV"),
    "field_x": ("m", "Centroid of the PV fields, east"),
    "field_y": ("m", "Centroid of the PV fields, north"),
    "field_width": ("m", "Width of the rectangle that has the spread of the PV fields"),
    "field_height": ("m", "Height of the rectangle that has the spread of the PV fields"),
    "cell_x": ("m", "Centre of each cell of the PV fields, east"),
    "cell_y": ("m", "Centre of each cell of the PV fields, north"),
    "cell_width": ("m", "Width of the part of each cell that holds PV"),
    "cell_height": ("m", "Height of each cell of the PV fields"),
    "setback_distance": ("m", "Distance from each turbine to the PV block"),
    "open_yield": ("", "PV output per unit of module rating in each step, with no shade"),
    "cable_length": ("m", "Length of the array cables"),
    "array_cable_cost": (f"{MONEY}/m", "Array cable, laid"),
    "solar_value": (f"{MONEY}/MW", "NPV of one more MW of PV (AC)"),
    "battery_power_value": (f"{MONEY}/MW", "NPV of one more MW of battery power"),
    "storage_value": (f"{MONEY}/MWh", "NPV of one more MWh of storage"),
    "grid_value": (f"{MONEY}/MW", "NPV of one more MW of grid connection"),
    "npv_change": (MONEY, "Change of NPV when an input rises by a tenth of itself"),
}
