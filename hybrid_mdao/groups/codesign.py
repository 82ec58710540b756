"""A plant whose turbines and panels stand on a real site."""

from collections.abc import Callable
from functools import cache, partial
from math import ceil
from typing import Any

import numpy as np
from openmdao.core.system import System

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.disciplines.economics.costs import WindCosts
from hybrid_mdao.disciplines.layout.block import BlockSides
from hybrid_mdao.disciplines.layout.block_constraints import BlockConstraint, SetbackConstraint
from hybrid_mdao.disciplines.layout.cables import ArrayCables
from hybrid_mdao.disciplines.layout.constraints import BoundaryConstraint, SpacingConstraint
from hybrid_mdao.disciplines.layout.field_cells import N_CELLS, SolarFields
from hybrid_mdao.disciplines.layout.fields import FieldPlanner, SolarRoom
from hybrid_mdao.disciplines.layout.outline import PlantOutline
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.routing.components import RoutedCables
from hybrid_mdao.disciplines.layout.routing.losses import CableLosses
from hybrid_mdao.disciplines.layout.routing.planner import CablePlanner
from hybrid_mdao.disciplines.solar.flicker import BlockFlicker, map_for_usual_rows
from hybrid_mdao.disciplines.wind.catalogue import TurbineCatalogue
from hybrid_mdao.disciplines.wind.farm import turbine_spacing
from hybrid_mdao.disciplines.wind.farm_energy import Climate
from hybrid_mdao.disciplines.wind.farm_table import FarmTable
from hybrid_mdao.disciplines.wind.generic_turbine import CUT_IN, CUT_OUT, SPEEDS, rotor_diameter
from hybrid_mdao.disciplines.wind.siting import PLAIN, Siting
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power
from hybrid_mdao.disciplines.wind.wakes.catalog import turbulence_for, wake_model
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.groups.sizing import SizingGroup, usual_hub_height
from hybrid_mdao.groups.wind_inputs import TOP_SPEED_ON_TERRAIN
from hybrid_mdao.groups.wind_layout import CONSTRAINT_SCALE
from hybrid_mdao.schema.codesign import CodesignDesign, CodesignWind, LaidOutCosts
from hybrid_mdao.schema.solar import CodesignSolar

_STEP = 0.5
_CABLED_SERIES = {f"{name}_output": (f"{name}_power", f"lifetime_{name}_power") for name in ("wind", "solar")}
# With a driver's usual tolerance, the PV's land [km2] is right to a square metre.
_LAND_SCALE = 1.0


def largest_rotor(catalogue: TurbineCatalogue) -> float:
    """[m]."""
    return max(turbine.rotor_diameter for turbine in catalogue.turbines.values())


