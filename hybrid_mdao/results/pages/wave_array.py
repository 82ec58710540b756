from hybrid_mdao.results.pages.page import MAP_HEIGHT, Page, Picture
from hybrid_mdao.results.plots.maps import site_map
from hybrid_mdao.results.result import Result
from hybrid_mdao.results.summary import counted


def page(result: Result) -> Page:
    design = counted(result.design["n_devices"], "wave energy converter")
    pictures = [Picture("Site map", site_map, "To scale. Grey is the usable sea.", height=MAP_HEIGHT)]
    return Page(
        "Wave array layout", design, ["power", "interaction_factor", "cost_per_power", "cost"], pictures
    )
