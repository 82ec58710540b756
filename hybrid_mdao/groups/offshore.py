"""A floating wind farm and a wave energy array, each from `x` and `y` to `cost_per_power`."""

import openmdao.api as om

from hybrid_mdao.disciplines.economics.offshore import CostPerPower, FloatingCost, FloatingFarm
from hybrid_mdao.disciplines.layout.cables import ArrayCables
from hybrid_mdao.disciplines.wave.cylinder import Cylinder
from hybrid_mdao.disciplines.wave.power import Sea, WavePower
from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.inputs.schema.floating_wind import FloatingCosts
from hybrid_mdao.inputs.schema.wave_array import WaveCosts


class FloatingWindGroup(PlantGroup):
    """Wakes, array cables and costs."""

    def initialize(self) -> None:
        self.declare_data("energy", FarmEnergy)
        self.declare_data("farm", FloatingFarm)
        self.declare_data("costs", FloatingCosts, default=FloatingCosts())

    def setup(self) -> None:
        farm = self.options["farm"]
        self.add("energy", self.options["energy"])
        self.add("cables", ArrayCables(slots=farm.n_turbines))
        self.add("costs", FloatingCost(farm=farm, prices=self.options["costs"]))
        self.add("merit", CostPerPower())


class WaveArrayGroup(PlantGroup):
    """Hydrodynamics, and a cost that depends on the number of devices alone."""

    def initialize(self) -> None:
        self.options.declare("n_devices", types=int, lower=1)
        self.declare_data("body", Cylinder)
        self.declare_data("sea", Sea)
        self.declare_data("costs", WaveCosts, default=WaveCosts())

    def setup(self) -> None:
        self.add("waves", WavePower(**{name: self.options[name] for name in ("n_devices", "body", "sea")}))
        self.add("costs", om.IndepVarComp("cost", self.options["costs"].of(self.options["n_devices"])))
        self.add("merit", CostPerPower())
