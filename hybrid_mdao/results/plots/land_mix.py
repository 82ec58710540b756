"""Plots of a land mix study."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from hybrid_mdao.results.plots.style import BATTERY, GRID, LOSS, SOLAR, WIND, axes_or_new, legend_above
from hybrid_mdao.results.result import Result

_AXIS = {"wind": "Wind speed at the hub [m/s]", "sun": "GHI [W/m2]"}


def plot_mix_table(result: Result, ax: Axes | None = None) -> Axes:
    """Firm power of each mix as a share of the slice's best. Slices with none are left blank."""
    ax, table = axes_or_new(ax), result.tables["mix_table_scaled"].set_index("n_turbines")
    shares = np.ma.array(100 * table.to_numpy(), mask=np.broadcast_to(table.max() == 0, table.shape))
    image = ax.imshow(shares, origin="lower", aspect="auto", interpolation="none", vmax=100)
    ax.figure.colorbar(image, ax=ax, label="Share of the slice's best [%]")
    ax.axhline(result.design["n_turbines"], color=LOSS, linewidth=1.5, linestyle="--")
    ticks = range(0, table.shape[1], -(-table.shape[1] // 12))
    ax.set_xticks(ticks, [table.columns[tick].removeprefix("Week ")[:3] for tick in ticks], fontsize=8)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel=f"Slice ({result.metrics['slicing']})", ylabel="Turbines")
    return ax


def plot_trade_off(result: Result, ax: Axes | None = None) -> Axes:
    """Firm energy of the best mix against availability, each point labelled with its turbine count."""
    ax, table = axes_or_new(ax), result.tables["trade_off"]
    points = np.column_stack([100 * table["availability"], table["firm_energy"] / 1e3])
    ax.plot(*points.T, "o-", color=WIND)
    for point, count in zip(points, table["n_turbines"], strict=True):
        ax.annotate(str(count), point, xytext=(4, 6), textcoords="offset points")
    ax.set(
        xlabel="Availability [%]",
        ylabel="Firm energy [GWh per year]",
        ylim=(0, 1.12 * points[:, 1].max() or 1),
    )
    ax.grid(alpha=0.3)
    return ax


def plot_distributions(result: Result, ax: Axes | None = None, quantity: str = "wind") -> Axes:
    """Fitted lines and observed dots of "wind" or "sun", in a low, a middle and a high slice."""
    ax, table = axes_or_new(ax), result.tables["distributions"]
    means = table.groupby("slice")[f"observed_{quantity}"].mean().sort_values()
    means = means[means >= 0.1 * means.max()]
    chosen = dict.fromkeys(means.index[[0, len(means) // 2, -1]])
    for label, colour in zip(chosen, (WIND, BATTERY, SOLAR), strict=False):
        rows = table[table["slice"] == label]
        ax.plot(rows[f"fitted_{quantity}"], 100 * rows["chance"], color=colour, label=label)
        ax.plot(rows[f"observed_{quantity}"], 100 * rows["chance"], ".", color=GRID, markersize=2.5)
    ax.set(xlabel=_AXIS[quantity], ylabel="Chance of less [%]", xlim=0)
    legend_above(ax)
    return ax
