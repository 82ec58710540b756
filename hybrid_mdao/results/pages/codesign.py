from hybrid_mdao.results.pages import sizing
from hybrid_mdao.results.pages.page import Page, Picture
from hybrid_mdao.results.plots.codesign import plot_plant, plot_sensitivities
from hybrid_mdao.results.result import Result

_MARGINAL_VALUES = ["solar_value", "battery_power_value", "storage_value", "grid_value"]


def page(result: Result) -> Page:
    plant, pictures = sizing.page(result), [Picture("The plant", plot_plant, "To scale.", size=(5.4, 4.2))]
    if "sensitivities" not in result.tables:
        return Page(plant.headline, [*pictures, *plant.pictures])
    caption = "To first order, with the design held."
    pictures.append(Picture("If a price rose by 10 %", plot_sensitivities, caption, size=(5.4, 4.2)))
    return Page([*plant.headline, *_MARGINAL_VALUES], [*pictures, *plant.pictures])
