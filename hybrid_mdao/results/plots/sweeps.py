"""Plots of one metric over the points of a sweep."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from hybrid_mdao.glossary import MINIMIZED
from hybrid_mdao.results.plots.style import WIND, label_quantity, labelled_bars, legend_above, plain_numbers
from hybrid_mdao.results.readable import format_number, scale_for

_MOST_LABELLED_CELLS = 48


def curves(
    table: pd.DataFrame, ax: Axes, along: str, metric: str, by: list[str], units: dict[str, str]
) -> None:
    """`metric` against a key or another metric, with a curve for each value of the keys `by`."""
    up = label_quantity(ax.yaxis, metric, units[metric], table[metric]).size
    if along in units:
        across = label_quantity(ax.xaxis, along, units[along], table[along]).size
    else:
        across = 1e6 if table[along].abs().max() >= 1e7 else 1
        ax.set_xlabel(along + " [million]" * (across > 1))
        plain_numbers(ax.xaxis)
    for values, points in table.sort_values(along).groupby(by) if by else [((), table.sort_values(along))]:
        label = ", ".join(f"{key.rpartition('.')[2]} {value}" for key, value in zip(by, values, strict=True))
        ax.plot(points[along] / across, points[metric] / up, "o-", label=label or None)
    ax.grid(alpha=0.3)
    legend_above(ax, 2)


def heat_map(table: pd.DataFrame, ax: Axes, across: str, up: str, metric: str, units: dict[str, str]) -> None:
    scale = scale_for(metric, units[metric], table[metric].abs().max())
    cells = table.pivot_table(index=up, columns=across, values=metric) / scale.size
    image = ax.imshow(
        cells, origin="lower", aspect="auto", cmap="viridis_r" if metric in MINIMIZED else "viridis"
    )
    ax.figure.colorbar(image, ax=ax, label=scale.unit)
    ax.set_xticks(range(cells.shape[1]), map(str, cells.columns))
    ax.set_yticks(range(cells.shape[0]), map(str, cells.index))
    ax.set(xlabel=across, ylabel=up)
    for (row, column), value in (
        np.ndenumerate(cells.to_numpy()) if cells.size <= _MOST_LABELLED_CELLS else ()
    ):
        if np.isfinite(value):
            is_light = sum(image.to_rgba(value)[:3]) > 1.4
            ax.text(
                column,
                row,
                format_number(value, 3),
                ha="center",
                va="center",
                color="black" if is_light else "white",
            )


def against_points(
    table: pd.DataFrame, ax: Axes, keys: list[str], most: int, metric: str, units: dict[str, str]
) -> None:
    """A bar for each of the `most` best points."""
    best = table.dropna(subset=metric).sort_values(metric, ascending=metric in MINIMIZED).head(most)
    names = [
        f"{point}: {', '.join(map(str, values))}"[:30]
        for point, *values in best[["point", *keys]].to_numpy(object)
    ]
    labelled_bars(
        ax, names, best[metric] / label_quantity(ax.xaxis, metric, units[metric], best[metric]).size, WIND
    )
