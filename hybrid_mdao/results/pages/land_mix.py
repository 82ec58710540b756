from functools import partial

from hybrid_mdao.results.pages.page import Page, Picture
from hybrid_mdao.results.plots.land_mix import availability_trade_off, distributions, firm_energy, firm_power
from hybrid_mdao.results.result import Result
from hybrid_mdao.results.summary import counted


def page(result: Result) -> Page:
    turbines, panels = counted(result.design["n_turbines"], "turbine"), result.metrics["solar_land_share"]
    fits = "Fitted (lines) and observed (dots), in a low, a middle and a high slice of the year."
    pictures = [
        Picture("Firm energy by mix", firm_energy, "Panels take the land that the turbines leave."),
        Picture("The price of availability", availability_trade_off, "The surer the power, the less of it."),
        Picture("Firm power through the year", firm_power, "Yellow is the best mix for that slice of time."),
        Picture("Wind", distributions, fits),
        Picture("Sun", partial(distributions, resource="sun"), fits),
    ]
    design = f"{turbines}, with panels on {100 * panels:.4g} % of the plot"
    headline = ["firm_energy", "availability", "loss_of_supply", "energy_not_served"]
    return Page("Land mix of wind and solar", design, headline, pictures)
