"""The design, metrics and tables of a hybrid layout."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from hybrid_mdao.common import om
from hybrid_mdao.common.notes import warn_infeasible
from hybrid_mdao.data.buildable_area import BuildableArea, polygons_of
from hybrid_mdao.data.time_axis import TimeAxis
from hybrid_mdao.disciplines.generators import modelled_generators
from hybrid_mdao.disciplines.layout.constraints import FEASIBLE_WITHIN
from hybrid_mdao.disciplines.layout.hybrid import HybridLayout, Plan, Planner
from hybrid_mdao.disciplines.solar.flicker_map import FlickerMap
from hybrid_mdao.drivers.population import PopulationDriver
from hybrid_mdao.results.layout_files import area_geojson
from hybrid_mdao.studies.base import Outcome, scalars
from hybrid_mdao.studies.energy_table import energy_table
from hybrid_mdao.studies.hybrid_layout.alternatives import SCORES, search_tables
from hybrid_mdao.studies.layout_tables import area_table, checked_layout, layout_outcome
from hybrid_mdao.studies.rose_table import series_rose_table

_MAP_CELLS_KEPT = 160


def hybrid_outcome(problem: om.Problem, site_area: BuildableArea, axis: TimeAxis) -> Outcome:
    plant = problem.model.plant
    layout: HybridLayout = plant.layout
    plan, planner, design = layout.plan, layout.options["planner"], dict[str, Any](layout.values)
    names = (*SCORES, "clipping_loss", "curtailment", "solar_dc", "solar_shortfall")
    metrics: dict[str, Any] = dict(scalars(problem, names))
    metrics |= _geometry_metrics(plan, planner, site_area)
    if metrics["turbine_shortfall"] or metrics["solar_shortfall"]:
        warn_infeasible(
            f"the site is too small for the capacity in this layout: it holds {plan.points.shape[1]} of "
            f"{planner.n_turbines} turbines and {metrics['solar_dc']:.4g} of {planner.solar_dc:g} MW of PV. "
            "Lower the capacity, the spacing, the setback or the buffers, or raise gcr."
        )
    power = {name: problem.get_val(name).round(6) for name in ("wind_power", "solar_power", "sold_power")}
    tables = {
        "operation": pd.DataFrame({"time": axis.labels, **power}),
        "energy": energy_table(
            problem,
            modelled_generators(plant.options["wind"].settings.loss),
            {"Curtailment": -metrics["curtailment"]},
        ),
        "flicker_map": _map_table(plant.flicker_map),
        "wind_rose": series_rose_table(*plant.hub_wind),
    }
    files = {}
    if plan.block and plan.zone is not None:
        block, buffer = (_on_site(site_area, box) for box in (plan.block.bounds, plan.zone))
        tables |= {"solar_block": area_table(block), "solar_buffer": area_table(buffer)}
        files["solar_block.geojson"] = area_geojson(block)
    if isinstance(problem.driver, PopulationDriver) and problem.stands_where_driver_left_it():
        tables |= search_tables(problem, layout, planner.min_spacing)
    return Outcome(design, metrics, tables, files) | layout_outcome(site_area, plan.points)


def _on_site(site_area: BuildableArea, box: np.ndarray) -> BuildableArea:
    return replace(
        site_area, polygons=polygons_of(site_area.polygons.intersection(shapely.box(*box))), circle=None
    )


def _geometry_metrics(plan: Plan, planner: Planner, site_area: BuildableArea) -> dict[str, Any]:
    count, turbines = plan.points.shape[1], shapely.points(plan.points.T)
    metrics: dict[str, Any] = {"min_spacing": None, "boundary_violation": 0.0, "min_setback": None}
    if count:
        metrics |= checked_layout(site_area, plan.points, planner.min_spacing)
    if count and plan.block:
        nearest = shapely.distance(_on_site(site_area, plan.block.bounds).polygons, turbines).min()
        metrics["min_setback"] = nearest
        if nearest < planner.setback - FEASIBLE_WITHIN:
            warn_infeasible(f"a turbine is {nearest:,.6g} m from the PV, not {planner.setback:g} m.")
    edges = shapely.get_exterior_ring(shapely.get_parts(planner.wind_area(plan.zone)))
    on_edge = shapely.dwithin(edges[:, None], turbines, FEASIBLE_WITHIN).any(axis=0)
    return metrics | {
        "boundary_turbines": int(on_edge.sum()),
        "turbine_shortfall": planner.n_turbines - count,
    }


def _map_table(flicker: FlickerMap) -> pd.DataFrame:
    """The inner half of the map, where nearly all its contrast is, in cells merged for a small file."""
    merged = max(round(len(flicker.loss) / (2 * _MAP_CELLS_KEPT)), 1)
    size = min(_MAP_CELLS_KEPT, len(flicker.loss)) // 2 * 2
    kept = slice((len(flicker.loss) - size * merged) // 2, (len(flicker.loss) + size * merged) // 2)
    centres = flicker.centres[kept].reshape(size, merged).mean(axis=1).round(3)
    loss = flicker.loss[kept, kept].reshape(size, merged, size, merged).mean(axis=(1, 3))
    return pd.DataFrame(
        {"x": centres.repeat(size), "y": np.tile(centres, size), "flicker_loss": loss.ravel().round(8)}
    )
