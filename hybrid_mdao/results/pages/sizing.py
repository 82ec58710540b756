from hybrid_mdao.results.pages.page import Page, Picture
from hybrid_mdao.results.pages.years import year_pictures
from hybrid_mdao.results.plots.economics import plot_cash_flow, plot_cost_split
from hybrid_mdao.results.plots.operation import plot_battery_health, plot_dispatch, plot_energy_losses
from hybrid_mdao.results.result import Result


def page(result: Result) -> Page:
    pictures = [
        Picture("From resource to grid", plot_energy_losses, "Energy per year, as a mean over the life."),
        Picture(
            "A week of operation", plot_dispatch, "The week whose generation is nearest the year's mean."
        ),
        Picture("Cash flow", plot_cash_flow, "After tax, in the money of year 0."),
        Picture("Investment", plot_cost_split, "Shared is the grid connection, balance of system and land."),
    ]
    if result.metrics["n_batteries"]:
        pictures.append(Picture("Battery health", plot_battery_health, "Each rise is a change of cells."))
    return Page(["npv", "npv_over_capex", "irr", "lcoe", "capex", "aep"], pictures + year_pictures(result))
