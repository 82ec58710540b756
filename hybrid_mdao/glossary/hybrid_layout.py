"""Quantities of wind and PV laid out on one site."""

from hybrid_mdao.glossary.quantity import SHARE

ENTRIES = {
    "boundary_spacing": ("", "Gap between turbines along the boundary beyond the least, in least spacings"),
    "boundary_phase": ("", "Share of a step along the boundary at which its first turbine stands"),
    "row_angle": ("deg", "Direction of the inner turbine rows, clockwise from east"),
    "grid_aspect_power": ("", "Logarithm of the distance between turbine rows over that along them"),
    "row_phase": ("", "Shift from one turbine row to the next, as a share of the distance along them"),
    "solar_x": ("", "Centre of the PV block, from 0 at the site's west end to 1 at its east end"),
    "solar_y": ("", "Centre of the PV block, from 0 at the site's south end to 1 at its north end"),
    "solar_aspect_power": ("", "Logarithm of the PV block's north-south size over its east-west size"),
    "solar_south_buffer": ("", "Ground kept clear south of the PV block beyond the setback, in setbacks"),
    "solar_side_buffer": ("", "Ground kept clear east and west of it beyond the setback, in setbacks"),
    "turbine_shortfall": ("", "Turbines that found no room"),
    "solar_shortfall": ("MW", "PV module rating that found no room"),
    "layout_penalty": ("MWh", "Small charge on parameters that are beyond where they have any effect"),
    "penalized_aep": ("MWh", "Energy delivered per year, less the layout penalty"),
    "penalized_utilization": (SHARE, "Grid utilization, less the layout penalty"),
    "min_setback": ("m", "Least distance from a turbine to the PV block"),
    "boundary_turbines": ("", "Turbines on the outer edge of the land that the PV leaves free"),
}
