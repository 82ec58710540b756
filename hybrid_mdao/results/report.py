"""The report: one HTML file that needs no network."""

import base64
import io
import re
from pathlib import Path

import jinja2
from matplotlib.figure import Figure

from hybrid_mdao.common.files import write_atomically
from hybrid_mdao.results.folder import CASE_FILE, N2_FILE, REPORT_FILE
from hybrid_mdao.results.pages.catalog import page_for
from hybrid_mdao.results.pages.page import Picture
from hybrid_mdao.results.plots.search import convergence
from hybrid_mdao.results.plots.style import stored_style
from hybrid_mdao.results.plots.tables import has_table
from hybrid_mdao.results.readable import scale_for
from hybrid_mdao.results.result import RESULT_FILE, Result
from hybrid_mdao.results.summary import effort, rows, verdict

# In inches. A phone shows it at about one pixel to the point, so its text stays legible.
_PICTURE_WIDTH = 4.7
# Outlines need no more than hundredths of a point.
_PATH, _FINE_DIGITS = re.compile(r' d="[^"]*"'), re.compile(r"(?<=\.\d\d)\d+")
_CONVERGENCE = Picture("Convergence", convergence, "The best feasible design so far.", "convergence")
# Title and decimals of each column of the table `layout`.
_POSITION_COLUMNS = {
    "x": ("East", 1),
    "y": ("North", 1),
    "longitude": ("Longitude", 6),
    "latitude": ("Latitude", 6),
    "aep": ("Energy per year", 2),
    "wake_loss": ("Wake loss", 2),
    "device_power": ("Mean power", 3),
}


def write_report(result: Result, folder: Path) -> Path:
    page = page_for(result)
    pictures = [
        one for one in (*page.pictures, _CONVERGENCE) if not one.needs or has_table(result, one.needs)
    ]
    files = [CASE_FILE, RESULT_FILE, *(f"{name}.csv" for name in result.tables), *result.files]
    templates = jinja2.Environment(loader=jinja2.PackageLoader("hybrid_mdao.results", "."), autoescape=True)
    html = templates.get_template("report.html.jinja").render(
        result=result,
        page=page,
        phrase=_units_kept_on_line(page.design),
        verdict=verdict(result),
        effort=_units_kept_on_line(effort(result)),
        headline=rows(result, page.headline),
        design=rows(result, result.design),
        metrics=rows(result, result.metrics),
        positions=_positions(result),
        pictures=[(picture, _drawn(picture, result)) for picture in pictures],
        n2=N2_FILE if (folder / N2_FILE).exists() else None,
        files=[name for name in files if (folder / name).exists()],
    )
    write_atomically(folder / REPORT_FILE, html)
    return folder / REPORT_FILE


def _units_kept_on_line(text: str) -> str:
    return re.sub(r"(?<=\d) ", "\N{NO-BREAK SPACE}", text)


def _drawn(picture: Picture, result: Result) -> str:
    """The picture as a data address."""
    with stored_style():
        figure = Figure(figsize=(_PICTURE_WIDTH, picture.height), layout="compressed")
        picture.plot(result, figure.add_subplot())
        svg = io.StringIO()
        figure.savefig(svg, format="svg", dpi=150, metadata={"Date": None, "Creator": None})
    text = " ".join(_PATH.sub(lambda path: _FINE_DIGITS.sub("", path[0]), svg.getvalue()).split())
    return "data:image/svg+xml;base64," + base64.b64encode(text.encode()).decode()


def _positions(result: Result) -> dict[str, list[str]]:
    """Columns of text by their titles, with a row for each device."""
    columns: dict[str, list[str]] = {}
    for name, (title, decimals) in _POSITION_COLUMNS.items():
        if has_table(result, "layout") and name in result.tables["layout"]:
            values = result.tables["layout"][name]
            size, unit = scale_for(name, result.units.get(name, "deg"), 0 if name in "xy" else values.max())
            shown = (values / size).round(decimals) + 0.0
            columns[f"{title} [{unit}]"] = [f"{value:,.{decimals}f}" for value in shown]
    return columns
