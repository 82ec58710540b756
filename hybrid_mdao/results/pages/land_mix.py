from functools import partial

from hybrid_mdao.results.pages.page import Page, Picture
from hybrid_mdao.results.plots.land_mix import plot_distributions, plot_mix_table, plot_trade_off
from hybrid_mdao.results.result import Result


def page(result: Result) -> Page:
    fits = "Fitted (lines) and observed (dots), in a low, a middle and a high slice."
    pictures = [
        Picture(
            "Firm power by mix",
            plot_mix_table,
            "The line is the chosen mix. Blank slices have no firm power.",
        ),
        Picture("The price of availability", plot_trade_off, "Each number is the best turbine count."),
        Picture("Wind", plot_distributions, fits),
        Picture("Sun", partial(plot_distributions, quantity="sun"), fits),
    ]
    return Page(["n_turbines", "firm_energy", "availability", "solar_land_share"], pictures)
