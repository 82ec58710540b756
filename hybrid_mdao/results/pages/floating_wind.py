from hybrid_mdao.results.pages.page import Page, Picture
from hybrid_mdao.results.plots.offshore import plot_cost_items, plot_devices
from hybrid_mdao.results.result import Result


def page(result: Result) -> Page:
    pictures = [
        Picture("Layout", plot_devices, "Turbines and array cables.", (5.4, 4.4)),
        Picture("Cost", plot_cost_items, "Over the life, not discounted.", (5.4, 4.4)),
    ]
    return Page(["cost_per_power", "power", "cost", "wake_loss", "n_turbines"], pictures)
