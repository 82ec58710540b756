"""The report: one HTML file that needs no network."""

import base64
import io
from datetime import timedelta
from importlib import import_module
from pathlib import Path

import jinja2
from matplotlib import rc_context
from matplotlib.figure import Figure

from hybrid_mdao.files import write_atomically
from hybrid_mdao.results.folder import N2_FILE, REPORT_FILE
from hybrid_mdao.results.pages.page import Page, Picture
from hybrid_mdao.results.plots.search import plot_convergence
from hybrid_mdao.results.plots.style import STYLE
from hybrid_mdao.results.result import Result
from hybrid_mdao.results.summary import STATUS_TEXT, rows


def write_report(result: Result, folder: Path) -> Path:
    page: Page = import_module(f"hybrid_mdao.results.pages.{result.study}").page(result)
    pictures = list(page.pictures)
    if len(result.tables.get("convergence", ())):
        pictures.append(Picture("Convergence", plot_convergence, "The best feasible design so far."))
    values = {**result.design, **result.metrics}
    templates = jinja2.Environment(loader=jinja2.PackageLoader("hybrid_mdao.results", "."), autoescape=True)
    html = templates.get_template("report.html.jinja").render(
        result=result,
        status_text=STATUS_TEXT[result.status],
        duration=timedelta(seconds=round(result.run["seconds"])),
        headline=rows({name: values[name] for name in page.headline}, result.units),
        design=rows(result.design, result.units),
        metrics=rows(result.metrics, result.units),
        pictures=[(picture, _drawn(picture, result)) for picture in pictures],
        n2=N2_FILE if (folder / N2_FILE).exists() else None,
    )
    write_atomically(folder / REPORT_FILE, html)
    return folder / REPORT_FILE


def _drawn(picture: Picture, result: Result) -> str:
    """The picture as a data address."""
    with rc_context(STYLE):
        figure = Figure(figsize=picture.size, layout="constrained")
        picture.plot(result, figure.add_subplot(projection=picture.projection))
        svg = io.BytesIO()
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
