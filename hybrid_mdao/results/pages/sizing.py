from dataclasses import replace
from functools import partial

from hybrid_mdao.results.pages.page import DISPATCH, WIND_ROSE, Page, Picture, listed
from hybrid_mdao.results.plots.economics import cash_flow, cost_split
from hybrid_mdao.results.plots.operation import battery_health, energy_losses
from hybrid_mdao.results.plots.years import weather_years
from hybrid_mdao.results.readable import format_number
from hybrid_mdao.results.result import Result
from hybrid_mdao.results.summary import counted, sentence

_SIZES = ("wind_capacity", "rated_power", "solar_ac", "battery_power", "battery_energy")


def page(result: Result) -> Page:
    values = result.design | result.metrics
    wind, rating, solar, power, energy = (format_number(round(values[name], 3)) for name in _SIZES)
    turbines, has_battery = values["n_turbines"], "0" not in (power, energy)
    design = [
        f"{wind} MW of wind ({counted(turbines, 'turbine')} of {rating} MW)" if turbines else "",
        f"{solar} MW of PV (AC)" if solar != "0" else "",
        f"a battery of {power} MW and {energy} MWh" if has_battery else "",
    ]
    charging = " Below zero, the battery charges." if has_battery else ""
    operation = [
        Picture(
            "From resource to grid", energy_losses, "Gross energy and each loss, as a mean over the life."
        ),
        replace(DISPATCH, caption=DISPATCH.caption + charging),
    ]
    pictures = [
        *(operation if any(design) else []),
        Picture("Cash flow", cash_flow, "After tax, in the money of year 0. The line ends at the NPV."),
        Picture("Investment", cost_split, "Shared is the grid connection, balance of system and land."),
        Picture(
            "Battery health",
            battery_health,
            "Each rise is a change of cells, which the model spreads over a year.",
            "battery_health",
        ),
        *([WIND_ROSE] if turbines else []),
        Picture("Energy by weather year", weather_years, "P90 is reached in nine years of ten.", "years"),
        Picture(
            "NPV by weather year",
            partial(weather_years, metric="npv"),
            "Each year is repeated over the whole life.",
            "years",
        ),
    ]
    headline = ["npv", "capex", "npv_over_capex", "irr", "lcoe", "aep", "aep_p90", "npv_p90"]
    return Page("Plant sizing", sentence(listed(design)), headline, pictures)
