"""Where a co-design may put its turbines, its PV and its cables."""

from dataclasses import replace

import numpy as np
import shapely

from hybrid_mdao.common import om
from hybrid_mdao.common.notes import assume, warn_infeasible
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.disciplines.layout.block import CORNERS
from hybrid_mdao.disciplines.layout.constraints import FEASIBLE_WITHIN
from hybrid_mdao.disciplines.layout.fields import FIELD_INPUTS, FieldPlanner
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.groups.cables import load_cable_planner, load_substations, within_reach
from hybrid_mdao.groups.dwellings import Neighbourhood
from hybrid_mdao.groups.site_inputs import FarmSite
from hybrid_mdao.results.layout_files import position_table
from hybrid_mdao.schema.codesign import CodesignCase
from hybrid_mdao.studies.base import Outcome, scalar, scalars
from hybrid_mdao.studies.cable_outcome import cable_outcome
from hybrid_mdao.studies.dwelling_outcome import dwelling_outcome
from hybrid_mdao.studies.layout_tables import area_table, cable_table, checked_layout, layout_outcome

_ONE_SQUARE_METRE = 1e-6  # [km2]


class SiteAreas:
    """The areas that the site's rules leave, and the check of a layout against those rules.

    Attributes:
        wind, solar: Where a search may put turbines, and PV.
        setback: From a turbine to the PV [m]; None if there is no PV.
        fields: None unless the PV fills the free land.
        cables: None unless they are routed.
    """

    def __init__(
        self,
        case: CodesignCase,
        site_area: BuildableArea,
        farm: FarmSite,
        dwellings: Neighbourhood | None,
        min_spacing: float,
        fewest_turbines: int,
        has_solar: bool,
    ) -> None:
        self.site_area, self.dwellings, self.min_spacing = site_area, dwellings, min_spacing
        self._edge_setback = case.wind.edge_setback
        self.cables = load_cable_planner(case, site_area, dwellings, case.costs.array_cable_cost)
        substations = self.cables.substations if self.cables else load_substations(case.site, None, site_area)
        self.substation = substations[:, 0]
        self.wind = farm.clear_of_neighbours(site_area.open_to("wind", self._edge_setback), min_spacing)
        self.wind, self.solar = within_reach(self.wind, self.cables, "turbines"), site_area
        if dwellings:
            self.wind = dwellings.clear_of_setback(self.wind, fewest_turbines, min_spacing)
        self.setback = (case.solar.setback or min_spacing) if has_solar else None
        if has_solar:
            self.solar = within_reach(site_area.open_to("solar"), self.cables, "PV")
            self.solar = dwellings.clear_for_solar(self.solar) if dwellings else self.solar
        fills = self.setback and case.solar.layout == "fields"
        self.fields = FieldPlanner(Region(self.solar), self.setback or 0.0) if fills else None
        _note_cables(case, site_area)

    @property
    def block_setback(self) -> float | None:
        """None unless the turbines must keep clear of a block."""
        return None if self.fields else self.setback

    def outcome(self, problem: om.Problem, points: np.ndarray) -> Outcome:
        """`points` has the turbines that are in use, shape (2, count)."""
        metrics = checked_layout(self.site_area, points, self.min_spacing, self._edge_setback)
        tree = {
            "cables": cable_table(np.c_[self.substation, points]),
            "substation": position_table(self.site_area, *self.substation[:, None]),
        }
        outcome = Outcome({}, metrics | {"min_setback": None}, tree) | cable_outcome(problem, self.site_area)
        if scalar(problem, "solar_ac") > 0:
            outcome |= self._fields_outcome(problem, points) if self.fields else self._block_outcome(problem)
        return (
            outcome
            | layout_outcome(self.site_area, points)
            | dwelling_outcome(problem, self.dwellings, points)
        )

    def _block_outcome(self, problem: om.Problem) -> Outcome:
        centre, sides = (
            np.array([problem.get_val(f"block_{key}") for key in keys])
            for keys in ("xy", ("width", "height"))
        )
        corners = centre + CORNERS * sides
        outcome = Outcome({}, {}, {"solar_block": position_table(self.site_area, *corners)})
        if self.setback is None:  # A script has given PV to a case that has none, and so no rules for it.
            return outcome
        outcome.metrics["min_setback"] = closest = problem.get_val("setback_distance").min()
        if closest < self.setback - FEASIBLE_WITHIN:
            warn_infeasible(f"a turbine is only {closest:,.6g} m from the panels.")
        # The search's area has margins that a given block need not keep.
        allowed = self.site_area.as_stated("solar")
        allowed = self.dwellings.clear_for_solar(allowed) if self.dwellings else allowed
        is_allowed = allowed.polygons.buffer(FEASIBLE_WITHIN).covers(shapely.Polygon(corners.T))
        if (room := problem.get_val("block_room").min()) < -FEASIBLE_WITHIN and not is_allowed:
            warn_infeasible(f"the PV block reaches {-room:,.6g} m off the buildable area.")
        return outcome

    def _fields_outcome(self, problem: om.Problem, points: np.ndarray) -> Outcome:
        assert self.fields
        if (room := scalar(problem, "solar_room")) < -_ONE_SQUARE_METRE:
            warn_infeasible(
                f"the PV needs {-room:,.3g} km2 more land than turbines and exclusions leave free."
            )
        fields = self.fields.fields(points, scalars(problem, FIELD_INPUTS))
        if fields.is_empty:
            return Outcome({}, {"solar_fields": 0})
        closest = shapely.distance(fields, shapely.multipoints(points.T))
        table = area_table(replace(self.site_area, polygons=fields))
        return Outcome(
            {}, {"min_setback": closest, "solar_fields": len(fields.geoms)}, {"solar_block": table}
        )


def _note_cables(case: CodesignCase, site_area: BuildableArea) -> None:
    if case.cables is None and any("cables" in zone.applies_to for zone in site_area.zones):
        assume(
            "With no `cables` block, the cables are the minimum spanning tree, which may cross exclusions."
        )
    has_whole_plant_price = case.costs.defaults == "atb_2025" and (
        case.costs.wind_turbine_cost == case.costs.default_prices()["wind_turbine_cost"]
    )
    if case.cables and case.cables.types and has_whole_plant_price:
        assume("The wind CAPEX of atb_2025 includes typical cables, and cables.types is paid on top of it.")
    if case.cables and not case.cables.types:
        assume("With no cables.types, the cables have no electrical loss.")
