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
from scipy.spatial.distance import cdist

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
# The line style of each level [dB(A)].
_NOISE_CONTOURS, _NOISE_COLOUR = {35: "dotted", 40: "dashed", 45: "dashdot"}, "#8a6fb8"
# A strip's perimeter squared is more than this many times its area.
_STRIP_SHAPE = 25


def site_map(result: Result, ax: Axes | None = None) -> Axes:
    """The buildable area to scale, with the devices, and any PV, cables, neighbours and wind resource."""
    site_area, ax, tables = table_of(result, "ground"), axes_or_new(ax), result.tables
    _add_area(ax, site_area, **_GROUND)
    if has_table(result, "exclusions"):
        built = [tables[name] for name in ("layout", "substation", "solar_block") if has_table(result, name)]
        _add_exclusions(
            ax, tables["exclusions"], [point for part in built for point in part[["x", "y"]].values]
        )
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


def _add_exclusions(ax: Axes, rings: pd.DataFrame, occupied: list[np.ndarray]) -> None:
    """The names keep away from the `occupied` points, and from each other."""
    zones = rings.groupby("exclusion")
    for _, zone in zones:
        _add_area(ax, zone, facecolor=LOSS, alpha=0.15, linewidth=0)
        if len(zones) <= _MOST_NAMED:
            outlines = [shapely.Polygon(ring[["x", "y"]]) for _, ring in zone.groupby("ring")]
            x, y = place = _label_place(max(outlines, key=lambda outline: outline.area), occupied)
            ax.annotate(zone["name"].iloc[0], (x, y), ha="center", va="center", color=LOSS, fontsize=8)
            occupied = [*occupied, place]


def _label_place(outline: shapely.Polygon, occupied: list[np.ndarray]) -> np.ndarray:
    """The middle of an area. On a strip, such as a road, the place that is farthest from anything else."""
    if not occupied or outline.length**2 < _STRIP_SHAPE * outline.area:
        return np.array(outline.representative_point().coords[0])
    corner, opposite = np.reshape(outline.bounds, (2, 2))
    diagonal = shapely.points(corner + np.linspace(0.1, 0.9, 17)[:, None] * (opposite - corner))
    places = shapely.get_coordinates(shapely.shortest_line(outline, diagonal))[::2]
    return places[cdist(places, occupied).min(axis=1).argmax()]


def _add_dwellings(ax: Axes, dwellings: pd.DataFrame, noise: pd.DataFrame | None) -> None:
    ax.plot(dwellings["x"], dwellings["y"], "p", color=GRID, markersize=6, label="Dwellings", zorder=4)
    if len(dwellings) <= _MOST_NAMED:
        homes = dwellings[["x", "y"]].to_numpy()
        nearest = cdist(homes, homes).argsort(axis=1)[:, min(1, len(homes) - 1)]
        for name, (x, y), (other_x, other_y) in zip(dwellings["name"], homes, homes[nearest], strict=True):
            # Of two houses that are close together, one is named above and one below.
            offset, side = (5, "bottom") if (y, x) >= (other_y, other_x) else (-5, "top")
            ax.annotate(name, (x, y), (0, offset), textcoords="offset points", ha="center", va=side, size=8)
    if noise is not None:
        count = round(len(noise) ** 0.5)
        nodes = (noise[name].to_numpy().reshape(count, count) for name in ("x", "y", "dwelling_noise"))
        levels, styles = list(_NOISE_CONTOURS), list(_NOISE_CONTOURS.values())
        ax.contour(*nodes, levels=levels, linestyles=styles, colors=_NOISE_COLOUR, linewidths=0.7)
        # Labels on the contours would cover the turbines, so the legend names them.
        for level, style in _NOISE_CONTOURS.items():
            ax.plot([], [], color=_NOISE_COLOUR, linestyle=style, linewidth=1, label=f"{level} dB(A)")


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
