"""Plots of a floating wind farm or a wave energy array."""

import numpy as np
from matplotlib.axes import Axes

from hybrid_mdao.results.plots.layout import plot_cables, plot_ground
from hybrid_mdao.results.plots.style import GRID, WIND, axes_or_new
from hybrid_mdao.results.result import Result


def plot_devices(result: Result, ax: Axes | None = None) -> Axes:
    """The devices, coloured by their mean power, and any cables."""
    ax, layout = plot_ground(result, ax), result.tables["layout"]
    if "cables" in result.tables:
        plot_cables(result, ax)
    power, size = 1e3 * layout["device_power"], np.clip(3000 / len(layout), 6, 70)
    look = {"edgecolors": GRID, "linewidths": 0.4, "zorder": 3, "vmin": min(power.min(), 0.98 * power.max())}
    ax.figure.colorbar(
        ax.scatter(layout["x"], layout["y"], size, power, **look), ax=ax, label="Power [kW]", shrink=0.8
    )
    return ax


def plot_cost_items(result: Result, ax: Axes | None = None) -> Axes:
    """The cost over the life, item by item."""
    ax, table = axes_or_new(ax), result.tables["costs"].sort_values("cost")
    ax.bar_label(ax.barh(table["item"], table["cost"] / 1e6, color=WIND), fmt="{:,.1f}", padding=3)
    ax.margins(x=0.15)
    ax.set_xlabel(f"Million {result.units['cost']}")
    return ax
