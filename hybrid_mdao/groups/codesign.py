"""A wind, PV and battery plant whose turbines and panels stand on real ground."""

from math import ceil
from typing import Any

import numpy as np
from openmdao.core.system import System

from hybrid_mdao.disciplines.layout.block import BlockSides
from hybrid_mdao.disciplines.layout.block_constraints import BlockConstraint, SetbackConstraint
from hybrid_mdao.disciplines.layout.cables import ArrayCables
from hybrid_mdao.disciplines.layout.counted import CountedBoundary, CountedSpacing
from hybrid_mdao.disciplines.layout.outline import PlantOutline
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.solar.block_shade import BlockFlicker, RowShade, ShadedYield
from hybrid_mdao.disciplines.solar.output import SolarOutput
from hybrid_mdao.disciplines.solar.sandia import SandiaYield
from hybrid_mdao.disciplines.wind.farm_table import FarmTable
from hybrid_mdao.disciplines.wind.generic_turbine import GenericTurbine
from hybrid_mdao.disciplines.wind.hub_wind import HubWind
from hybrid_mdao.disciplines.wind.output import WindOutput
from hybrid_mdao.disciplines.wind.wakes.catalog import turbulence_for, wake_model
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.errors import InputError
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.groups.sizing import SizingGroup
from hybrid_mdao.groups.wind_layout import CONSTRAINT_SCALE
from hybrid_mdao.inputs.schema.codesign import CodesignDesign, CodesignSolar, CodesignWind, LaidOutCosts

# The hub may move, and the direction must not jump with it.
DIRECTION_HEIGHT = 100.0


class CodesignGroup(SizingGroup):
    """The sizing model with real wakes, shade, cables and land in place of the surrogate.

    The blocks are those of a co-design case. The first `n_turbines` of `x` and `y` are in use.
    """

    def initialize(self) -> None:
        super().initialize()
        self.declare_block("wind", CodesignWind)
        self.declare_block("solar", CodesignSolar)
        self.declare_block("costs", LaidOutCosts)
        self.declare_block("design", CodesignDesign)
        self.options.undeclare("wake_table")
        self.declare_data("wake", WakeModel, default=None, desc="By default as `wind` says")
        self.declare_data("region", Region)
        self.declare_data("points", np.ndarray, desc="Start positions [m], shape (2, most turbines)")
        self.declare_data("substation", np.ndarray, desc="East and north [m]")
        self.options.declare("direction_step", 3.0, types=(int, float), desc="[deg]")

    def setup(self) -> None:
        super().setup()
        if (
            self.options["design"].block_x is None
            or self.options["design"].x
            or self.options["design"].layout
        ):
            raise InputError(
                "CodesignGroup needs design.block_x and block_y, and takes its turbines as `points`."
            )
        x, y = self.options["points"]
        self.set_defaults({"x": x, "y": y, "solar_land_use": self.options["costs"].solar_land_use})

    @property
    def _slots(self) -> int:
        return self.options["points"].shape[1]

    def _wind(self) -> PlantGroup:
        weather, wind, group = self.options["weather"], self.options["wind"], PlantGroup()
        wake = self.options["wake"] or wake_model(wind.wake)
        n_directions = ceil(360 / self.options["direction_step"])
        group.add("turbine", GenericTurbine())
        group.add("hub_wind", HubWind(weather=weather, wind=wind))
        table = {
            "wake": wake,
            "turbulence_intensity": turbulence_for(wind, wake),
            "n_directions": n_directions,
        }
        group.add("wakes", FarmTable(n_turbines=self._slots, **table))
        by_direction = {"directions": weather.direction_near(DIRECTION_HEIGHT), "n_directions": n_directions}
        lifetime = self.options["finance"].lifetime
        group.add("output", WindOutput(axis=weather.axis, settings=wind, lifetime=lifetime, **by_direction))
        return group

    def _solar(self) -> PlantGroup:
        weather, solar, group = self.options["weather"], self.options["solar"], PlantGroup()
        lone_row = SandiaYield(weather=weather, solar=solar.lone_row())
        group.add_subsystem("array", lone_row, promotes=["tilt", "azimuth", ("solar_yield", "open_yield")])
        group.add("block", BlockSides())
        group.add("rows", RowShade(weather=weather, solar=solar))
        group.add("flicker", BlockFlicker(weather=weather, solar=solar, n_turbines=self._slots))
        group.add("shade", ShadedYield(n_steps=weather.axis.size))
        lifetime = self.options["finance"].lifetime
        group.add("output", SolarOutput(axis=weather.axis, ageing=solar.ageing, lifetime=lifetime))
        return group

    def _site(self) -> System:
        group = PlantGroup()
        group.add("cables", ArrayCables(n_turbines=self._slots, substation=self.options["substation"]))
        group.add("outline", PlantOutline(n_turbines=self._slots, region=self.options["region"]))
        return group


def add_codesign_constraints(
    group: Any, slots: int, region: Region, min_spacing: float, setback: float | None
) -> None:
    """Keep turbines and block on the ground and apart. With no setback there is no block."""
    parts: dict[str, tuple[Any, float]] = {"boundary": (CountedBoundary(n_devices=slots, region=region), 0.0)}
    if slots > 1:
        parts["neighbours"] = CountedSpacing(n_devices=slots), min_spacing
    if setback is not None:
        parts |= {
            "setback": (SetbackConstraint(n_turbines=slots), setback),
            "room": (BlockConstraint(region=region), 0.0),
        }
    for name, (part, least) in parts.items():
        group.add_subsystem(name, part, promotes=["*"])
        group.add_constraint(part.output, lower=least, ref=CONSTRAINT_SCALE)
