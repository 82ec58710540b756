"""Quantities that tie a plant's layout to its money."""

from hybrid_mdao.glossary.quantity import MONEY

ENTRIES = {
    "block_aspect": ("", "Width of the PV block over its height"),
    "block_room": ("m", "Margins by which the PV block lies on the usable ground"),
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
