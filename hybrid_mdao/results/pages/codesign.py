from dataclasses import replace

from hybrid_mdao.results.pages import sizing
from hybrid_mdao.results.pages.page import MAP_HEIGHT, Page, Picture
from hybrid_mdao.results.plots.economics import sensitivities
from hybrid_mdao.results.plots.maps import site_map
from hybrid_mdao.results.result import Result


def page(result: Result) -> Page:
    plant, caption = sizing.page(result), "To first order, with the design held."
    pictures = [
        Picture("Site map", site_map, "To scale. Grey is the usable ground.", height=MAP_HEIGHT),
        Picture("If a price rose by 10 %", sensitivities, caption, "sensitivities", MAP_HEIGHT),
    ]
    return replace(plant, study="Co-design of sizes and layout", pictures=pictures + plant.pictures)
