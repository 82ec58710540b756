from hybrid_mdao.results.pages.page import Page, Picture
from hybrid_mdao.results.plots.hybrid import (
    plot_alternatives,
    plot_flicker_map,
    plot_hybrid_site,
    plot_losses,
    plot_parameters,
)
from hybrid_mdao.results.plots.operation import plot_energy_losses
from hybrid_mdao.results.result import Result


def page(result: Result) -> Page:
    tall, tables = (5.4, 4.6), result.tables
    pictures = [
        Picture("Layout", plot_hybrid_site, "No turbine is placed in the buffer round the PV.", tall),
        Picture("Flicker map", plot_flicker_map, "What the shadow of one turbine takes in a year.", tall),
        Picture("Energy", plot_energy_losses, "From unshaded, unwaked output to what is delivered."),
    ]
    if len(tables.get("alternatives", ())) > 1:
        pictures.append(Picture("Good layouts", plot_alternatives, "Listed in alternatives.csv.", tall))
    if "generations" in tables:
        pictures += [
            Picture("Losses", plot_losses, "Of the best layout so far."),
            Picture(
                "Parameters",
                plot_parameters,
                "Against evaluations: the best layout so far, and each generation's mean and spread.",
                (5.4, 5.4),
            ),
        ]
    return Page(["aep", "wind_aep", "solar_aep", "grid_utilization", "wake_loss", "flicker_loss"], pictures)
