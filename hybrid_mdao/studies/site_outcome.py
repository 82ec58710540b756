"""What a result says of a farm's neighbours and terrain, and of its energy under other wake models."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from hybrid_mdao.common.notes import assume, warn_infeasible
from hybrid_mdao.data.wind_rose import WindRose, speed_edges
from hybrid_mdao.disciplines.layout.constraints import FEASIBLE_WITHIN
from hybrid_mdao.disciplines.wind.farm import Farm
from hybrid_mdao.disciplines.wind.farm_energy import Climate, annual_energy, unwaked_energies
from hybrid_mdao.disciplines.wind.neighbours import neighbour_energies
from hybrid_mdao.disciplines.wind.wakes.catalog import wake_model
from hybrid_mdao.groups.site_inputs import FarmSite
from hybrid_mdao.groups.wind_inputs import top_site_speed
from hybrid_mdao.studies.base import Outcome

# The bins [deg and m/s] into which a time series is put for these figures.
_DIRECTION_STEP, _SPEED_STEP = 2.0, 0.5
_MOST_NODES_ON_A_MAP = 20_000


def needs_rose(farm: Farm) -> bool:
    return bool(farm.siting.n_neighbours or farm.settings.compare_wakes)


def rose_of_series(farm: Farm, direction: np.ndarray, speed: np.ndarray) -> WindRose:
    edges = speed_edges(top_site_speed(farm.turbine, farm.siting), _SPEED_STEP)
    return WindRose.from_series(direction, speed, _DIRECTION_STEP, edges)


def add_site_outcome(
    outcome: Outcome,
    farm: Farm,
    site: FarmSite,
    points: np.ndarray,
    rose: WindRose | None,
    turbine: str | None = None,
) -> None:
    """Add to an outcome that has its table `layout`. With no `rose`, no energy is computed.

    `turbine` is the type that the case's design names, which the result's design then repeats.
    """
    layout = outcome.tables["layout"]
    if turbine:
        outcome.design["turbine"] = turbine
    if site.own_types:
        outcome.design["types"], layout["type"] = site.own_types, site.own_types[: len(layout)]
        if "turbines_carried" in outcome.tables.get("cables", ()):
            assume(
                "The cables are sized as if every turbine had the rating of the largest, and their loss "
                "gives each turbine an equal share of the power."
            )
    if site.grid and farm.siting.terrain:
        grid = site.grid.grid
        values = {"mean_wind_speed": grid.mean_speed, "elevation": grid.elevation}
        for name, by_node in values.items():
            layout[name] = np.asarray(farm.siting.terrain.at(by_node[:, None], *points))[0]
        if grid.cell_size:
            nodes = pd.DataFrame({**dict(zip("xy", site.grid.points, strict=True)), **values}).round(3)
            outcome.tables["resource"] = _thinned(nodes, grid.points / grid.cell_size)
    if farm.siting.n_neighbours:
        types = np.array(site.type_names)[farm.siting.neighbour_types.astype(int)]
        x, y = farm.siting.neighbours
        outcome.tables["neighbours"] = pd.DataFrame({"x": x, "y": y, "type": types})
        outcome.metrics["neighbour_distance"] = _checked_distance(farm, points)
    if rose is not None and points.size and needs_rose(farm):
        shear, loss = farm.settings.shear_exponent or 0.0, farm.settings.loss
        climate = Climate.of(farm.turbine, rose, farm.turbulence_intensity, shear, 0.0, farm.siting)
        if farm.siting.n_neighbours:
            _add_neighbour_losses(outcome, farm, points, climate)
        if farm.settings.compare_wakes:
            _add_wake_models(outcome, farm, points, climate, loss)


def _thinned(nodes: pd.DataFrame, cells: np.ndarray) -> pd.DataFrame:
    stride = int(np.ceil(np.sqrt(len(nodes) / _MOST_NODES_ON_A_MAP)))
    return nodes[((cells - cells.min(axis=1, keepdims=True)).round() % stride == 0).all(axis=0)].reset_index(
        drop=True
    )


def _checked_distance(farm: Farm, points: np.ndarray) -> float | None:
    if not points.size:
        return None
    distances = KDTree(farm.siting.neighbours.T).query(points.T)[0]
    if distances.min() < farm.min_spacing - FEASIBLE_WITHIN:
        warn_infeasible(
            f"turbine {distances.argmin() + 1} is {distances.min():,.6g} m from a neighbour's, "
            f"not {farm.min_spacing:g} m."
        )
    return distances.min()


def _add_neighbour_losses(outcome: Outcome, farm: Farm, points: np.ndarray, climate: Climate) -> None:
    own_alone, together, theirs_alone = map(np.asarray, neighbour_energies(farm.wake, points, climate))
    own, theirs = np.split(together, [points.shape[1]])
    outcome.metrics |= {
        "loss_from_neighbours": (1 - farm.settings.loss) * (own_alone - own.sum()),
        "loss_to_neighbours": (theirs_alone - theirs).sum(),
        "neighbour_aep": theirs.sum(),
    }
    outcome.tables["neighbours"][["neighbour_aep", "loss_to_neighbours"]] = np.c_[
        theirs, theirs_alone - theirs
    ]


def _add_wake_models(outcome: Outcome, farm: Farm, points: np.ndarray, climate: Climate, loss: float) -> None:
    choices = {wake_model(choice): choice for choice in farm.settings.compare_wakes}
    rows = []
    for model, choice in ({farm.wake: farm.settings.wake} | choices).items():
        settings = ", ".join(f"{key}: {value}" for key, value in (choice.model_extra or {}).items())
        energy = float(annual_energy(model, points, climate))
        rows.append(
            {
                "wake_model": f"{choice.model} ({settings})" if settings else choice.model,
                "wind_aep": (1 - loss) * energy,
                "wake_loss": 1 - energy / np.asarray(unwaked_energies(model, points, climate)).sum(),
            }
        )
    table = outcome.tables["wake_models"] = pd.DataFrame(rows)
    outcome.metrics["wake_model_spread"] = np.ptp(table["wind_aep"]) / table["wind_aep"][0]
