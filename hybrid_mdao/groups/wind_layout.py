"""A layout, the energy of its turbines, and the boundary and spacing that it must keep."""

from typing import Any

import numpy as np

from hybrid_mdao.common import om
from hybrid_mdao.common.tags import INTEGER_TAG
from hybrid_mdao.disciplines.layout.constraints import BoundaryConstraint, SpacingConstraint
from hybrid_mdao.disciplines.layout.parameterizations import MOST_PATTERNS, DirectLayout, GridLayout
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy
from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.groups.base import PlantGroup

# With a driver's usual tolerance of 1e-6, a feasible layout is right to a tenth of a millimetre.
CONSTRAINT_SCALE = 100.0
# The objective's unit, as a share of one turbine's energy. It makes a method's first step a sensible one.
_DIRECT_SCALE, _GRID_SCALE = 0.03, 0.3


class WindLayoutGroup(PlantGroup):
    """From `x` and `y` to `aep`, with the constraints `boundary_distance` and `spacing`.

    With a `layout`, its variables are the design variables and `aep` is the objective. Without one, x and y
    are inputs, and design variables and objective are the user's to add.
    """

    def initialize(self) -> None:
        super().initialize()
        self.declare_data("layout", (DirectLayout, GridLayout), default=None, allow_none=True)
        self.declare_data("energy", FarmEnergy)
        self.declare_data("region", Region)
        self.options.declare("objective", "aep", values=("aep", "layout_value"), desc="With a layout")
        self.options.declare(
            "energy_value", None, desc="Of one MWh a year; adds layout_value, and the input cable_cost"
        )
        self.options.declare("min_spacing", types=(int, float), desc="[m]")
        self.options.declare(
            "patterns",
            False,
            types=bool,
            desc="Make grid_pattern a design variable, so that starts can differ in rows",
        )

    def setup(self) -> None:
        layout, energy, region = (self.options[name] for name in ("layout", "energy", "region"))
        diameter = energy.options["turbine"].rotor_diameter
        if isinstance(layout, GridLayout):
            self._add_grid_variables(layout, diameter)
        elif layout:
            add_position_variables(self, region, diameter)
        if layout:
            self.add("layout", layout)
            objective, share = (
                self.options["objective"],
                _GRID_SCALE if isinstance(layout, GridLayout) else _DIRECT_SCALE,
            )
            worth = 1.0 if objective == "aep" else self.options["energy_value"]
            self.add_objective(objective, ref=-(energy.energy_alone() or 1.0) * share * worth)
        # Scripts reach this part by the name `energy`.
        self.add("energy", self.fill_slot("wakes", lambda: energy, ["aep", "wake_loss"]))
        if value := self.options["energy_value"]:
            formula = f"layout_value = {float(value):f} * aep - cable_cost"
            self.add("value", om.ExecComp(formula, aep={"units": GLOSSARY["aep"].openmdao_unit}))
        add_layout_constraints(self, energy.options["n_turbines"], region, self.options["min_spacing"])

    @property
    def region(self) -> Region:
        return self.options["region"]

    @property
    def min_spacing(self) -> float:
        return self.options["min_spacing"]

    @property
    def farm_energy(self) -> FarmEnergy | None:
        """None if the slot `wakes` has the user's own part."""
        return None if "wakes" in self.options["replace"] else self.options["energy"]

    def _add_grid_variables(self, layout: GridLayout, diameter: float) -> None:
        source, region, spacing = om.IndepVarComp(), self.options["region"], self.options["min_spacing"]
        for name, value in layout.start().items():
            tags = [INTEGER_TAG] if name == "grid_pattern" else []
            source.add_output(name, float(value), units=GLOSSARY[name].openmdao_unit, tags=tags)
        self.add("variables", source)
        extent = float(np.hypot(*np.ptp(region.bounds, axis=1)))
        lower_upper_ref = {
            "grid_dx": (spacing / 4, 2 * extent, diameter / 10),
            "grid_dy": (spacing / 4, 8 * extent, diameter / 5),
            "grid_shift": (-4 * extent, 4 * extent, diameter / 5),
            "grid_angle": (-360.0, 720.0, 1.0),
            "boundary_offset": (-region.shape.length, 2 * region.shape.length, diameter / 2),
            "grid_pattern": (0, MOST_PATTERNS, 1.0),
        }
        for name in (*layout.variables, *["grid_pattern"] * self.options["patterns"]):
            lower, upper, ref = lower_upper_ref[name]
            self.add_design_var(name, lower=lower, upper=upper, ref=ref)


def add_position_variables(group: Any, region: Region, step: float) -> None:
    """Make the group's promoted x and y design variables, in units of a typical `step` [m]."""
    for name, (lower, upper), middle in zip("xy", region.bounds, region.center[:, 0], strict=True):
        group.add_design_var(name, lower=lower - step, upper=upper + step, ref0=middle, ref=middle + step)


def add_layout_constraints(group: Any, count: int, region: Region, min_spacing: float) -> None:
    """Keep the `count` devices at the group's promoted x and y on the site and apart."""
    group.add_subsystem("boundary", BoundaryConstraint(n_devices=count, region=region), promotes=["*"])
    group.add_constraint("boundary_distance", lower=0.0, ref=CONSTRAINT_SCALE)
    if count > 1:
        group.add_subsystem("neighbours", SpacingConstraint(n_devices=count), promotes=["*"])
        group.add_constraint("spacing", lower=min_spacing, ref=CONSTRAINT_SCALE)
