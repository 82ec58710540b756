"""A floating wind farm and a wave energy array, each from `x` and `y` to `cost_per_power`."""

from hybrid_mdao.common import om
from hybrid_mdao.disciplines.economics.offshore import CostPerPower, FloatingCost, FloatingFarm
from hybrid_mdao.disciplines.layout.cables import ArrayCables
from hybrid_mdao.disciplines.wave.cylinder import Cylinder
from hybrid_mdao.disciplines.wave.frequencies import frequency_grid
from hybrid_mdao.disciplines.wave.power import Sea, WavePower
from hybrid_mdao.disciplines.wind.farm_energy import FarmEnergy
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.floating_wind import FloatingCosts, Life
from hybrid_mdao.schema.wave_array import SeaState, Wave, WaveCosts


class FloatingWindGroup(PlantGroup):
    """Wakes, array cables and costs. `costs` and `finance` are the blocks of a floating wind case."""

    def initialize(self) -> None:
        super().initialize()
        self.declare_data("energy", FarmEnergy)
        self.options.declare("water_depth", types=(int, float), lower=0, desc="[m]")
        self.options.declare("shore_distance", types=(int, float), lower=0, desc="[m]")
        self.declare_block("costs", FloatingCosts)
        self.declare_block("finance", Life)

    @property
    def farm(self) -> FloatingFarm:
        options, energy = self.options, self.options["energy"].options
        sizes = energy["n_turbines"], rated_power(energy["turbine"])
        sea = options["water_depth"], options["shore_distance"]
        return FloatingFarm(*sizes, *sea, options["finance"].lifetime, 1 - energy["loss"])

    def setup(self) -> None:
        farm = self.farm
        # Scripts reach this part by the name `energy`.
        self.add("energy", self.fill_slot("wakes", lambda: self.options["energy"], ["aep", "wake_loss"]))
        self.add_slot("cables", lambda: ArrayCables(n_turbines=farm.n_turbines), ["cable_length"])
        self.add_slot(
            "costs", lambda: FloatingCost(farm=farm, prices=self.options["costs"]), ["cost", "power"]
        )
        self.add("merit", CostPerPower())


class WaveArrayGroup(PlantGroup):
    """Hydrodynamics, and a cost by the number of devices. `wave` and `costs` are the blocks of a case."""

    def initialize(self) -> None:
        super().initialize()
        self.options.declare("n_devices", types=int, lower=1)
        self.options.declare("water_depth", types=(int, float), lower=0, desc="[m]")
        self.declare_data(
            "sea_states",
            list,
            set_function=lambda _, states: [checked(SeaState, state, "sea_states") for state in states],
            desc="Each with the keys of site.sea_state",
        )
        self.declare_block("wave", Wave)
        self.declare_block("costs", WaveCosts)

    @property
    def body(self) -> Cylinder:
        wave = self.options["wave"]
        return Cylinder(wave.radius, wave.draft, self.options["water_depth"], wave.pto_damping)

    @property
    def sea(self) -> Sea:
        states = self.options["sea_states"]
        return Sea.of(states, *frequency_grid(self.options["wave"].frequencies, states))

    def setup(self) -> None:
        count = self.options["n_devices"]
        self.add_slot("waves", lambda: WavePower(n_devices=count, body=self.body, sea=self.sea), ["power"])
        self.add_slot("costs", lambda: om.IndepVarComp("cost", self.options["costs"].of(count)), ["cost"])
        self.add("merit", CostPerPower())
