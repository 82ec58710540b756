"""What a result says of each dwelling, and which of their limits the layout breaks."""

import numpy as np
import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.common.notes import warn_infeasible
from hybrid_mdao.disciplines.dwellings.noise import DwellingNoise
from hybrid_mdao.disciplines.dwellings.shadow_flicker import DwellingFlicker
from hybrid_mdao.disciplines.layout.constraints import FEASIBLE_WITHIN
from hybrid_mdao.groups.dwellings import Neighbourhood
from hybrid_mdao.studies.base import Outcome, scalars

_MAP_NODES, _MAP_MARGIN = 60, 600.0


def dwelling_outcome(problem: om.Problem, near: Neighbourhood | None, turbines: np.ndarray) -> Outcome:
    """`turbines` has the positions of those in use, shape (2, count)."""
    if near is None:
        return Outcome({}, {})
    table = pd.DataFrame({"name": near.names, "x": near.points[0], "y": near.points[1]})
    table["dwelling_distance"] = problem.get_val("dwelling_distance")
    tables = {"dwellings": table}
    for noise in problem.model.system_iter(typ=DwellingNoise):
        table["dwelling_noise"] = problem.get_val("dwelling_noise")
        tables["noise_map"] = _noise_map(noise, np.c_[near.points, turbines])
    for flicker in problem.model.system_iter(typ=DwellingFlicker):
        table["flicker_hours"] = problem.get_val("flicker_hours")
        table["flicker_minutes"] = flicker.worst_days()
    _name_broken_limits(table, near)
    return Outcome({}, scalars(problem, ["max_noise", "max_flicker_hours"]), tables)


def _name_broken_limits(table: pd.DataFrame, near: Neighbourhood) -> None:
    setback, noise, flicker = near.rules.setback, near.rules.noise, near.rules.flicker
    for home in table.itertuples():
        if home.dwelling_distance < setback - FEASIBLE_WITHIN:
            warn_infeasible(
                f"{home.name} is {home.dwelling_distance:,.1f} m from a tower, within its setback of "
                f"{setback:g} m."
            )
        if noise and noise.limit is not None and home.dwelling_noise > noise.limit:
            warn_infeasible(
                f"the noise at {home.name} is {home.dwelling_noise:.2f} dB(A), above its limit of "
                f"{noise.limit:g}."
            )
        if flicker and flicker.limit is not None and home.flicker_hours > flicker.limit:
            warn_infeasible(
                f"{home.name} has {home.flicker_hours:.1f} h of shadow flicker a year, above its limit of "
                f"{flicker.limit:g}."
            )


def _noise_map(noise: DwellingNoise, points: np.ndarray) -> pd.DataFrame:
    axes = [np.linspace(along.min() - _MAP_MARGIN, along.max() + _MAP_MARGIN, _MAP_NODES) for along in points]
    nodes = np.reshape(np.meshgrid(*axes), (2, -1))
    return pd.DataFrame({"x": nodes[0], "y": nodes[1], "dwelling_noise": noise.levels_at(nodes)}).round(2)
