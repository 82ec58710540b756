"""Quantities of routed cables."""

from hybrid_mdao.glossary.quantity import MONEY

ENTRIES = {
    "substation_x": ("m", "Position of the substation, east"),
    "substation_y": ("m", "Position of the substation, north"),
    "substation_room": ("m", "Margins by which the substation is on the site and clear of the turbines"),
    "turbines_carried": ("", "Turbines whose power a cable carries"),
    "cable_load": ("MW", "Rated power that a cable route carries"),
    "cable_rating": ("MW", "Power that the circuits of a cable route can carry"),
    "cable_section": ("mm2", "Cross-section of a cable's conductor"),
    "cable_circuits": ("", "Cables side by side on a route"),
    "cable_cost": (MONEY, "Cost of the array cables, by their types"),
    "cable_price_scale": ("", "Factor on the prices of all cable types"),
    "cable_loss": ("MWh", "Energy per year lost in the array cables, when new"),
    "wind_cable_factor": ("1/MW", "Loss in the turbines' cables over the square of the farm's power"),
    "solar_cable_factor": ("1/MW", "Loss in the PV's cables over the square of its power"),
    "layout_value": (MONEY, "Present value of the energy, less the cost of the cables"),
    "wind_power_generated": ("MW", "Wind power before the cables, when new"),
    "solar_power_generated": ("MW", "PV power before the cables, when new"),
    "lifetime_wind_power_generated": ("MW", "Wind power before the cables, in each year"),
    "lifetime_solar_power_generated": ("MW", "PV power before the cables, in each year"),
}
