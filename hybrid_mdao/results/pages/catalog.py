"""The report page of each study."""

from collections.abc import Callable

from hybrid_mdao.results.pages import (
    codesign,
    floating_wind,
    hybrid_layout,
    land_mix,
    own_problem,
    sizing,
    wave_array,
    wind_layout,
)
from hybrid_mdao.results.pages.page import Page
from hybrid_mdao.results.result import OWN_PROBLEM, Result

PAGES: dict[str, Callable[[Result], Page]] = {
    "sizing": sizing.page,
    "wind_layout": wind_layout.page,
    "hybrid_layout": hybrid_layout.page,
    "codesign": codesign.page,
    "land_mix": land_mix.page,
    "floating_wind": floating_wind.page,
    "wave_array": wave_array.page,
    OWN_PROBLEM: own_problem.page,
}


def page_for(result: Result) -> Page:
    return PAGES[result.study](result)
