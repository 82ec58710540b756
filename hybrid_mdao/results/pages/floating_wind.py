from hybrid_mdao.results.pages.page import MAP_HEIGHT, WIND_ROSE, Page, Picture
from hybrid_mdao.results.plots.economics import cost_split
from hybrid_mdao.results.plots.maps import site_map
from hybrid_mdao.results.readable import format_quantity
from hybrid_mdao.results.result import Result
from hybrid_mdao.results.summary import counted


def page(result: Result) -> Page:
    cables = format_quantity("cable_length", result.metrics["cable_length"], "m")
    design = f"{counted(result.design['n_turbines'], 'floating turbine')}, with {cables} of array cable"
    pictures = [
        Picture("Site map", site_map, "To scale. Grey is the usable sea.", height=MAP_HEIGHT),
        Picture("Cost", cost_split, "Over the life, not discounted.", "costs", MAP_HEIGHT),
        WIND_ROSE,
    ]
    return Page("Floating wind layout", design, ["cost_per_power", "power", "cost", "wake_loss"], pictures)
