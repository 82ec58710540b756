from hybrid_mdao.results.pages.page import Page
from hybrid_mdao.results.result import Result

_USUAL_HEADLINE = ("npv", "capex", "irr", "lcoe", "aep", "cost_per_power", "power", "wake_loss")


def page(result: Result) -> Page:
    headline = [
        name for name in dict.fromkeys([result.objective, *_USUAL_HEADLINE]) if name in result.metrics
    ]
    return Page(
        "A model wired by hand", "The model at the values that it was given", [*map(str, headline)][:4], []
    )
