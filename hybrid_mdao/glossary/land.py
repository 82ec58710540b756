"""Quantities of a plot of land that is split between wind and solar."""

from hybrid_mdao.glossary.quantity import SHARE

ENTRIES = {
    "availability": (SHARE, "Share of the time for which power must be firm"),
    "solar_efficiency": (SHARE, "Panel power over the irradiance on the land that panels take"),
    "slicing": ("", "How the year is cut into time slices"),
    "slice_hours": ("h", "Hours per year that each slice stands for"),
    "firm_power": ("MW", "Power that is reached at the required availability, by mix and slice"),
    "firm_power_curve": ("MW", "Firm power by availability, mix and slice"),
    "fitted_firm_power": ("MW", "Firm power by the fitted distributions, by mix and slice"),
    "history_firm_power": ("MW", "Firm power by the paired history, by mix and slice"),
    "supply_failure": (SHARE, "Chance that power is below the demand, by mix and slice"),
    "shortfall": ("MW", "Mean power missing from the demand, by mix and slice"),
    "mix_score": ("", "What the mixes are ranked by"),
    "firm_energy": ("MWh", "Firm energy per year"),
    "history_firm_energy": ("MWh", "Firm energy by the paired history"),
    "wind_land_share": (SHARE, "Share of the plot under turbine footprints"),
    "solar_land_share": (SHARE, "Share of the plot under panels"),
    "loss_of_supply": (SHARE, "Share of the time with less power than the demand"),
    "energy_not_served": ("MWh", "Expected demand that is not met, per year"),
    "kernel_score": ("s/m", "Cross-validation score of the kernel estimate of wind speed; lower is better"),
    "weibull_score": ("s/m", "Cross-validation score of the Weibull fit; lower is better"),
}
