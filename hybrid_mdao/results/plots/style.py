"""The look that all plots share."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import rcParams, style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.results.plant_parts import Source
from hybrid_mdao.results.readable import Scale, format_number, meaning_of, scale_for

WIND, SOLAR, BATTERY, GRID, LOSS, MUTED = "#0072b2", "#e69f00", "#009e73", "#1d2733", "#d55e00", "#9aa5b1"
_OTHER_GENERATORS = ("#56b4e9", "#f0c808", "#cc79a7", "#8c6d46", "#6a51a3")
_STORED_STYLE: dict[Any, Any] = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.fontsize": 9,
    "svg.hashsalt": "hybrid_mdao",
    "text.parse_math": False,
}
_LEGEND_ROW = 0.24  # inches


@contextmanager
def stored_style() -> Iterator[None]:
    """For pictures that go into files, which look the same whatever the user's own settings."""
    with style.context(["default", _STORED_STYLE]):
        yield


def with_colours(sources: list[Source]) -> list[tuple[Source, str]]:
    """Modelled wind and PV keep their colours; the case's own generators take the others in turn."""
    others = cycle(_OTHER_GENERATORS)
    return [(source, {"wind": WIND, "solar": SOLAR}.get(source.name) or next(others)) for source in sources]


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot  # Reports never need pyplot or its window system.

        ax = pyplot.figure(layout="compressed").add_subplot()
    if not isinstance(ax, Axes) or ax.name != "rectilinear":
        raise InputError(f"Cannot draw this on {type(ax).__name__}. Give one ordinary matplotlib Axes as ax.")
    ax.set_axisbelow(True)
    return ax


def legend_above(ax: Axes, columns: int = 4) -> None:
    count = len(ax.get_legend_handles_labels()[1])
    if not count:
        return
    spacing = {"columnspacing": 1, "handlelength": 1.2, "handletextpad": 0.5, "borderaxespad": 0.1}
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False, **spacing)
    # A title makes way for child axes but not for a legend.
    inches_above = ax.figure.dpi_scale_trans + ScaledTranslation(0, 1, ax.transAxes)  # type: ignore[arg-type]
    ax.inset_axes((0, 0, 0.1, _LEGEND_ROW * -(-count // columns)), transform=inches_above).set_visible(False)


class _PlainFormatter(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        ticks = np.round(values, 9) + 0.0
        decimals = next((n for n in range(9) if np.allclose(ticks.round(n), ticks, 0, 1e-10)), 9)
        return [f"{tick:,.{decimals}f}" for tick in ticks]


def plain_numbers(*axes: Axis) -> None:
    """Ticks with thousands separators, and with no offset or power of ten in a corner."""
    for axis in axes:
        axis.set_major_formatter(_PlainFormatter())


def label_quantity(axis: Axis, name: str, unit: str, values: ArrayLike) -> Scale:
    """Label the axis with the quantity's meaning, and give the scale at which to draw these values."""
    scale = scale_for(name, unit, np.nanmax(np.abs(values), initial=0))
    label = meaning_of(name) + (f" [{scale.unit.replace(' ', chr(0xA0))}]" if scale.unit else "")
    axis.set_label_text(textwrap.fill(label, 32 if axis is axis.axes.yaxis else 50))
    plain_numbers(axis)
    return scale


def labelled_bars(ax: Axes, items: list[str], values: ArrayLike, colours: Any, left: ArrayLike = 0) -> None:
    """Bars from the top down, each with its signed value at its right end."""
    values = np.asarray(values, dtype=float)
    starts = left + values.clip(max=0)
    bars = ax.barh(items, np.abs(values), left=starts, color=colours, height=0.7)
    decimals = int(np.clip(2 - np.floor(np.log10(np.abs(values).max(initial=0) or 1)), 1, 4))
    labels = [
        f"{value:,.{decimals}f}" if abs(value) > 0.1**decimals else format_number(value, 1)
        for value in values
    ]
    ax.bar_label(bars, labels, padding=3)
    lowest, highest = starts.min(initial=0), (starts + np.abs(values)).max(initial=0)
    span = (highest - lowest) or 1
    ax.set(
        xlim=(lowest - 0.03 * span * (lowest < -1e-9 * span), highest + 0.27 * span),
        ylim=(len(items) - 0.4, -0.6),
    )
    ax.tick_params("y", length=0)
    ax.locator_params("x", nbins=5)
    plain_numbers(ax.xaxis)
    if ax.figure.figure.get_layout_engine() is None:
        _name_bars_inside(ax, max(map(len, items), default=0))


def _name_bars_inside(ax: Axes, letters: int) -> None:
    """Long names would fall off a figure that does not make room for them, so they take part of the axes."""
    (left, right), share = ax.get_xlim(), min(letters / width_in_letters(ax), 0.5)
    ax.set_xticks([tick for tick in ax.get_xticks() if left <= tick <= right])
    ax.set_xlim(right - (right - left) / (1 - share), right)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines["left"].set_position(("data", left))
    ax.spines["bottom"].set_bounds(left, right)


def width_in_letters(ax: Axes) -> float:
    return ax.bbox.width / ax.figure.dpi * 72 / (0.55 * rcParams["font.size"])


def panels(ax: Axes, count: int, columns: int, pad: tuple[float, float, float]) -> list[Axes]:
    """Small axes that fill `ax` row by row, each leaving shares of its cell free left, below and above."""
    columns = min(columns, count)
    width, height, (left, below, above) = 1 / columns, 1 / -(-count // columns), pad
    ax.set_axis_off()
    corners = [(index % columns * width, 1 - (index // columns + 1) * height) for index in range(count)]
    size = width * (1 - left), height * (1 - below - above)
    return [ax.inset_axes((x + left * width, y + below * height, *size)) for x, y in corners]
