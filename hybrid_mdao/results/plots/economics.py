"""Plots of a plant's money."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from hybrid_mdao.results.plant_parts import sources_of
from hybrid_mdao.results.plots.style import (
    BATTERY,
    GRID,
    LOSS,
    MUTED,
    WIND,
    axes_or_new,
    label_quantity,
    labelled_bars,
    legend_above,
    with_colours,
)
from hybrid_mdao.results.plots.tables import has_table, table_of
from hybrid_mdao.results.readable import scale_for
from hybrid_mdao.results.result import Result

_LABELS = {"wind": "Wind", "solar": "PV", "battery": "Battery", "shared": "Shared"}
_INVISIBLE_SHARE = 1e-4


def cash_flow(result: Result, ax: Axes | None = None) -> Axes:
    """Yearly cash flows, and their discounted running sum, which ends at the NPV."""
    table, ax = table_of(result, "cash_flows"), axes_or_new(ax)
    scale = label_quantity(ax.yaxis, "cash_flow", result.units["npv"], table["cash_flow"])
    flow, total = table["cash_flow"] / scale.size, table["discounted_cash_flow"].cumsum() / scale.size
    ax.bar(table["year"], flow, color=np.where(flow < 0, LOSS, WIND))
    ax.plot(table["year"], total, color=GRID, label="Discounted running sum")
    ax.axhline(0, color=MUTED, linewidth=0.8)
    ax.set(xlabel="Year", ylabel=f"Cash flow [{scale.unit}]")
    ax.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True))
    ax.use_sticky_edges = False
    ax.grid(axis="y", alpha=0.3)
    legend_above(ax)
    return ax


def cost_split(result: Result, ax: Axes | None = None) -> Axes:
    """CAPEX by part of the plant; for floating wind, the cost over the life by item."""
    if not has_table(result, "costs") and "capex" in result.metrics:
        parts = {
            key.removesuffix("_capex"): value
            for key, value in result.metrics.items()
            if key.endswith("_capex") and key != "npv_over_capex" and value
        }
        name, costs = "capex", np.array(list(parts.values()))
        items = [_LABELS.get(part, part) for part in parts]
        known = {source.name: colour for source, colour in with_colours(sources_of(result))}
        colours = [(known | {"battery": BATTERY}).get(part, MUTED) for part in parts]
    else:
        table = table_of(result, "costs").sort_values("cost", ascending=False)
        name, costs, items, colours = "cost", table["cost"].to_numpy(), list(table["item"]), [WIND]
    ax = axes_or_new(ax)
    labelled_bars(ax, items, costs / label_quantity(ax.xaxis, name, result.units[name], costs).size, colours)
    ax.set_xlabel(ax.get_xlabel().replace(", not discounted", ""))
    return ax


def revenue(result: Result, ax: Axes | None = None) -> Axes:
    """A waterfall of a new plant's yearly income and variable costs, which ends at `dispatch_profit`."""
    table, ax = table_of(result, "revenue"), axes_or_new(ax)
    scale = scale_for("revenue", result.units["revenue"], table["revenue"].abs().max())
    total, sizes = table["revenue"].sum() / scale.size, table["revenue"].abs()
    table = table[sizes > _INVISIBLE_SHARE * sizes.max()]
    steps = table["revenue"].to_numpy() / scale.size
    known = {source.label: colour for source, colour in with_colours(sources_of(result))} | {
        "Battery": BATTERY
    }
    colours = [
        known.get(item, LOSS if step < 0 else MUTED) for item, step in zip(table["item"], steps, strict=True)
    ]
    before = [*(steps.cumsum() - steps), 0]
    labelled_bars(ax, [*table["item"], "Before fixed costs"], [*steps, total], [*colours, GRID], before)
    ax.set_xlabel(f"Per year, when new [{scale.unit}]")
    return ax


def sensitivities(result: Result, ax: Axes | None = None) -> Axes:
    """The change of NPV when each price, cost and rate rises by 10 %, to first order."""
    table = table_of(result, "sensitivities").sort_values("npv_change", key=abs, ascending=False)
    table = table[table["npv_change"] != 0]  # The interest rate moves only the equity's NPV.
    ax, scale = axes_or_new(ax), scale_for("npv", result.units["npv"], table["npv_change"].iloc[0])
    change = table["npv_change"] / scale.size
    labelled_bars(ax, list(table["item"]), change, np.where(change < 0, LOSS, BATTERY))
    ax.axvline(0, color=MUTED, linewidth=0.8)
    ax.set_xlabel(f"Change of NPV [{scale.unit}]")
    return ax
