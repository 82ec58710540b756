"""Plots of how a plant runs."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from hybrid_mdao.results.plots.style import BATTERY, GRID, LOSS, SOLAR, WIND, axes_or_new, legend_above
from hybrid_mdao.results.result import Result


def plot_dispatch(result: Result, ax: Axes | None = None, week: int | None = None) -> Axes:
    """Generation, battery and sales in one week, counted from 0; by default one of typical generation."""
    ax, table = axes_or_new(ax), result.tables["operation"]
    hours = pd.to_datetime(table["time"].iloc[:2], utc=True).diff().iloc[1] / pd.Timedelta(hours=1)
    days = np.arange(len(table)) * hours / 24
    if week is None:
        weekly = (table["wind_power"] + table["solar_power"]).groupby(days // 7).mean().iloc[:-1]
        week = int((weekly - weekly.mean()).abs().argmin())
    table, days = table[days // 7 == week], days[days // 7 == week] - 7 * week
    flow = table["battery_flow"]
    layers = {"Wind": table["wind_power"], "PV": table["solar_power"], "Battery": flow.clip(lower=0)}
    ax.stackplot(
        days, *layers.values(), labels=list(layers), colors=[WIND, SOLAR, BATTERY], step="post", linewidth=0
    )
    ax.fill_between(days, flow.clip(upper=0), step="post", color=BATTERY, linewidth=0)
    ax.step(days, table["sold_power"], where="post", color=GRID, linewidth=0.9, label="Sold")
    ax.set(xlabel=f"Days from {table['time'].iloc[0]}", ylabel="Power [MW]", xlim=(0, 7))
    legend_above(ax, 4)
    return ax


def plot_battery_health(result: Result, ax: Axes | None = None) -> Axes:
    """Capacity left over the plant's life."""
    ax, table = axes_or_new(ax), result.tables["battery_health"]
    ax.plot(table["age"], 100 * table["battery_health"], color=BATTERY)
    ax.set(xlabel="Age of the plant [years]", ylabel="Capacity left [%]")
    ax.margins(x=0)
    ax.grid(alpha=0.3)
    return ax


def plot_energy_losses(result: Result, ax: Axes | None = None) -> Axes:
    """A waterfall from gross energy, through each loss, to the energy delivered."""
    ax, table = axes_or_new(ax), result.tables["energy"]
    table = table[table["energy"].abs() > 1e-4 * table["energy"].max()]
    steps = table["energy"].to_numpy() / 1e3
    colours = [{"Wind": WIND, "PV": SOLAR}.get(item, LOSS) for item in table["item"]]
    bars = ax.barh(
        [*table["item"], "Delivered"],
        np.abs([*steps, steps.sum()]),
        left=[*(steps.cumsum() - steps.clip(0)), 0],
        color=[*colours, GRID],
    )
    ax.bar_label(bars, [f"{step:,.1f}" for step in [*steps, steps.sum()]], padding=3)
    ax.invert_yaxis()
    ax.set(xlabel="GWh per year", xlim=(0, 1.18 * steps.cumsum().max(initial=1e-3)))
    return ax
