"""Plots of wind and PV on one site, and the diagnostics of Tripp et al. for its search."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from hybrid_mdao.inputs.schema.hybrid_layout import PARAMETERS
from hybrid_mdao.results.plots.layout import plot_ground
from hybrid_mdao.results.plots.style import BATTERY, GRID, LOSS, SOLAR, WIND, axes_or_new, legend_above
from hybrid_mdao.results.result import Result

_LOSSES = {
    "wake_loss": ("Wakes", WIND),
    "gcr_loss": ("Row shading", SOLAR),
    "flicker_loss": ("Flicker", LOSS),
}


def plot_hybrid_site(result: Result, ax: Axes | None = None) -> Axes:
    """The turbines, the PV block and the buffers round it."""
    ax, layout = plot_ground(result, ax), result.tables["layout"]
    for name, label, alpha in (("solar_buffer", "Buffer", 0.25), ("solar_block", "PV", 1.0)):
        if name in result.tables:
            rings = [Path(ring[["x", "y"]], closed=True) for _, ring in result.tables[name].groupby("ring")]
            shape = Path.make_compound_path(*rings)
            ax.add_patch(PathPatch(shape, facecolor=SOLAR, alpha=alpha, linewidth=0, label=label))
    size = np.clip(1200 / max(len(layout), 1), 4, 40)
    ax.scatter(layout["x"], layout["y"], size, WIND, edgecolors=GRID, linewidths=0.4, label="Turbines")
    legend_above(ax)
    return ax


def plot_alternatives(result: Result, ax: Axes | None = None) -> Axes:
    """The distinct good layouts of the search, side by side in place of `ax`."""
    table, places = result.tables["alternatives"], result.tables["alternative_layouts"]
    panels = _panels(ax, len(table), 3)
    for panel, row in zip(panels, table.itertuples(), strict=True):
        ground, turbines = (
            plot_ground(result, panel).patches[0],
            places[places["alternative"] == row.alternative],
        )
        panel.set(xlabel="", ylabel="", xticks=[], yticks=[], frame_on=False, xlim=panel.get_xlim())
        panel.set_ylim(panel.get_ylim())
        sides = [row.solar_west, row.solar_east], row.solar_south, row.solar_north
        panel.fill_between(*sides, color=SOLAR, linewidth=0).set_clip_path(ground)
        panel.scatter(turbines["x"], turbines["y"], 6, WIND)
        panel.set_title(f"{row.alternative}: {row.aep / 1e3:,.2f} GWh", fontsize=9)
    return panels[0]


def plot_flicker_map(result: Result, ax: Axes | None = None) -> Axes:
    """The share of its yearly energy that a module loses to one turbine, by where it lies."""
    ax, loss = (
        axes_or_new(ax),
        result.tables["flicker_map"].pivot(index="y", columns="x", values="flicker_loss"),
    )
    half = (loss.index[1] - loss.index[0]) / 2 + loss.index[-1]
    image = ax.imshow(
        loss.clip(lower=1e-9),
        "magma_r",
        LogNorm(1e-5, 0.5),
        origin="lower",
        extent=(-half, half, -half, half),
    )
    percent = FuncFormatter(lambda share, _: f"{100 * share:g} %")
    ax.figure.colorbar(image, ax=ax, label="Flicker loss", format=percent, shrink=0.8)
    ax.set(xlabel="East of the tower [m]", ylabel="North of the tower [m]")
    return ax


def plot_losses(result: Result, ax: Axes | None = None) -> Axes:
    """The losses of the best layout so far."""
    ax, table = axes_or_new(ax), _to_the_end(result)
    for name, (label, colour) in _LOSSES.items():
        ax.step(table["evaluations"], table[name], where="post", color=colour, label=label)
    ax.set(xlabel="Evaluations", ylabel="Loss", xlim=0)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(alpha=0.3)
    legend_above(ax)
    return ax


def plot_parameters(result: Result, ax: Axes | None = None) -> Axes:
    """Each parameter of the best layout so far, over the mean and spread of each generation."""
    best, generations = _to_the_end(result), result.tables["generations"]
    names = [name for name in PARAMETERS if f"{name}_mean" in generations]
    panels = _panels(ax, len(names), 3)
    for panel, name in zip(panels, names, strict=True):
        count, mean, spread = (generations[key] for key in ("evaluations", f"{name}_mean", f"{name}_spread"))
        panel.fill_between(count, mean - spread, mean + spread, color=WIND, alpha=0.3, linewidth=0)
        panel.step(best["evaluations"], best[name], where="post", color=GRID, linewidth=1)
        panel.set_title(name, fontsize=8)
        panel.tick_params(labelsize=7)
        panel.xaxis.set_major_locator(MaxNLocator(3))
    return panels[0]


def plot_progress_bands(
    runs: Mapping[str, Sequence[Result]], ax: Axes | None = None, metric: str = "aep"
) -> Axes:
    """For each named set of repeated runs, the median and range of a metric of the best feasible layout."""
    ax = axes_or_new(ax)
    for number, (label, results) in enumerate(runs.items()):
        count = np.unique(
            np.linspace(1, max(result.run["evaluations"] for result in results), 400, dtype=int)
        )
        tables = [result.tables["progress"].drop_duplicates("evaluations", keep="last") for result in results]
        curves = pd.DataFrame(
            [
                table[table["feasible"]].set_index("evaluations")[metric].reindex(count, method="ffill")
                for table in tables
            ]
        )
        colour = (WIND, LOSS, BATTERY, SOLAR, GRID)[number % 5]
        ax.fill_between(count, curves.min(), curves.max(), color=colour, alpha=0.2, linewidth=0)
        ax.plot(count, curves.median(), color=colour, label=label)
        unit = results[0].units[metric]
        ax.set(xlabel="Evaluations", ylabel=f"{metric} [{unit}]" if unit else metric)
    ax.grid(alpha=0.3)
    legend_above(ax)
    return ax


def _to_the_end(result: Result) -> pd.DataFrame:
    table = result.tables["progress"]
    return pd.concat([table, table.tail(1).assign(evaluations=result.run["evaluations"])])


def _panels(ax: Axes | None, count: int, columns: int) -> list[Axes]:
    ax, columns = axes_or_new(ax), min(columns, count)
    figure, place = ax.figure, ax.get_subplotspec()
    assert place is not None
    ax.remove()
    grid = place.subgridspec(-(-count // columns), columns)
    return [figure.add_subplot(grid[index]) for index in range(count)]
