"""Plots of a plant's money."""

import numpy as np
from matplotlib.axes import Axes

from hybrid_mdao.results.plots.style import BATTERY, GRID, LOSS, MUTED, SOLAR, WIND, axes_or_new, legend_above
from hybrid_mdao.results.result import Result


def plot_cash_flow(result: Result, ax: Axes | None = None) -> Axes:
    """Yearly cash flows, and their discounted running sum, which ends at the NPV."""
    ax, table = axes_or_new(ax), result.tables["cash_flows"]
    flow = table["cash_flow"] / 1e6
    ax.bar(table["year"], flow, color=np.where(flow < 0, LOSS, WIND))
    ax.plot(
        table["year"],
        table["discounted_cash_flow"].cumsum() / 1e6,
        color=GRID,
        label="Discounted running sum",
    )
    ax.axhline(0, color=MUTED, linewidth=0.8)
    ax.set(xlabel="Year", ylabel=f"Million {result.units['npv']}")
    legend_above(ax)
    return ax


def plot_cost_split(result: Result, ax: Axes | None = None) -> Axes:
    """Investment by part of the plant."""
    ax = axes_or_new(ax)
    parts = {"Wind": "wind_capex", "PV": "solar_capex", "Battery": "battery_capex", "Shared": "shared_capex"}
    millions = [result.metrics[name] / 1e6 for name in parts.values()]
    ax.bar_label(
        ax.barh(list(parts), millions, color=[WIND, SOLAR, BATTERY, MUTED]), fmt="{:,.1f}", padding=3
    )
    ax.invert_yaxis()
    ax.margins(x=0.12)
    ax.set_xlabel(f"Million {result.units['capex']}")
    return ax
