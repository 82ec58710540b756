"""A layout, the energy of its turbines, and the boundary and spacing that it must keep."""

from typing import Any

from openmdao.core.system import System

from hybrid_mdao.disciplines.layout.constraints import BoundaryConstraint, SpacingConstraint
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy
from hybrid_mdao.groups.base import PlantGroup

# With a driver's usual tolerance of 1e-6, a feasible layout is right to a tenth of a millimetre.
_CONSTRAINT_SCALE = 100.0


class WindLayoutGroup(PlantGroup):
    """From `x` and `y` to `aep`, with the constraints `boundary_distance` and `spacing` added.

    `layout` is a component that gives x and y; without one they are inputs.
    """

    def initialize(self) -> None:
        self.declare_data("layout", System, default=None, allow_none=True)
        self.declare_data("energy", FarmEnergy)
        self.declare_data("region", Region)
        self.options.declare("min_spacing", types=(int, float), desc="[m]")

    def setup(self) -> None:
        options = self.options
        if options["layout"]:
            self.add("layout", options["layout"])
        self.add("energy", options["energy"])
        add_layout_constraints(
            self, options["energy"].options["n_turbines"], options["region"], options["min_spacing"]
        )


def add_layout_constraints(group: Any, count: int, region: Region, min_spacing: float) -> None:
    """Keep the `count` devices at the group's promoted x and y on the ground and apart."""
    group.add_subsystem("boundary", BoundaryConstraint(count=count, region=region), promotes=["*"])
    group.add_constraint("boundary_distance", lower=0.0, ref=_CONSTRAINT_SCALE)
    if count > 1:
        group.add_subsystem("neighbours", SpacingConstraint(count=count), promotes=["*"])
        group.add_constraint("spacing", lower=min_spacing, ref=_CONSTRAINT_SCALE)
