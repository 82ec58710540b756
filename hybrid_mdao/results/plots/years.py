"""The spread between weather years."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.results.plots.style import GRID, LOSS, WIND, axes_or_new, label_quantity, legend_above
from hybrid_mdao.results.plots.tables import table_of
from hybrid_mdao.results.readable import format_scaled
from hybrid_mdao.results.result import Result


def weather_years(result: Result, ax: Axes | None = None, *, metric: str = "aep") -> Axes:
    """`aep` or `npv` in each weather year, with its P50 and P90."""
    table = table_of(result, "years")
    if metric not in ("aep", "npv"):
        raise InputError(f"There is no P50 or P90 of {metric!r}. Set metric to 'aep' or 'npv'.")
    ax = axes_or_new(ax)
    scale = label_quantity(ax.yaxis, metric, result.units[metric], table[metric])
    ax.plot(table["weather_year"], table[metric] / scale.size, "o", color=WIND, zorder=3)
    for level, colour in {"p50": GRID, "p90": LOSS}.items():
        value = result.metrics[f"{metric}_{level}"]
        label = f"{level.upper()}: {format_scaled(value, scale)}"
        ax.axhline(value / scale.size, color=colour, linewidth=1, linestyle="--", label=label)
    ax.xaxis.set(major_locator=MaxNLocator(6, integer=True, min_n_ticks=1), major_formatter="{x:.0f}")
    ax.set(xlabel="Weather year", xlim=(table["weather_year"].min() - 0.5, table["weather_year"].max() + 0.5))
    legend_above(ax)
    return ax
