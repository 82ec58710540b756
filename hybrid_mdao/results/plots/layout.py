"""Plots of a layout and its wind."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator, PercentFormatter

from hybrid_mdao.results.plots.style import GRID, LOSS, MUTED, WIND, axes_or_new
from hybrid_mdao.results.result import Result


def plot_ground(result: Result, ax: Axes | None = None) -> Axes:
    """The usable ground, in metres."""
    ax = axes_or_new(ax)
    rings = [
        Path(ring[["x", "y"]].to_numpy(), closed=True) for _, ring in result.tables["ground"].groupby("ring")
    ]
    ax.add_patch(PathPatch(Path.make_compound_path(*rings), facecolor="#eef1f4", edgecolor=MUTED))
    ax.autoscale_view()
    width, height = ax.dataLim.size
    ax.locator_params("y", nbins=5)
    ax.locator_params("x", nbins=int(np.clip(4.5 * width / height, 2, 5)))
    ax.set(xlabel="East [m]", ylabel="North [m]", aspect="equal")
    return ax


def plot_site(result: Result, ax: Axes | None = None) -> Axes:
    """The turbines on the ground, coloured by their wake loss where the result has that."""
    ax, layout = plot_ground(result, ax), result.tables["layout"]
    look = {"s": np.clip(3000 / len(layout), 6, 50), "edgecolors": GRID, "linewidths": 0.4, "zorder": 3}
    if "wake_loss" in layout:
        dots = ax.scatter(layout["x"], layout["y"], c=layout["wake_loss"], cmap="viridis_r", **look)
        ax.figure.colorbar(dots, ax=ax, label="Wake loss", format=PercentFormatter(1), shrink=0.8)
    else:
        ax.scatter(layout["x"], layout["y"], color=WIND, **look)
    return ax


def plot_cables(result: Result, ax: Axes | None = None) -> Axes:
    """The array cables."""
    ax, cables = axes_or_new(ax), result.tables["cables"]
    broken = [np.c_[cables[[name, f"{name}_end"]], np.full(len(cables), np.nan)].ravel() for name in "xy"]
    ax.plot(*broken, color=MUTED, linewidth=0.9, label="Cables")
    return ax


def plot_rose(result: Result, ax: Axes | None = None) -> Axes:
    """Energy delivered and lost to wakes by wind direction. Needs polar axes."""
    ax, table = axes_or_new(ax, "polar"), result.tables["directions"]
    angles = np.deg2rad(table["direction"].to_numpy())
    width = min(np.diff(np.sort(angles), append=angles.min() + 2 * np.pi).min(), np.pi / 6)
    unwaked = (table["aep"] / (1 - table["wake_loss"])).fillna(0)
    for energy, colour, label in ((unwaked, LOSS, "Lost to wakes"), (table["aep"], WIND, "Delivered")):
        ax.bar(
            angles, energy / unwaked.sum(), width * (0.9 if len(table) < 50 else 1), color=colour, label=label
        )
    ax.set(theta_zero_location="N", theta_direction=-1, rlabel_position=table["direction"][unwaked.idxmin()])
    ax.set_xticks(np.arange(4) * np.pi / 2, list("NESW"))
    ax.yaxis.set(major_locator=MaxNLocator(3), major_formatter=PercentFormatter(1))
    ax.grid(alpha=0.4)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=2)
    return ax


def plot_starts(result: Result, ax: Axes | None = None) -> Axes:
    """A histogram of what each feasible start reached."""
    ax, starts = axes_or_new(ax), result.tables["starts"]
    ax.hist(starts["objective"][starts["feasible"]], bins=20, color=WIND)
    ax.set(
        xlabel=f"{result.objective} [{result.units.get(result.objective or '')}]", ylabel="Feasible starts"
    )
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.locator_params("x", nbins=5)
    return ax
