from hybrid_mdao.results.pages.page import (
    DISPATCH,
    MAP_HEIGHT,
    NEW_PLANT_AEP,
    WAKE_MODELS,
    WIND_ROSE,
    Page,
    Picture,
    listed,
)
from hybrid_mdao.results.plots.maps import alternatives, flicker_map, site_map
from hybrid_mdao.results.plots.operation import energy_losses
from hybrid_mdao.results.plots.search import loss_history, parameter_history
from hybrid_mdao.results.readable import format_number
from hybrid_mdao.results.result import Result
from hybrid_mdao.results.summary import counted


def page(result: Result) -> Page:
    turbines, solar = len(result.tables["layout"]), result.metrics["solar_dc"]
    design = [
        counted(turbines, "turbine") if turbines else "",
        f"{format_number(solar)} MW of PV (DC)" if solar else "",
    ]
    pictures = [
        Picture("Site map", site_map, "To scale. Grey is the buildable area.", height=MAP_HEIGHT),
        WIND_ROSE,
        Picture(
            "From resource to grid",
            energy_losses,
            "From unshaded, unwaked output to what is delivered.",
            height=3.6,
        ),
        DISPATCH,
        WAKE_MODELS,
    ]
    if turbines and solar:
        pictures.append(Picture("Flicker map", flicker_map, "What one turbine's shadow takes in a year."))
    if len(result.tables.get("alternatives", ())) > 1:
        pictures.append(Picture("Good layouts", alternatives, "Distinct layouts, with their yearly energy."))
    history = "The best layout so far (line), and each generation's mean and spread (band)."
    pictures += [
        Picture(
            "Losses during the search",
            loss_history,
            "Of the best layout so far.",
            "generations",
            in_appendix=True,
        ),
        Picture(
            "Parameters during the search", parameter_history, history, "generations", 4.4, in_appendix=True
        ),
    ]
    headline = ["aep", "wind_aep", "solar_aep", "grid_utilization", "wake_loss", "flicker_loss"]
    return Page("Wind and PV layout", listed(design), headline, pictures, meanings=NEW_PLANT_AEP)
