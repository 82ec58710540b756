"""Quantities of floating wind farms and wave energy arrays."""

from hybrid_mdao.glossary.quantity import MONEY

ENTRIES = {
    "n_devices": ("", "Number of wave energy converters"),
    "power": ("MW", "Mean power"),
    "device_power": ("MW", "Mean power of each device"),
    "interaction_factor": ("", "The array's power over that of as many devices alone"),
    "cost": (MONEY, "Cost over the life, not discounted"),
    "cost_per_power": (f"{MONEY}/MW", "Cost over mean power"),
}
