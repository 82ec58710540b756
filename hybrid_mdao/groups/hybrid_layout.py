"""Wind and PV laid out on one site, and the energy that they deliver."""

from hybrid_mdao.disciplines.delivery import Delivery
from hybrid_mdao.disciplines.layout.hybrid import N_BLOCKS, HybridLayout
from hybrid_mdao.disciplines.solar.flicker import Flicker
from hybrid_mdao.disciplines.solar.flicker_map import FlickerMap
from hybrid_mdao.disciplines.solar.pvwatts import PVWattsYield
from hybrid_mdao.disciplines.wind.farm_series import FarmSeries
from hybrid_mdao.groups.base import PlantGroup


class HybridLayoutGroup(PlantGroup):
    """From the eleven parameters to `aep` and `grid_utilization`, with both capacities as constraints."""

    def initialize(self) -> None:
        self.declare_data("layout", HybridLayout)
        self.declare_data("wind", FarmSeries)
        self.declare_data("solar", PVWattsYield)
        self.declare_data("flicker_map", FlickerMap)
        self.options.declare("grid_limit", types=(int, float), desc="[MW]")

    def setup(self) -> None:
        options = self.options
        planner, wind = options["layout"].options["planner"], options["wind"].options
        for name in ("layout", "wind", "solar"):
            self.add(name, options[name])
        self.add(
            "flicker", Flicker(map=options["flicker_map"], n_turbines=planner.n_turbines, n_blocks=N_BLOCKS)
        )
        self.add("delivery", Delivery(size=len(wind["wind"].speed), step=wind["step"]))
        self.set_defaults({"grid_limit": options["grid_limit"]})
        self.add_constraint("turbine_shortfall", upper=0.0, ref=planner.n_turbines)
        self.add_constraint("solar_shortfall", upper=0.0, ref=planner.solar_dc or 1.0)
