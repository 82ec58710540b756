"""Plots of how a plant runs."""

from datetime import UTC, timedelta, timezone
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.time_axis import HOURS_PER_YEAR
from hybrid_mdao.results.plant_parts import Source, sources_of
from hybrid_mdao.results.plots.style import (
    BATTERY,
    GRID,
    LOSS,
    MUTED,
    axes_or_new,
    labelled_bars,
    legend_above,
    plain_numbers,
    with_colours,
)
from hybrid_mdao.results.plots.tables import table_of
from hybrid_mdao.results.readable import scale_for
from hybrid_mdao.results.result import Result

_DAYS_PER_WEEK = 7
_PRICE_LINE: dict[str, Any] = {"color": LOSS, "linewidth": 0.9}


def dispatch(result: Result, ax: Axes | None = None, *, week: int | None = None) -> Axes:
    """Generation, battery, trade and price in one week, counted from 1; by default a typical one."""
    table, sources = table_of(result, "operation"), sources_of(result)
    times = _local_times(result, table)
    steps = round(pd.Timedelta(days=_DAYS_PER_WEEK) / (times[1] - times[0]))
    n_weeks = max(len(table) // steps, 1)
    week = _typical_week(table, sources, steps, n_weeks) if week is None else week
    if not isinstance(week, Integral) or not 1 <= week <= n_weeks:
        raise InputError(f"There is no week {week!r} in this result. Give an integer from 1 to {n_weeks}.")
    supplies = {source.power: (source.label, colour) for source, colour in with_colours(sources)}
    supplies |= {"imported_power": ("Import", MUTED), "battery_flow": ("Battery", BATTERY)}
    supplies = {name: look for name, look in supplies.items() if name in table and table[name].any()}
    ax, first, has_exports = axes_or_new(ax), (week - 1) * steps, table["sold_power"].any()
    table = table.iloc[first : first + steps]
    days, floor = np.arange(len(table) + 1) * _DAYS_PER_WEEK / steps, np.zeros(len(table))
    for name, (label, colour) in supplies.items():
        top = floor + table[name].clip(lower=0).to_numpy()
        ax.stairs(top, days, baseline=floor, fill=True, color=colour, label=label)
        floor = top
    if "battery_flow" in supplies:
        ax.stairs(table["battery_flow"].clip(upper=0), days, fill=True, color=BATTERY)
    demands = [name for name in table if name.endswith("_demand")]
    if demands:
        line = {"baseline": None, "color": GRID, "linestyle": ":", "label": "Demand"}
        ax.stairs(table[demands].sum(axis=1), days, **line)
    if has_exports:
        ax.stairs(table["sold_power"], days, baseline=None, color=GRID, linewidth=0.9, label="Sold")
    if "price" in table and table["price"].any():
        _price_axes(result, ax).stairs(table["price"], days, baseline=None, **_PRICE_LINE)
    start = times[first]
    clock = f"{start.day} {start:%b %Y %H:%M}, {start.tzname()}".replace("+00:00", "")
    ax.set(xlabel=f"Days from {clock}", ylabel="Power [MW]", xlim=(0, _DAYS_PER_WEEK))
    plain_numbers(ax.yaxis)
    legend_above(ax)
    return ax


def monthly(result: Result, ax: Axes | None = None) -> Axes:
    """Each generator's energy, the imports and the mean price in each calendar month, when new."""
    table, ax = table_of(result, "operation"), axes_or_new(ax)
    times = _local_times(result, table)
    step = (times[1] - times[0]) / pd.Timedelta(hours=1)
    n_years = max(round(len(table) * step / HOURS_PER_YEAR), 1)
    by_month = table.drop(columns="time").groupby(times.month.to_numpy())
    energy = by_month.sum() * step / n_years
    supplies = {source.power: (source.label, colour) for source, colour in with_colours(sources_of(result))}
    if "imported_power" in table:
        supplies["imported_power"] = "Import", MUTED
    scale = scale_for("energy", "MWh", energy[list(supplies)].sum(axis=1).max())
    floor = np.zeros(len(energy))
    for name, (label, colour) in supplies.items():
        ax.bar(energy.index, energy[name] / scale.size, bottom=floor, color=colour, label=label)
        floor = floor + energy[name].to_numpy() / scale.size
    if "price" in table and table["price"].any():
        _price_axes(result, ax).plot(by_month["price"].mean(), marker=".", **_PRICE_LINE)
    ax.set(ylabel=f"Energy [{scale.unit}]", xlim=(0.4, 12.6))
    ax.set_xticks(range(1, 13), list("JFMAMJJASOND"))
    plain_numbers(ax.yaxis)
    legend_above(ax)
    return ax


def _local_times(result: Result, table: pd.DataFrame) -> pd.DatetimeIndex:
    """In the site's standard time; for a result that does not have it, in the clock of its table."""
    offset, first = result.run.get("utc_offset"), pd.Timestamp(table["time"].iloc[0])
    zone = first.tzinfo if offset is None else timezone(timedelta(hours=offset))
    return pd.DatetimeIndex(pd.to_datetime(table["time"], utc=True, format="ISO8601")).tz_convert(zone or UTC)


def _typical_week(table: pd.DataFrame, sources: list[Source], steps: int, n_weeks: int) -> int:
    """The one whose generation is nearest the mean; with no generator, the one whose price spread is."""
    weeks = np.arange(len(table)) // steps
    if sources or "price" not in table:
        weekly = table[[source.power for source in sources]].sum(axis=1).groupby(weeks).mean()
    else:
        weekly = table["price"].groupby(weeks).std()
    return 1 + int((weekly - weekly.mean()).iloc[:n_weeks].abs().argmin())


def _price_axes(result: Result, ax: Axes) -> Axes:
    """Axes over `ax`, with their scale on the right in the colour of the price."""
    over = ax.inset_axes((0, 0, 1, 1), sharex=ax, facecolor="none")
    over.xaxis.set_visible(False)
    over.spines[:].set_visible(False)
    over.yaxis.tick_right()
    over.yaxis.set_label_position("right")
    over.set_ylabel(f"Price [{result.units['price']}]", color=LOSS)
    over.tick_params(colors=LOSS)
    over.update_datalim([(1, 0)])  # From zero, so that a nearly flat price looks flat.
    return over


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
    gains = {source.label: colour for source, colour in with_colours(sources_of(result))}
    colours = [
        gains.get(item, LOSS if step < 0 else MUTED) for item, step in zip(table["item"], steps, strict=True)
    ]
    before = [*(steps.cumsum() - steps), 0]
    labelled_bars(ax, [*table["item"], "Delivered"], [*steps, steps.sum()], [*colours, GRID], before)
    ax.set_xlabel(f"Energy per year [{scale.unit}]")
    return ax
