"""Quantities of the shade that turbines and other rows cast on PV panels."""

from hybrid_mdao.glossary.quantity import SHARE

ENTRIES = {
    "block_x": ("m", "Centre of the PV block, east"),
    "block_y": ("m", "Centre of the PV block, north"),
    "block_width": ("m", "Size of the PV block from west to east"),
    "block_height": ("m", "Size of the PV block from south to north"),
    "turbine_placed": ("", "1 for each turbine that stands at its x and y, 0 for one that found no room"),
    "gcr": ("", "Ground coverage ratio: the width of a PV row over the rows' pitch"),
    "gcr_loss": (SHARE, "Share of PV energy lost to the shade of other rows, or to avoiding it"),
    "conversion_loss": (SHARE, "Share of PV energy lost to reflection, low irradiance and the inverters"),
    "heat_loss": (SHARE, "Share of PV energy lost because the cells are not at 25 degC"),
    "system_loss": (SHARE, "Share of PV energy lost to soiling, wiring and outages: solar.loss"),
    "clipping_loss": (SHARE, "Share of PV energy lost to the inverters' limit, when new"),
    "flicker_loss": (SHARE, "Share of PV energy lost to the turbines' shadows"),
}
