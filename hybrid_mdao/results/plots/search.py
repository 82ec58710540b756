"""Plots of how a search went."""

from matplotlib.axes import Axes

from hybrid_mdao.results.plots.style import WIND, axes_or_new
from hybrid_mdao.results.result import Result


def plot_convergence(result: Result, ax: Axes | None = None) -> Axes:
    """The best feasible objective against evaluations."""
    ax, table = axes_or_new(ax), result.tables["convergence"]
    evaluations, best = (
        [*table["evaluations"], result.run["evaluations"]],
        [*table["best"], table["best"].iloc[-1]],
    )
    ax.step(evaluations, best, where="post", color=WIND)
    unit = result.units.get(result.objective or "")
    ax.set(xlabel="Evaluations", ylabel=f"{result.objective} [{unit}]" if unit else result.objective, xlim=0)
    ax.grid(alpha=0.3)
    return ax
