from hybrid_mdao.results.pages.page import Page, Picture
from hybrid_mdao.results.plots.offshore import plot_devices
from hybrid_mdao.results.result import Result


def page(result: Result) -> Page:
    pictures = [Picture("Layout", plot_devices, "Each device's mean power.", (5.4, 4.4))]
    return Page(["interaction_factor", "power", "cost_per_power", "n_devices"], pictures)
