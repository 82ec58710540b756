"""Plots of the site, to scale."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator

from hybrid_mdao.results.plots.style import (
    GRID,
    LOSS,
    MUTED,
    SOLAR,
    WIND,
    axes_or_new,
    legend_above,
    panels,
    plain_numbers,
    width_in_letters,
)
from hybrid_mdao.results.plots.tables import has_table, table_of
from hybrid_mdao.results.readable import format_quantity, scale_for
from hybrid_mdao.results.result import Result

_GROUND = {"facecolor": "#eef1f4", "edgecolor": MUTED}
_MOST_NUMBERED, _MOST_NAMED = 40, 12
_NOISE_CONTOURS, _NOISE_COLOUR = (35, 40, 45), "#8a6fb8"
# A strip's perimeter squared is more than this many times its area.
_STRIP_SHAPE = 40


def site_map(result: Result, ax: Axes | None = None) -> Axes:
    """The buildable area to scale, with the devices, and any PV, cables, neighbours and wind resource."""
    site_area, ax, tables = table_of(result, "ground"), axes_or_new(ax), result.tables
    _add_area(ax, site_area, **_GROUND)
    if has_table(result, "exclusions"):
        _add_exclusions(ax, tables["exclusions"])
    if has_table(result, "dwellings"):
        _add_dwellings(ax, tables["dwellings"], tables.get("noise_map"))
    if has_table(result, "resource"):
        _add_resource(ax, tables["resource"], site_area)
    if has_table(result, "neighbours"):
        others = tables["neighbours"]
        ax.plot(others["x"], others["y"], "x", color=MUTED, markersize=3, label="Neighbours", zorder=2)
    for name, label, alpha in (("solar_buffer", "PV buffer", 0.25), ("solar_block", "PV", 1.0)):
        if has_table(result, name):
            _add_area(ax, tables[name], facecolor=SOLAR, alpha=alpha, linewidth=0, label=label)
    if has_table(result, "cables"):
        cables = tables["cables"]
        broken = [np.c_[cables[[name, f"{name}_end"]], np.full(len(cables), np.nan)].ravel() for name in "xy"]
        ax.plot(*broken, color="#6b7785", linewidth=0.9, label="Cables")
    if has_table(result, "substation"):
        place = tables["substation"]
        ax.plot(place["x"], place["y"], "s", color=LOSS, markersize=6, label="Substation", zorder=4)
    if has_table(result, "layout"):
        layout = tables["layout"]
        # One colour scale is enough, and on terrain it is that of the wind.
        _add_devices(ax, layout.filter(["x", "y", "type"]) if has_table(result, "resource") else layout)
    ax.margins(0.07)
    # Widening the limits keeps a thin strip of ground from squashing the labels, but shared axes cannot.
    shared = any(
        len(group.get_siblings(ax)) > 1 for group in (ax.get_shared_x_axes(), ax.get_shared_y_axes())
    )
    ax.set_aspect("equal", adjustable="box" if shared else "datalim")
    ax.set(xlabel="East [m]", ylabel="North [m]")
    label = f"{np.abs(ax.dataLim.intervalx).max():,.0f}"
    ax.locator_params("x", nbins=int(np.clip(width_in_letters(ax) / (len(label) + 3), 2, 6)))
    ax.locator_params("y", nbins=5)
    plain_numbers(ax.xaxis, ax.yaxis)
    legend_above(ax)
    return ax


def alternatives(result: Result, ax: Axes | None = None) -> Axes:
    """The distinct good layouts that a hybrid layout search found, side by side."""
    table, ax = table_of(result, "alternatives"), axes_or_new(ax)
    places, columns = result.tables["alternative_layouts"], 2 if len(table) == 4 else 3
    for panel, row in zip(
        panels(ax, len(table), columns, (0.02, 0.02, 0.14)), table.itertuples(), strict=True
    ):
        site_area = _add_area(panel, result.tables["ground"], **_GROUND)
        panel.set(aspect="equal", xlim=panel.get_xlim(), ylim=panel.get_ylim())
        panel.set_axis_off()
        sides = [row.solar_west, row.solar_east], row.solar_south, row.solar_north
        panel.fill_between(*sides, color=SOLAR, linewidth=0).set_clip_path(site_area)
        turbines = places[places["alternative"] == row.alternative]
        panel.scatter(turbines["x"], turbines["y"], 6, WIND)
        panel.set_title(
            f"{row.alternative}: {format_quantity('aep', row.aep, 'MWh', 5)}", size="medium", pad=2
        )
    return ax


def flicker_map(result: Result, ax: Axes | None = None) -> Axes:
    """The share of its yearly energy that a PV module loses to one turbine's shadow, by where it lies."""
    loss = table_of(result, "flicker_map").pivot(index="y", columns="x", values="flicker_loss")
    ax, half = axes_or_new(ax), (loss.index[1] - loss.index[0]) / 2 + loss.index[-1]
    extent = -half, half, -half, half
    image = ax.imshow(loss.clip(lower=1e-9), "magma_r", LogNorm(1e-5, 0.5), origin="lower", extent=extent)
    percent = FuncFormatter(lambda share, _: f"{100 * share:g}")
    ax.figure.colorbar(image, ax=ax, label="PV energy lost [%]", format=percent).minorticks_off()
    ax.set(xlabel="East of the tower [m]", ylabel="North of the tower [m]")
    ax.locator_params(nbins=5)
    return ax


