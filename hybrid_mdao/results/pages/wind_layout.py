from hybrid_mdao.results.pages.page import Page, Picture
from hybrid_mdao.results.plots.layout import plot_rose, plot_site, plot_starts
from hybrid_mdao.results.result import Result


def page(result: Result) -> Page:
    pictures = [
        Picture("Layout", plot_site, "Turbines on the usable ground.", (5.4, 4.6)),
        Picture(
            "Energy rose",
            plot_rose,
            "Share of the unwaked energy, by where the wind comes from.",
            (5.4, 4.6),
            "polar",
        ),
    ]
    if "starts" in result.tables and result.tables["starts"]["feasible"].sum() > 1:
        pictures.append(Picture("Starts", plot_starts, "Each local search, scored on the site's own bins."))
    return Page(["aep", "wake_loss", "capacity_factor", "n_turbines", "min_spacing"], pictures)
