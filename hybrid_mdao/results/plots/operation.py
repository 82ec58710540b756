"""Plots of how a plant runs."""

from numbers import Integral

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.results.plots.style import (
    BATTERY,
    GRID,
    LOSS,
    SOLAR,
    WIND,
    axes_or_new,
    labelled_bars,
    legend_above,
    plain_numbers,
)
from hybrid_mdao.results.plots.tables import table_of
from hybrid_mdao.results.readable import scale_for
from hybrid_mdao.results.result import Result

_SOURCES = {"wind_power": ("Wind", WIND), "solar_power": ("PV", SOLAR), "battery_flow": ("Battery", BATTERY)}


def dispatch(result: Result, ax: Axes | None = None, *, week: int | None = None) -> Axes:
    """Generation, battery and sales in one week, counted from 1; by default one of typical generation."""
    table = table_of(result, "operation")
    step = pd.to_datetime(table["time"].iloc[:2], utc=True).diff().iloc[1]
    steps = round(pd.Timedelta(days=7) / step)
    n_weeks = max(len(table) // steps, 1)
    if week is None:
        weekly = (table["wind_power"] + table["solar_power"]).groupby(np.arange(len(table)) // steps).mean()
        week = 1 + int((weekly - weekly.mean()).iloc[:n_weeks].abs().argmin())
    if not isinstance(week, Integral) or not 1 <= week <= n_weeks:
        raise InputError(
            f"There is no week {week!r} in this result. Give a whole number from 1 to {n_weeks}."
        )
    ax, used = axes_or_new(ax), [name for name in _SOURCES if name in table and table[name].any()]
    table = table.iloc[(week - 1) * steps : week * steps]
    days, floor = np.arange(len(table) + 1) * 7 / steps, np.zeros(len(table))
    for name in used:
        (label, colour), top = _SOURCES[name], floor + table[name].clip(lower=0).to_numpy()
        ax.stairs(top, days, baseline=floor, fill=True, color=colour, label=label)
        floor = top
    if "battery_flow" in used:
        ax.stairs(table["battery_flow"].clip(upper=0), days, fill=True, color=BATTERY)
    ax.stairs(table["sold_power"], days, baseline=None, color=GRID, linewidth=0.9, label="Sold")
    start = pd.Timestamp(table["time"].iloc[0])
    zone = f", {start.tzname()}".replace("+00:00", "") if start.tzinfo else ""
    ax.set(xlabel=f"Days from {start.day} {start:%b %Y %H:%M}{zone}", ylabel="Power [MW]", xlim=(0, 7))
    plain_numbers(ax.yaxis)
    legend_above(ax)
    return ax


def battery_health(result: Result, ax: Axes | None = None) -> Axes:
    """The battery's capacity over the plant's life."""
    table, ax = table_of(result, "battery_health"), axes_or_new(ax)
    ax.plot(table["age"], 100 * table["battery_health"], color=BATTERY)
    ax.set(
        xlabel="Age of the plant [years]", ylabel="Capacity left [%]", xlim=(0, np.ceil(table["age"].max()))
    )
    plain_numbers(ax.yaxis)
    ax.grid(alpha=0.3)
    return ax


def energy_losses(result: Result, ax: Axes | None = None) -> Axes:
    """A waterfall from gross energy, through each loss, to the energy delivered."""
    table, ax = table_of(result, "energy"), axes_or_new(ax)
    table = table[table["energy"].abs() > 1e-4 * table["energy"].max()]
    scale = scale_for("energy", "MWh", table["energy"].sum())
    steps = table["energy"].to_numpy() / scale.size
    colours = [{"Wind": WIND, "PV": SOLAR}.get(item, LOSS) for item in table["item"]]
    before = [*(steps.cumsum() - steps), 0]
    labelled_bars(ax, [*table["item"], "Delivered"], [*steps, steps.sum()], [*colours, GRID], before)
    ax.set_xlabel(f"Energy per year [{scale.unit}]")
    return ax
