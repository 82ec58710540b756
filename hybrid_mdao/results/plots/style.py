"""The look that all plots share."""

from typing import Any

from matplotlib.axes import Axes

WIND, SOLAR, BATTERY, GRID, LOSS, MUTED = "#0072b2", "#e69f00", "#009e73", "#1d2733", "#d55e00", "#9aa5b1"
STYLE: dict[Any, Any] = {
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "text.parse_math": False,
}


def axes_or_new(ax: Axes | None, projection: str | None = None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # Reports never need pyplot or its window system.

    return pyplot.figure(layout="constrained").add_subplot(projection=projection)


def legend_above(ax: Axes, columns: int = 3) -> None:
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, columnspacing=1.2, handlelength=1.4)
