"""Plots of a plant that has both a layout and an NPV."""

import numpy as np
from matplotlib.axes import Axes

from hybrid_mdao.results.plots.layout import plot_cables, plot_site
from hybrid_mdao.results.plots.style import BATTERY, GRID, LOSS, MUTED, SOLAR, axes_or_new, legend_above
from hybrid_mdao.results.result import Result


def plot_plant(result: Result, ax: Axes | None = None) -> Axes:
    """Turbines, PV block, array cables and substation, to scale."""
    ax, substation = plot_cables(result, plot_site(result, ax)), result.tables["substation"]
    ax.plot(substation["x"], substation["y"], "s", color=GRID, markersize=5, label="Substation")
    if "solar_block" in result.tables:
        block = result.tables["solar_block"]
        ax.fill(block["x"], block["y"], color=SOLAR, linewidth=0, label="PV")
    legend_above(ax)
    return ax


def plot_sensitivities(result: Result, ax: Axes | None = None) -> Axes:
    """The change of NPV when each price rises by 10 %, to first order."""
    ax, table = axes_or_new(ax), result.tables["sensitivities"].sort_values("npv_change", key=abs)
    change = table["npv_change"] / 1e6
    ax.bar_label(
        ax.barh(table["item"], change, color=np.where(change < 0, LOSS, BATTERY)), fmt="{:+,.2f}", padding=3
    )
    ax.axvline(0, color=MUTED, linewidth=0.8)
    ax.margins(x=0.25)
    ax.set_xlabel(f"Change of NPV [million {result.units['npv']}]")
    return ax
