"""The stored table of a sweep, and its report: curves, heat maps or bars of the main metrics."""

import json
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from hybrid_mdao.common.files import write_atomically
from hybrid_mdao.common.version import __version__
from hybrid_mdao.glossary import MINIMIZED, find_quantity
from hybrid_mdao.results.folder import REPORT_FILE, SWEEP_FILE
from hybrid_mdao.results.pages.page import Picture, Table
from hybrid_mdao.results.plots.sweeps import against_points, curves, heat_map
from hybrid_mdao.results.readable import format_quantity, format_scaled, meaning_of, scale_for
from hybrid_mdao.results.report import drawn, render
from hybrid_mdao.results.result import write_table

_ABOUT_FILE = "sweep.json"
_USUAL_METRICS = ("npv", "capex", "irr", "lcoe", "aep", "wake_loss", "cost_per_power", "power", "firm_energy")
_MOST_METRICS, _MOST_CURVES, _MOST_BARS = 4, 3, 30
_CONSTRAINTS = "optimize.constraints."


class Sweep(NamedTuple):
    name: str
    varied: list[str]
    """The columns that tell the points apart: `site`, and dotted keys."""
    objective: str | None
    optimized: bool
    currency: str


def write_sweep(table: pd.DataFrame, sweep: Sweep, folder: Path) -> None:
    write_table(table, folder / SWEEP_FILE)
    write_atomically(folder / _ABOUT_FILE, json.dumps(sweep._asdict(), indent=2) + "\n")
    if len(table):
        write_sweep_report(folder)


def holds_sweep(folder: Path) -> bool:
    return (folder / _ABOUT_FILE).is_file() and (folder / SWEEP_FILE).is_file()


def write_sweep_report(folder: Path) -> Path:
    sweep = Sweep(**json.loads((folder / _ABOUT_FILE).read_text(encoding="utf-8")))
    table = pd.read_csv(folder / SWEEP_FILE, dtype={"site": str})
    units = {name: quantity.unit_in(sweep.currency) for name in table if (quantity := find_quantity(name))}
    is_sound = ~table["status"].isin(["failed", "infeasible"])
    sound = table[is_sound & (table["violations"].isna() if "violations" in table else True)]
    wanted = [name for name in dict.fromkeys([sweep.objective, *_USUAL_METRICS]) if name and name in table]
    metrics = [name for name in wanted if sound[name].notna().any()][:_MOST_METRICS]
    plots = _plots(sound, sweep, metrics, units)
    html = render(
        "sweep.html.jinja",
        title=sweep.name,
        version=__version__,
        answer=_best_point(sound, sweep, units) if sweep.objective in metrics else "",
        n_points=len(table),
        n_left_out=len(table) - len(sound),
        optimized=sweep.optimized,
        pictures=[(picture, drawn(partial(picture.plot, sound), picture.height)) for picture in plots],
        table=_points_table(table, sweep, wanted, units),
        reports=[
            path.relative_to(folder).as_posix() for path in sorted(folder.glob(f"point-*/{REPORT_FILE}"))
        ],
    )
    write_atomically(folder / REPORT_FILE, html)
    return folder / REPORT_FILE


def _plots(table: pd.DataFrame, sweep: Sweep, metrics: list[str], units: dict[str, str]) -> list[Picture]:
    varied = [key for key in sweep.varied if table[key].nunique() > 1] or sweep.varied[:1]
    numeric = [key for key in varied if pd.api.types.is_numeric_dtype(table[key])]
    along = max(numeric, key=lambda key: table[key].nunique(), default=None)
    others = [key for key in varied if key != along]
    pictures = []
    for key in (key for key in varied if key.startswith(_CONSTRAINTS)):
        limited = key.removeprefix(_CONSTRAINTS).partition(".")[0]
        if limited in table and metrics and limited != metrics[0]:
            rest = [other for other in varied if other != key]
            plot = partial(curves, along=limited, metric=metrics[0], by=rest, units=units)
            pictures.append(Picture("Trade-off", plot, f"What each limit on {limited} costs."))
    for metric in metrics:
        settings: dict[str, Any] = {"metric": metric, "units": units}
        if along and (not others or table.groupby(others).ngroups <= _MOST_CURVES):
            plot, height = partial(curves, along=along, by=others, **settings), 3.1
        elif len(varied) == 2:
            plot, height = partial(heat_map, across=varied[1], up=varied[0], **settings), 3.6
        else:
            shown = min(len(table), _MOST_BARS)
            plot, height = partial(against_points, keys=varied, most=shown, **settings), 1.2 + 0.22 * shown
        pictures.append(Picture(meaning_of(metric), plot, "", height=height))
    return pictures


def _best_point(table: pd.DataFrame, sweep: Sweep, units: dict[str, str]) -> str:
    name = str(sweep.objective)
    best = table.loc[table[name].idxmin() if name in MINIMIZED else table[name].idxmax()]
    where = ", ".join(f"{key} {_label(best[key])}" for key in sweep.varied)
    return f"The best {name} is {format_quantity(name, best[name], units[name])}, with {where}"


def _points_table(table: pd.DataFrame, sweep: Sweep, metrics: list[str], units: dict[str, str]) -> Table:
    columns = {name: [_label(value) for value in table[name]] for name in ("point", *sweep.varied, "status")}
    first_metric = min((table.columns.get_loc(name) for name in table if name in _USUAL_METRICS), default=0)
    design = [name for name in table.columns[:first_metric] if name in units and table[name].nunique() > 1]
    for name in (*design, *metrics[:_MOST_METRICS]):
        if pd.api.types.is_numeric_dtype(table[name]) and table[name].notna().any():
            scale = scale_for(name, units[name], table[name].abs().max())
            title = f"{name} [{scale.unit}]" if scale.unit else name
            columns[title] = ["" if pd.isna(value) else format_scaled(value, scale) for value in table[name]]
    reasons = [name for name in ("violations", "error") if name in table]
    columns |= {name: list(table[name].fillna("")) for name in reasons}
    return Table("Points", f"{SWEEP_FILE} has every metric.", columns, tuple(reasons))


def _label(value: object) -> str:
    return f"{float(value):,.10g}" if isinstance(value, Real) else str(value)
