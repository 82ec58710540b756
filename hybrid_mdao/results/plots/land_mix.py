"""Plots of a land mix study."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.results.plots.style import BATTERY, GRID, LOSS, SOLAR, WIND, axes_or_new, legend_above
from hybrid_mdao.results.plots.tables import table_of
from hybrid_mdao.results.readable import scale_for
from hybrid_mdao.results.result import Result

_RESOURCES = {"wind": "Wind speed at the hub [m/s]", "sun": "Global horizontal irradiance [W/m²]"}


def firm_energy(result: Result, ax: Axes | None = None) -> Axes:
    """The firm energy of each mix, against its number of turbines."""
    table, ax = table_of(result, "mixes").set_index("n_turbines"), axes_or_new(ax)
    scale, chosen = scale_for("firm_energy", "MWh", table["firm_energy"].max()), result.design["n_turbines"]
    energy = table["firm_energy"] / scale.size
    ax.plot(energy, ".-", color=WIND)
    ax.plot(chosen, energy[chosen], "o", color=LOSS, label="This design")
    ax.set(xlabel="Turbines", ylabel=f"Firm energy per year [{scale.unit}]")
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
    ax.grid(alpha=0.3)
    legend_above(ax)
    return ax


def firm_power(result: Result, ax: Axes | None = None) -> Axes:
    """Firm power of each mix as a share of the time slice's best. Slices with none are left blank."""
    table, ax = table_of(result, "mix_table_scaled").set_index("n_turbines"), axes_or_new(ax)
    shares = np.ma.array(100 * table.to_numpy(), mask=np.broadcast_to(table.max() == 0, table.shape))
    image = ax.imshow(shares, origin="lower", aspect="auto", interpolation="none", vmin=0, vmax=100)
    ax.figure.colorbar(image, ax=ax, label="Share of the slice's best [%]")
    ax.axhline(result.design["n_turbines"], color=LOSS, linewidth=1.5, linestyle="--", label="This design")
    ticks = range(0, table.shape[1], -(-table.shape[1] // 6))
    ax.set_xticks(ticks, [table.columns[tick].removeprefix("Week ")[:3] for tick in ticks])
    ax.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
    period, _, hours = result.metrics["slicing"].partition("_")
    within = f", by time of day in steps of {hours.removesuffix('h')} h" if hours else ""
    ax.set(xlabel=period.capitalize() + within, ylabel="Turbines")
    legend_above(ax)
    return ax


def availability_trade_off(result: Result, ax: Axes | None = None) -> Axes:
    """Firm energy of the best mix against availability, each point labelled with its turbine count."""
    table, ax = table_of(result, "trade_off"), axes_or_new(ax)
    scale = scale_for("firm_energy", "MWh", table["firm_energy"].max())
    points = np.column_stack([100 * table["availability"], table["firm_energy"] / scale.size])
    ax.plot(*points.T, "o-", color=WIND, label="Best mix, with its number of turbines")
    for point, count in zip(points, table["n_turbines"], strict=True):
        ax.annotate(str(count), point, xytext=(2, 6), textcoords="offset points")
    ax.set(xlabel="Availability [%]", ylabel=f"Firm energy per year [{scale.unit}]")
    ax.set_ylim(0, 1.12 * points[:, 1].max() or 1)
    ax.grid(alpha=0.3)
    legend_above(ax)
    return ax


def distributions(result: Result, ax: Axes | None = None, *, resource: str = "wind") -> Axes:
    """Fitted lines and observed dots of "wind" or "sun", in a low, a middle and a high time slice."""
    table = table_of(result, "distributions")
    if resource not in _RESOURCES:
        raise InputError(f"There are no distributions of {resource!r}. Set resource to 'wind' or 'sun'.")
    ax, means = axes_or_new(ax), table.groupby("slice")[f"observed_{resource}"].mean().sort_values()
    means = means[means >= 0.1 * means.max()]
    chosen = dict.fromkeys(means.index[[0, len(means) // 2, -1]])
    for label, colour in zip(chosen, (WIND, BATTERY, SOLAR), strict=False):
        rows = table[table["slice"] == label]
        ax.plot(
            rows[f"fitted_{resource}"],
            100 * rows["chance"],
            color=colour,
            label=label + " h" * ("-" in label),
        )
        ax.plot(rows[f"observed_{resource}"], 100 * rows["chance"], ".", color=GRID, markersize=2.5)
    ax.set(xlabel=_RESOURCES[resource], ylabel="Share of the time below [%]", xlim=0)
    ax.grid(alpha=0.3)
    legend_above(ax)
    return ax
