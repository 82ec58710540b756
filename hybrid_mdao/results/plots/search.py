"""Plots of how a search went."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.results.plots.style import (
    GRID,
    LOSS,
    SOLAR,
    WIND,
    axes_or_new,
    label_quantity,
    legend_above,
    panels,
    plain_numbers,
)
from hybrid_mdao.results.plots.tables import has_table, table_of
from hybrid_mdao.results.result import Result

_LOSSES = {
    "wake_loss": ("Wakes", WIND),
    "gcr_loss": ("Row shading", SOLAR),
    "flicker_loss": ("Flicker", LOSS),
}


def convergence(result: Result, ax: Axes | None = None) -> Axes:
    """The best feasible objective so far, against evaluations."""
    table, ax = _to_the_end(result, "convergence"), axes_or_new(ax)
    scale = label_quantity(ax.yaxis, *_objective(result), table["best"])

    ax.step(table["evaluations"], table["best"] / scale.size, "o-", where="post", color=WIND, markevery=[-1])
    _count_evaluations(ax)
    return ax


def convergence_bands(runs: Mapping[str, Sequence[Result]], ax: Axes | None = None) -> Axes:
    """For each named list of repeated runs, the median best so far, in a band from worst run to best."""
    groups = runs.values() if isinstance(runs, Mapping) else []
    if not groups or not all(isinstance(group, list | tuple) and group for group in groups):
        raise InputError("Give lists of results by name, such as {'cmaes': [first, second], 'ego': [third]}.")
    found = {name: [run for run in group if has_table(run, "convergence")] for name, group in runs.items()}
    results = [run for group in found.values() for run in group]
    if not results:
        table_of(next(iter(groups))[0], "convergence")
    objectives = {_objective(run) for run in results}
    if len(objectives) > 1:
        names = ", ".join(sorted(f"{name} {unit}".strip() for name, unit in objectives))
        raise InputError(f"These runs have different objectives: {names}. Draw each on its own axes.")
    curves = {name: [_to_the_end(run, "convergence") for run in group] for name, group in found.items()}
    return draw_bands(curves, *objectives.pop(), max(run.run["evaluations"] for run in results), ax)


def draw_bands(
    curves: Mapping[str, Sequence[pd.DataFrame]], objective: str, unit: str, budget: float, ax: Axes | None
) -> Axes:
    """Each curve has `evaluations` and `best`. A band begins once all its runs have a feasible design."""
    ax, grid = axes_or_new(ax), np.unique(np.geomspace(1, max(budget, 2), 300).round())
    ends = [curve["best"].iloc[-1] for group in curves.values() for curve in group]
    scale = label_quantity(ax.yaxis, objective, unit, ends)
    for name, group in curves.items():
        if group:
            best = [
                np.r_[np.nan, run["best"]][np.searchsorted(run["evaluations"], grid, "right")]
                for run in group
            ]
            lowest, median, highest = np.quantile(best, [0, 0.5, 1], axis=0) / scale.size
            (line,) = ax.plot(grid, median, label=name, drawstyle="steps-post")
            ax.fill_between(
                grid, lowest, highest, color=line.get_color(), alpha=0.2, linewidth=0, step="post"
            )
    ax.set(xlabel="Evaluations", xscale="log", xlim=(1, 1.1 * grid[-1]))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.xaxis.set_minor_formatter("")
    ax.grid(alpha=0.3)
    legend_above(ax, 3)
    return ax


def starts(result: Result, ax: Axes | None = None) -> Axes:
    """A histogram of the objective that each feasible start of a local search reached."""
    table, ax = table_of(result, "starts"), axes_or_new(ax)
    reached = table["objective"][table["feasible"]]
    ax.hist(reached / label_quantity(ax.xaxis, *_objective(result), reached).size, bins=20, color=WIND)
    ax.set_ylabel("Feasible starts")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.locator_params("x", nbins=4)
    return ax


def loss_history(result: Result, ax: Axes | None = None) -> Axes:
    """The wake, row shading and flicker losses of the best hybrid layout so far."""
    table, ax = _to_the_end(result, "progress"), axes_or_new(ax)
    for name, (label, colour) in _LOSSES.items():
        ax.step(table["evaluations"], 100 * table[name], where="post", color=colour, label=label)
    ax.set(ylabel="Loss [%]", ylim=0)
    _count_evaluations(ax)
    legend_above(ax)
    return ax


def parameter_history(result: Result, ax: Axes | None = None) -> Axes:
    """Each parameter of the best hybrid layout so far, over the mean and spread of each generation."""
    best, generations, ax = _to_the_end(result, "progress"), table_of(result, "generations"), axes_or_new(ax)
    names = [name for name in best if f"{name}_mean" in generations]
    for index, panel in enumerate(panels(ax, len(names), 3, (0.27, 0.17, 0.2))):
        name = names[index]
        count, mean, spread = (generations[key] for key in ("evaluations", f"{name}_mean", f"{name}_spread"))
        panel.fill_between(count, mean - spread, mean + spread, color=WIND, alpha=0.3, linewidth=0)
        panel.step(best["evaluations"], best[name], where="post", color=GRID, linewidth=1)
        panel.set_title(name, size="small", loc="right", pad=3)
        panel.tick_params(labelsize="small", labelbottom=index >= len(names) - 3, length=2, pad=1)
        panel.locator_params(nbins=2)
        plain_numbers(panel.xaxis, panel.yaxis)
        if index >= len(names) - 3:
            panel.set_xlabel("Evaluations", size="small", labelpad=1)
    return ax


def _objective(result: Result) -> tuple[str, str]:
    return result.objective or "objective", result.units.get(result.objective or "", "")


def _to_the_end(result: Result, name: str) -> pd.DataFrame:
    table = table_of(result, name)
    return pd.concat([table, table.tail(1).assign(evaluations=result.run["evaluations"])])


def _count_evaluations(ax: Axes) -> None:
    ax.set(xlabel="Evaluations", xlim=0)
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))
    plain_numbers(ax.xaxis)
    ax.grid(alpha=0.3)
