"""The spread between weather years."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from hybrid_mdao.results.plots.style import GRID, LOSS, WIND, axes_or_new, legend_above
from hybrid_mdao.results.result import Result


def plot_years(result: Result, ax: Axes | None = None, metric: str = "aep") -> Axes:
    """`aep` or `npv` in each weather year, with its P50 and P90."""
    ax, table = axes_or_new(ax), result.tables["years"]
    scale, label = {"aep": (1e3, "Energy [GWh]"), "npv": (1e6, f"NPV [million {result.units['npv']}]")}[
        metric
    ]
    ax.plot(table["weather_year"], table[metric] / scale, "o", color=WIND)
    for level, color in {"p50": GRID, "p90": LOSS}.items():
        value = result.metrics[f"{metric}_{level}"] / scale
        ax.axhline(value, color=color, linewidth=1, linestyle="--", label=f"{level.upper()}: {value:,.1f}")
    ax.xaxis.set_major_locator(MaxNLocator(nbins=8, integer=True))
    ax.set(xlabel="Weather year", ylabel=label)
    legend_above(ax)
    return ax