class CodesignGroup(SizingGroup):
    """The sizing model with real wakes, shade, cables and land in place of the surrogate.

    The blocks are those of a co-design case. The first `n_turbines` of `x` and `y` are in use.
    """

    searches_with_fewer_plans = True

    def initialize(self) -> None:
        super().initialize()
        self.declare_block("wind", CodesignWind)
        self.declare_block("solar", CodesignSolar)
        self.declare_block("costs", LaidOutCosts)
        self.declare_block("design", CodesignDesign)
        self.options.undeclare("wake_table")
        self.declare_data("wake", WakeModel, default=None, desc="By default as `wind` says")
        self.declare_data("siting", Siting, default=PLAIN, desc="Other turbine types, neighbours and terrain")
        self.declare_data(
            "type_prices", list, default=None, desc="For a mixed fleet: per MW, or None, by type"
        )
        self.declare_data("region", Region)
        self.declare_data("points", np.ndarray, desc="Start positions [m], shape (2, most turbines)")
        self.declare_data("substation", np.ndarray, desc="East and north [m]")
        self.declare_data("cables", CablePlanner, default=None, desc="By default the minimum spanning tree")
        self.declare_data("fields", FieldPlanner, default=None, desc="By default the PV is one rectangle")
        self.options.declare("direction_step", 3.0, types=(int, float), desc="[deg]")

    def setup(self) -> None:
        design = self.options["design"]
        if design.block_x is None or design.x or design.layout:
            raise InputError(
                "CodesignGroup needs design.block_x and block_y, and takes its turbines as `points`."
            )
        self.has_cable_types = bool(self.options["cables"] and self.options["cables"].types)
        super().setup()
        self.set_defaults(dict(zip("xy", self.options["points"], strict=True)))

    def add(self, name: str, system: System) -> None:
        """With cable types, the generators' power passes through the cables' losses."""
        if self.has_cable_types and name in _CABLED_SERIES:
            renamed = [(series, f"{series}_generated") for series in _CABLED_SERIES[name]]
            self.add_subsystem(name, system, promotes=[*renamed, "*"])
        else:
            super().add(name, system)

    @property
    def _n_slots(self) -> int:
        return self.options["points"].shape[1]

    @property
    def _mixed_fleet(self) -> list[Turbine]:
        """The type of each turbine; empty if all have the same."""
        siting = self.options["siting"]
        if siting.own_types is None or self.catalogue is None:
            return []
        return siting.own_turbines(self.catalogue.turbines[self.catalogue.chosen], self._n_slots)

    def modelled_costs(self, name: str) -> System:
        if not (name == "wind" and self._mixed_fleet):
            return super().modelled_costs(name)
        numbers = self.options["siting"].own_numbers(self._n_slots)
        capacities = np.bincount(numbers, [rated_power(turbine) for turbine in self._mixed_fleet])
        return WindCosts(
            costs=self.options["costs"],
            turbine_prices=self.options["type_prices"] or [None] * len(capacities),
            capacity_shares=capacities / capacities.sum(),
        )

    def curve_speeds(self) -> np.ndarray:
        terrain = self.options["siting"].terrain
        # Where the terrain slows the wind, turbines run on beyond their cut-out at the reference point.
        top = TOP_SPEED_ON_TERRAIN if terrain else 0.0
        if self.catalogue:
            fleet, shear = self._mixed_fleet, self.options["siting"].shear_exponent or 0.0
            others = [(turbine, (turbine.hub_height / fleet[0].hub_height) ** shear) for turbine in fleet]
            return self.catalogue.speeds(top, others)
        return np.union1d(SPEEDS, np.arange(CUT_OUT + _STEP, top + _STEP, _STEP))

    def add_wakes(self) -> dict[str, object]:
        wind, n_directions = self.options["wind"], ceil(360 / self.options["direction_step"])
        wake, siting = self.options["wake"] or wake_model(wind.wake), self.options["siting"]
        is_generic_on_flat_ground = not (self.catalogue or siting.terrain)
        table = FarmTable(
            n_turbines=self._n_slots,
            wake=wake,
            turbulence_intensity=turbulence_for(wind, wake),
            shear_exponent=wind.shear_exponent or 0.0,
            n_directions=n_directions,
            siting=siting,
            speeds=self.speeds,
            running=(CUT_IN, CUT_OUT) if is_generic_on_flat_ground else (self.speeds[1], self.speeds[-1]),
        )
        self.add_slot("wakes", lambda: table, ["farm_curve", "wind_capacity", "turbine_placed"])
        return {
            "directions": self.options["weather"].direction_near(usual_hub_height(self.catalogue)),
            "n_directions": n_directions,
            "gross_curve": table.gives_gross_curve and "wakes" not in self.options["replace"],
        }

    def add_solar(self, flicker: bool = True) -> None:
        weather, solar = self.options["weather"], self.options["solar"]
        shade = partial(BlockFlicker, weather=weather, solar=solar, n_turbines=self._n_slots)
        if self._mixed_fleet:
            map_of = cache(partial(map_for_usual_rows, weather, solar))
            shade = partial(
                shade, maps=[map_of(each.rotor_diameter, each.hub_height) for each in self._mixed_fleet]
            )
        if fields := self.options["fields"]:
            self.add("fields", SolarFields(n_turbines=self._n_slots, fields=fields))
            shade = partial(shade, n_blocks=N_CELLS, prefix="cell")
        else:
            self.add("block", BlockSides())
        self.add_slot("flicker", shade, ["flicker_loss"])
        super().add_solar(flicker)

    def add_site(self) -> None:
        design, region = self.options["design"], self.options["region"]
        diameter = (
            largest_rotor(self.catalogue)
            if self.catalogue
            else float(rotor_diameter(design.rated_power, design.specific_power))
        )
        spacing = turbine_spacing(
            self.options["wind"].min_spacing, self.options["siting"].largest_rotor(diameter)
        )
        self._add_cables()
        outline = {
            "region": region,
            "margin": spacing / 2,
            "prefix": "field" if self.options["fields"] else "block",
        }
        self.add_slot("land_use", partial(PlantOutline, n_turbines=self._n_slots, **outline), ["land"])

    def _add_cables(self) -> None:
        planner, fields = self.options["cables"], self.options["fields"]
        if planner is None:
            cables = partial(ArrayCables, substation=self.options["substation"])
        else:
            rating = max(map(rated_power, self._mixed_fleet), default=None)
            cables = partial(RoutedCables, planner=planner, rated_power=rating, solar=True, fields=fields)
        by_types = ["cable_cost", "wind_cable_factor", "solar_cable_factor"] if self.has_cable_types else []
        self.add_slot("cables", partial(cables, n_turbines=self._n_slots), ["cable_length", *by_types])
        if self.has_cable_types:
            axis, lifetime = self.options["weather"].axis, self.options["finance"].lifetime
            self.add("cable_losses", CableLosses(axis=axis, lifetime=lifetime))


class LayoutRules(PlantGroup):
    """Keeps turbines and PV block on the site and apart, and tells the co-design drivers how to lay them out.

    Args:
        region, solar_region: The areas that the turbines and the PV block may use.
        setback: From the turbines to the block; None if there is no block.
        fields: In place of a block.
        energy_model: Gives a cheap model of the farm's energy, for the turbine at which a Problem stands.
    """

    def __init__(
        self,
        region: Region,
        solar_region: Region,
        n_slots: int,
        min_spacing: float,
        setback: float | None,
        energy_model: Callable[[om.Problem], tuple[WakeModel, Climate]],
        fields: FieldPlanner | None = None,
    ) -> None:
        super().__init__()
        self.region, self.n_slots, self.min_spacing, self.setback = region, n_slots, min_spacing, setback
        self.solar_region, self.energy_model = solar_region, energy_model
        rules: dict[str, tuple[Any, float]] = {
            "boundary": (BoundaryConstraint(n_devices=n_slots, region=region, counted=True), 0.0)
        }
        if n_slots > 1:
            rules["neighbours"] = SpacingConstraint(n_devices=n_slots, counted=True), min_spacing
        if setback is not None:
            rules |= {
                "block_setback": (SetbackConstraint(n_turbines=n_slots), setback),
                "room": (BlockConstraint(region=solar_region), 0.0),
            }
        self.constraint_names = [part.output for part, _ in rules.values()]
        for name, (part, least) in rules.items():
            self.add(name, part)
            self.add_constraint(part.output, lower=least, ref=CONSTRAINT_SCALE)
        if fields:
            # Unlike the others, this rule also holds while the first sizes are chosen.
            self.add("room", SolarRoom(n_turbines=n_slots, fields=fields))
            self.add_constraint("solar_room", lower=0.0, ref=_LAND_SCALE)
