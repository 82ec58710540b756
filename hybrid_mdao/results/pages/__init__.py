"""What each study's report shows: a module per study, with a function `page(result)`."""

from importlib import import_module

from hybrid_mdao.results.pages.page import Page
from hybrid_mdao.results.result import Result


def page_for(result: Result) -> Page:
    return import_module(f"{__name__}.{result.study}").page(result)
