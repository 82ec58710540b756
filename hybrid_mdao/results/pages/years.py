"""What several weather years add to any report."""

from functools import partial

from hybrid_mdao.results.pages.page import Picture
from hybrid_mdao.results.plots.years import plot_years
from hybrid_mdao.results.result import Result


def year_pictures(result: Result) -> list[Picture]:
    if "years" not in result.tables:
        return []
    return [
        Picture("Energy by weather year", plot_years, "P90 is reached in nine years of ten."),
        Picture(
            "NPV by weather year",
            partial(plot_years, metric="npv"),
            "Each year is repeated over the whole life.",
        ),
    ]
