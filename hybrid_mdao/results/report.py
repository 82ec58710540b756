"""The report: one HTML file that needs no network."""

import base64
import io
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from hybrid_mdao.common.files import write_atomically
from hybrid_mdao.results.folder import CASE_FILE, N2_FILE, REPORT_FILE, WORKBOOK_FILE
from hybrid_mdao.results.pages.catalog import page_for
from hybrid_mdao.results.pages.page import Page, Picture
from hybrid_mdao.results.pages.tables import (
    cable_type_table,
    constraint_table,
    dwelling_table,
    position_table,
)
from hybrid_mdao.results.plots.search import convergence
from hybrid_mdao.results.plots.style import stored_style
from hybrid_mdao.results.plots.tables import has_table
from hybrid_mdao.results.result import RESULT_FILE, Result
from hybrid_mdao.results.summary import Row, effort, limiting, rows, verdict

# In inches. A phone shows it at about one pixel to the point, so its text stays legible.
_PICTURE_WIDTH, _WIDE_PICTURE_WIDTH = 4.7, 6.5
# Outlines need no more than hundredths of a point.
_PATH, _FINE_DIGITS = re.compile(r' d="[^"]*"'), re.compile(r"(?<=\.\d\d)\d+")
_CONVERGENCE = Picture(
    "Convergence", convergence, "The best feasible design so far.", "convergence", in_appendix=True
)


def write_report(result: Result, folder: Path, images: Mapping[int, str] | None = None) -> Path:
    """`images` are those that are drawn already, by their number among the report's pictures."""
    page, images = page_for(result), images or {}
    pictures = [
        (picture, images.get(number) or _image(result, picture))
        for number, picture in enumerate(_pictures(result, page))
    ]
    files = [CASE_FILE, RESULT_FILE, WORKBOOK_FILE, *(f"{name}.csv" for name in result.tables), *result.files]

    def figures(names: Iterable[str]) -> list[Row]:
        return rows(result, (name for name in names if name not in page.absent), page.meanings)

    html = render(
        "report.html.jinja",
        title=result.name,
        version=result.run["versions"]["hybrid_mdao"],
        result=result,
        page=page,
        phrase=_units_kept_on_line(page.design),
        search=verdict(result),
        limiting=limiting(result),
        effort=_units_kept_on_line(effort(result)),
        headline=figures(page.headline),
        design=figures(result.design),
        metrics=figures(result.metrics),
        tables=[*constraint_table(result), *dwelling_table(result), *page.tables, *cable_type_table(result)],
        positions=position_table(result),
        pictures=[(picture, image) for picture, image in pictures if not picture.in_appendix],
        appendix=[(picture, image) for picture, image in pictures if picture.in_appendix],
        n2=N2_FILE if (folder / N2_FILE).exists() else None,
        files=[name for name in files if (folder / name).exists()],
    )
    write_atomically(folder / REPORT_FILE, html)
    return folder / REPORT_FILE


def report_images(result: Result, is_wanted: Callable[[int], bool]) -> dict[int, str]:
    """Some of the report's pictures, by their number."""
    pictures = enumerate(_pictures(result, page_for(result)))
    return {number: _image(result, picture) for number, picture in pictures if is_wanted(number)}


def _pictures(result: Result, page: Page) -> list[Picture]:
    offered = (*page.pictures, _CONVERGENCE)
    return [picture for picture in offered if not picture.needs or has_table(result, picture.needs)]


def _image(result: Result, picture: Picture) -> str:
    return drawn(partial(picture.plot, result), picture.height, picture.is_wide)


def render(template: str, **values: Any) -> str:
    loader = jinja2.PackageLoader("hybrid_mdao.results", "templates")
    return jinja2.Environment(loader=loader, autoescape=True).get_template(template).render(**values)


def drawn(plot: Callable[[Axes], Any], height: float, is_wide: bool = False) -> str:
    """The picture as a data address. `height` is in inches."""
    with stored_style():
        width = _WIDE_PICTURE_WIDTH if is_wide else _PICTURE_WIDTH
        figure = Figure(figsize=(width, height), dpi=150, layout="compressed")
        plot(figure.add_subplot())
        svg = io.StringIO()
        # savefig gives the same file, but draws the figure twice.
        FigureCanvasSVG(figure).print_svg(svg, metadata={"Date": None, "Creator": None})
    text = " ".join(_PATH.sub(lambda path: _FINE_DIGITS.sub("", path[0]), svg.getvalue()).split())
    return "data:image/svg+xml;base64," + base64.b64encode(text.encode()).decode()


def _units_kept_on_line(text: str) -> str:
    return re.sub(r"(?<=\d) ", "\N{NO-BREAK SPACE}", text)
