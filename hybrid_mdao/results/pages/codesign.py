from dataclasses import replace

from hybrid_mdao.results.pages import sizing
from hybrid_mdao.results.pages.page import MAP_HEIGHT, WAKE_MODELS, Page, Picture
from hybrid_mdao.results.plots.maps import site_map
from hybrid_mdao.results.result import Result


def page(result: Result) -> Page:
    plant = sizing.page(result)
    site = Picture("Site map", site_map, "To scale. Grey is the buildable area.", height=MAP_HEIGHT)
    return replace(
        plant, study="Co-design of sizes and layout", pictures=[site, *plant.pictures, WAKE_MODELS]
    )