def _add_area(ax: Axes, points: pd.DataFrame, **look: Any) -> PathPatch:
    """A table without the column `ring` is one ring."""
    rings = [ring[["x", "y"]].to_numpy() for _, ring in points.groupby(points.get("ring", 0 * points.index))]
    patch = PathPatch(
        Path.make_compound_path(*(Path([*ring, ring[0]], closed=True) for ring in rings)), **look
    )
    ax.add_patch(patch)
    ax.autoscale_view()
    return patch


def _add_exclusions(ax: Axes, rings: pd.DataFrame) -> None:
    zones = rings.groupby("exclusion")
    for number, (_, zone) in enumerate(zones):
        _add_area(ax, zone, facecolor=LOSS, alpha=0.15, linewidth=0)
        if len(zones) <= _MOST_NAMED:
            outlines = [shapely.Polygon(ring[["x", "y"]]) for _, ring in zone.groupby("ring")]
            place = _label_place(max(outlines, key=lambda outline: outline.area), number)
            ax.annotate(zone["name"].iloc[0], place, ha="center", va="center", color=LOSS, fontsize=7)


def _label_place(outline: shapely.Polygon, number: int) -> tuple[float, float]:
    """On a strip, such as a road with two buffers, odd and even numbers get different places."""
    is_strip = outline.length**2 > _STRIP_SHAPE * outline.area
    if is_strip:
        ends = np.array(outline.bounds).reshape(2, 2)
        wanted = shapely.Point(ends[0] + (0.25 + 0.5 * (number % 2)) * (ends[1] - ends[0]))
        return shapely.shortest_line(outline, wanted).coords[0]
    return outline.representative_point().coords[0]


def _add_dwellings(ax: Axes, dwellings: pd.DataFrame, noise: pd.DataFrame | None) -> None:
    ax.plot(dwellings["x"], dwellings["y"], "p", color=GRID, markersize=6, label="Dwellings", zorder=4)
    for home in dwellings.itertuples() if len(dwellings) <= _MOST_NAMED else ():
        ax.annotate(home.name, (home.x, home.y), (0, 5), textcoords="offset points", ha="center", fontsize=7)
    if noise is not None:
        side = round(len(noise) ** 0.5)
        nodes = (noise[name].to_numpy().reshape(side, side) for name in ("x", "y", "dwelling_noise"))
        look: dict[str, Any] = {"colors": _NOISE_COLOUR, "linewidths": 0.6, "linestyles": "dashed"}
        ax.contour(*nodes, levels=_NOISE_CONTOURS, **look).clabel(fmt="%g dB(A)", fontsize=6)


def _add_resource(ax: Axes, nodes: pd.DataFrame, site_area: pd.DataFrame) -> None:
    """The mean wind speed, within the buildable area."""
    outline = _add_area(ax, site_area, facecolor="none", edgecolor=MUTED, zorder=1.5)
    limits = ax.dataLim.frozen()
    wind = ax.tricontourf(nodes["x"], nodes["y"], nodes["mean_wind_speed"], 10, cmap="YlOrBr", alpha=0.8)
    wind.set_clip_path(outline)
    wind.sticky_edges.x.clear()
    wind.sticky_edges.y.clear()
    ax.dataLim.set(limits)
    ax.figure.colorbar(wind, ax=ax, label="Mean wind speed [m/s]")


def _add_devices(ax: Axes, layout: pd.DataFrame) -> None:
    look: dict[str, Any] = {"s": np.clip(1500 / len(layout), 6, 45), "edgecolors": GRID, "linewidths": 0.4}
    if "wake_loss" in layout:
        loss, label = 100 * layout["wake_loss"], "Wake loss [%]"
        look |= {"c": loss, "cmap": "viridis_r", "vmin": 0, "vmax": max(loss.max(), 0.1)}
    elif "device_power" in layout:
        scale = scale_for("device_power", "MW", layout["device_power"].max())
        power, label = layout["device_power"] / scale.size, f"Mean power [{scale.unit}]"
        look |= {"c": power, "cmap": "viridis", "vmin": min(power.min(), 0.98 * power.max())}
    else:
        look |= {"color": WIND, "label": "Turbines"}
    if "type" not in layout:
        dots = ax.scatter(layout["x"], layout["y"], zorder=3, **look)
    else:
        for (name, rows), marker in zip(layout.groupby("type", sort=False), cycle("o^sDvP"), strict=False):
            of_type: dict[str, Any] = (
                look | {"label": str(name)} | ({"c": look["c"][rows.index]} if "c" in look else {})
            )
            dots = ax.scatter(rows["x"], rows["y"], zorder=3, marker=marker, **of_type)
    if "c" in look:
        ticks = MaxNLocator(6, steps=[1, 2, 5, 10])
        plain_numbers(ax.figure.colorbar(dots, ax=ax, label=label, ticks=ticks).ax.yaxis)
    if len(layout) <= _MOST_NUMBERED:
        for number, point in enumerate(layout[["x", "y"]].to_numpy(), start=1):
            ax.annotate(str(number), point, (3, 3), textcoords="offset points", size="small", color=GRID)
