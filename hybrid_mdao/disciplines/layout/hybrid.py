"""The eleven-parameter layout of Tripp et al.: a PV block with buffers, boundary turbines, an inner grid."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.layout.block_fit import SolarBlock, fit_solar_block
from hybrid_mdao.disciplines.layout.scanlines import edges_of
from hybrid_mdao.disciplines.layout.turbine_rows import (
    along_rings,
    clockwise_rings,
    widest_full_rows,
    widest_grid,
)
from hybrid_mdao.schema.hybrid_layout import PARAMETERS
from hybrid_mdao.schema.solar import Module

N_BLOCKS = 16
"""Rectangles that stand for the PV block in the outputs."""
# Added to spacing and setback [m], so that rounding cannot break them.
_MARGIN = 1e-6
_BOUND_PENALTY = 0.1


@dataclass(frozen=True, eq=False)
class Plan:
    """Turbines [m] of shape (2, count); the PV; and the west, south, east and north side of its buffers."""

    points: np.ndarray
    block: SolarBlock | None
    zone: np.ndarray | None
    penalty: float


@dataclass(frozen=True, eq=False)
class Planner:
    """What is to be placed, and where. Lengths are in m, and `solar_dc` in MW.

    Args:
        site_area: Any polygons. Turbines go round the edge from the first vertex that is left.
        points: Turbines to take as they are, shape (2, count).
    """

    site_area: shapely.Geometry
    n_turbines: int
    solar_dc: float
    min_spacing: float
    setback: float
    module: Module
    rows_north_south: bool = True
    points: np.ndarray | None = None

    @property
    def modules(self) -> int:
        return int(self.solar_dc / self.module.power + 1e-6)

    def plan(self, values: Mapping[str, float]) -> Plan:
        """The layout for a value of each of PARAMETERS."""
        block, zone, penalty = self._block(values), None, 0.0
        if block:
            side, south = (1 + values[name] for name in ("solar_side_buffer", "solar_south_buffer"))
            zone = block.bounds + (self.setback + _MARGIN) * np.array([-side, -south, side, 1])
            penalty = shape_penalty(self.site_area, block.bounds, zone, self.setback)
        return Plan(
            self._turbines(values, zone) if self.points is None else self.points, block, zone, penalty
        )

    def wind_area(self, zone: np.ndarray | None) -> shapely.Geometry:
        return self.site_area if zone is None else shapely.difference(self.site_area, shapely.box(*zone))

    @cached_property
    def _edges(self) -> np.ndarray:
        return edges_of(self.site_area)

    @cached_property
    def _rank(self) -> dict[complex, int]:
        return {z: n for n, z in enumerate(dict.fromkeys((self._edges[:, 0] @ (1, 1j)).tolist()))}

    def _block(self, values: Mapping[str, float]) -> SolarBlock | None:
        low, high = np.reshape(self.site_area.bounds, (2, 2))
        centre = low + (high - low) * (values["solar_x"], values["solar_y"])
        aspect, pitch = np.exp(values["solar_aspect_power"]), self.module.width / values["gcr"]
        return fit_solar_block(
            self._edges, centre, aspect, self.modules, pitch, self.module.length, self.rows_north_south
        )

    def _turbines(self, values: Mapping[str, float], zone: np.ndarray | None) -> np.ndarray:
        free, spacing = self.wind_area(zone), self.min_spacing + _MARGIN
        if free.is_empty:
            return np.zeros((2, 0))
        step = spacing * (1 + values["boundary_spacing"])
        rings = clockwise_rings(free, self._rank)
        outer = along_rings(rings, step, values["boundary_phase"], spacing, self.n_turbines)
        if not (missing := self.n_turbines - outer.shape[1]):
            return outer
        west, south, east, north = free.bounds
        origin, reach = shapely.get_coordinates(free.centroid)[0], np.hypot(east - west, north - south)
        site_area, room = (edges_of(free), origin, reach), (outer, spacing, missing)
        angle, power, phase = values["row_angle"], values["grid_aspect_power"], values["row_phase"]
        inner = widest_grid(*site_area, angle, np.exp(power), phase, *room)
        if inner.shape[1] < missing:
            # The best layouts in a steady wind are a few long rows, just beyond what such a grid can hold.
            rows = widest_full_rows(*site_area, angle + 90 * (power < 0), phase, *room)
            inner = max(inner, rows, key=np.size)
        return np.hstack([outer, inner])


def shape_penalty(site_area: shapely.Geometry, block: np.ndarray, zone: np.ndarray, setback: float) -> float:
    """Grows as the block and its buffers leave the site, where their parameters lose their effect."""
    site = np.array(site_area.bounds)
    cut_block, cut_zone = (np.array(shapely.clip_by_rect(site_area, *box).bounds) for box in (block, zone))
    off_centre = (zone[:2] + zone[2:] - cut_zone[:2] - cut_zone[2:]) / 2 / (site[2:] - site[:2])
    kept = (cut_block[2:] - cut_block[:2]) / (block[2:] - block[:2])
    west, south, east, _ = np.abs(zone - cut_zone)
    side_room, south_room = block[:2] - zone[:2] - setback
    overhang = np.array([min(south, south_room), min(west, east, side_room)]) / setback
    return float(
        np.nan_to_num(off_centre @ off_centre + np.log(kept[1] / kept[0]) ** 2 + overhang @ overhang)
    )


class HybridLayout(PlantComponent):
    """Turbines and PV from the eleven parameters, which are clipped to their bounds first.

    What finds no room is counted in `turbine_shortfall` and `solar_shortfall`. The layout has jumps, and so
    no derivatives.

    Attributes:
        values, plan: The clipped parameters of the last run, and their layout.
    """

    def initialize(self) -> None:
        self.declare_data("planner", Planner)
        self.options.declare("bounds", {}, types=dict, desc="(lower, upper) in place of the paper's")

    def setup(self) -> None:
        bounds = {name: (given.lower, given.upper) for name, given in PARAMETERS.items()}
        self._bounds = np.array(list((bounds | self.options["bounds"]).values())).T
        for name, given in PARAMETERS.items():
            self.add_input(name, val=given.mean)
        for name in ("x", "y", "turbine_placed"):
            self.add_output(name, shape=self.options["planner"].n_turbines)
        for name in ("block_x", "block_y", "block_width", "block_height"):
            self.add_output(name, shape=N_BLOCKS)
        for name in ("solar_dc", "turbine_shortfall", "solar_shortfall", "layout_penalty"):
            self.add_output(name)

    def compute(self, inputs: Any, outputs: Any) -> None:
        planner, given = self.options["planner"], np.concatenate([inputs[name] for name in PARAMETERS])
        clipped = given.clip(*self._bounds)
        self.values = dict(zip(PARAMETERS, clipped.tolist(), strict=True))
        self.plan = plan = planner.plan(self.values)
        count, modules = plan.points.shape[1], plan.block.modules if plan.block else 0
        turbines = np.zeros((3, planner.n_turbines))
        turbines[:2, :count], turbines[2, :count] = plan.points, 1
        outputs["x"], outputs["y"], outputs["turbine_placed"] = turbines
        strips = plan.block.strips(N_BLOCKS) if plan.block else np.zeros(4)
        outputs["block_x"], outputs["block_y"], outputs["block_width"], outputs["block_height"] = strips
        outputs["solar_dc"] = modules * planner.module.power
        outputs["turbine_shortfall"] = planner.n_turbines - count
        outputs["solar_shortfall"] = (planner.modules - modules) * planner.module.power
        beyond = given - clipped
        beyond[list(PARAMETERS).index("row_angle")] *= np.pi / 180
        outputs["layout_penalty"] = plan.penalty + _BOUND_PENALTY * beyond @ beyond
