"""Plots by wind direction."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from hybrid_mdao.results.plots.style import LOSS, WIND, axes_or_new
from hybrid_mdao.results.plots.tables import table_of
from hybrid_mdao.results.result import Result

_LEAST_SEEN, _WIDEST_PETAL = 0.005, np.pi / 6


def wind_rose(result: Result, ax: Axes | None = None) -> Axes:
    """The share of the time that the wind comes from each direction, stacked by its speed at the hub."""
    table = table_of(result, "wind_rose")
    shares = table.pivot_table("frequency", "direction", "speed", "sum", fill_value=0)
    speeds, totals = shares.columns.to_numpy(), shares.sum().to_numpy()
    # Fast classes that are too rare to be seen join the last that is not.
    edges = speeds[(totals.cumsum() > 0) & (totals[::-1].cumsum()[::-1] >= _LEAST_SEEN)]
    classes = shares.loc[:, edges[0] :].T.groupby(lambda speed: min(speed, edges[-1])).sum().T
    labels = {low: f"{low:g} to {high:g}" for low, high in pairwise(speeds)}
    if edges[-1] == speeds[-1] or totals[speeds > edges[-1]].any():
        labels[edges[-1]] = f"{edges[-1]:g} or more"
    colours = colormaps["YlGnBu"](np.linspace(1, 0.2, len(edges)))[::-1]
    return _draw_rose(ax, classes.rename(columns=labels), colours, "Speed [m/s]")


def energy_rose(result: Result, ax: Axes | None = None) -> Axes:
    """Energy delivered and lost to wakes by wind direction, as shares of the unwaked energy."""
    table = table_of(result, "directions").set_index("direction")
    unwaked = (table["aep"] / (1 - table["wake_loss"])).fillna(0)
    layers = pd.DataFrame({"Delivered": table["aep"], "Lost to wakes": unwaked - table["aep"]})
    return _draw_rose(ax, layers / (unwaked.sum() or 1), [WIND, LOSS], None)


def _draw_rose(ax: Axes | None, layers: pd.DataFrame, colours: Any, title: str | None) -> Axes:
    """Shares by direction [deg], a column for each layer. Ordinary axes get polar ones inside them."""
    if ax is not None and getattr(ax, "name", "") == "polar":
        rose = ax
    else:
        ax = axes_or_new(ax)
        ax.set_axis_off()
        rose = ax.inset_axes((0.06, 0.07, 0.6, 0.86), projection="polar")
    angles, tops = np.deg2rad(layers.index.to_numpy(float)), layers.cumsum(axis=1)
    width = min(np.diff(np.sort(angles), append=angles.min() + 2 * np.pi).min(), _WIDEST_PETAL)
    outline = angles[:, None] + width * (0.45 if len(angles) < 50 else 0.5) * np.array([-1, -1, 0, 1, 1])
    # One shape for each layer, the outermost first, is far smaller and faster than a bar for each petal.
    for label, colour in list(zip(tops, colours, strict=True))[::-1]:
        radii = np.outer(100 * tops[label], [0, 1, 1, 1, 0])
        rose.fill(outline.ravel(), radii.ravel(), color=colour, linewidth=0, label=label)
    # The scale stands between two compass points, on the side with the least wind.
    free = min(
        (22.5 + 45 * np.arange(8)),
        key=lambda at: tops.iloc[:, -1] @ np.exp(4 * np.cos(angles - np.deg2rad(at))),
    )
    rose.set(
        theta_zero_location="N", theta_direction=-1, rlabel_position=free, axisbelow=True, ylim=(0, None)
    )
    rose.set_xticks(np.arange(8) * np.pi / 4, ["N", "", "E", "", "S", "", "W", ""])
    rose.tick_params("x", pad=-1)
    rose.tick_params("y", labelsize="small")
    rose.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], prune="lower"))
    rose.yaxis.set_major_formatter("{x:g} %")
    for label in rose.get_yticklabels():
        label.set(ha="center", va="center")
    rose.grid(alpha=0.4)
    rose.spines["polar"].set_alpha(0.3)
    loc, anchor = ("lower left", (1, -0.1)) if rose is ax else ("center left", (1.15, 0.5))
    look: dict[str, Any] = {"loc": loc, "handlelength": 1, "handletextpad": 0.5, "borderaxespad": 0}
    rose.legend(title=title, frameon=False, bbox_to_anchor=anchor, **look)
    return ax
