"""Plots that compare turbine types and wake models."""

import pandas as pd
from matplotlib.axes import Axes

from hybrid_mdao.results.plots.style import MUTED, WIND, axes_or_new
from hybrid_mdao.results.plots.tables import table_of
from hybrid_mdao.results.readable import format_quantity
from hybrid_mdao.results.result import Result


def turbine_choices(result: Result, ax: Axes | None = None) -> Axes:
    """The objective of the best plant that the search found with each turbine type."""
    table = table_of(result, "turbines")
    names = [
        f"{row.turbine} ({row.n_turbines}){'' if row.feasible else ', infeasible'}"
        for row in table.itertuples()
    ]
    return _bars(axes_or_new(ax), names, table[result.objective or "npv"], result)


def wake_models(result: Result, ax: Axes | None = None) -> Axes:
    """The wake loss of the result's layout under each wake model that the case compares."""
    table = table_of(result, "wake_models")
    return _bars(axes_or_new(ax), list(table["wake_model"]), table["wake_loss"], result)


def _bars(ax: Axes, names: list[str], values: pd.Series, result: Result) -> Axes:
    """The first bar is the result's own."""
    quantity = str(values.name)
    bars = ax.barh(range(len(names)), values, 0.6, color=[WIND, *[MUTED] * (len(names) - 1)])
    ax.bar_label(
        bars,
        [format_quantity(quantity, value, result.units.get(quantity, "")) for value in values],
        padding=3,
    )
    ax.set_yticks(range(len(names)), names)
    ax.set_xticks([])
    ax.invert_yaxis()
    ax.margins(x=0.3)
    return ax
