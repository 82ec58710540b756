from hybrid_mdao.results.pages.page import MAP_HEIGHT, NEW_PLANT_AEP, WAKE_MODELS, WIND_ROSE, Page, Picture
from hybrid_mdao.results.plots.maps import site_map
from hybrid_mdao.results.plots.roses import energy_rose
from hybrid_mdao.results.plots.search import starts
from hybrid_mdao.results.plots.tables import has_table
from hybrid_mdao.results.readable import format_quantity
from hybrid_mdao.results.result import Result
from hybrid_mdao.results.summary import counted


def page(result: Result) -> Page:
    design, closest = counted(result.design["n_turbines"], "turbine"), result.metrics["min_spacing"]
    if closest is not None:
        design += f", at least {format_quantity('min_spacing', closest, 'm')} apart"
    pictures = [
        Picture("Site map", site_map, "To scale. Grey is the buildable area.", height=MAP_HEIGHT),
        WIND_ROSE,
        Picture(
            "Energy rose",
            energy_rose,
            "Share of the unwaked energy, by where the wind comes from.",
            "directions",
        ),
        WAKE_MODELS,
    ]
    if has_table(result, "starts") and result.tables["starts"]["feasible"].sum() > 4:
        pictures.append(
            Picture(
                "Starts", starts, "What the local search reached from each starting layout.", in_appendix=True
            )
        )
    return Page(
        "Wind farm layout",
        design,
        ["aep", "wake_loss", "capacity_factor", "gross_aep", "loss_from_neighbours", "loss_to_neighbours"],
        pictures,
        meanings=NEW_PLANT_AEP,
    )
