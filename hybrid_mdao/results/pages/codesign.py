from dataclasses import replace

from hybrid_mdao.results.pages import sizing
from hybrid_mdao.results.pages.page import WAKE_MODELS, Page, Picture
from hybrid_mdao.results.plots.maps import site_map
from hybrid_mdao.results.plots.tables import has_table
from hybrid_mdao.results.result import Result


def page(result: Result) -> Page:
    plant = sizing.page(result)
    excluded = " Red areas are exclusions, with their buffers." * has_table(result, "exclusions")
    caption = f"To scale. Grey is the buildable area.{excluded}"
    site = Picture("Site map", site_map, caption, height=5.2, is_wide=True)
    return replace(
        plant, study="Co-design of sizes and layout", pictures=[site, *plant.pictures, WAKE_MODELS]
    )
