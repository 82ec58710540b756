"""What the components share that run the wake engine on one layout."""

from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.wind.generic_turbine import TURBULENCE_INTENSITY
from hybrid_mdao.disciplines.wind.siting import PLAIN, Siting
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel


class FarmComponent(PlantComponent):
    coarse = False
    """A driver sets this while it searches, to solve the wakes in fewer bins."""

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1)
        self.declare_data("turbine", Turbine)
        self.declare_data("siting", Siting, default=PLAIN, desc="Other turbine types, neighbours and terrain")
        self.declare_data("wake", WakeModel)
        self.options.declare("turbulence_intensity", TURBULENCE_INTENSITY, lower=0)
        self.options.declare("shear_exponent", 0.0, desc="Across the rotor")
        self.options.declare("loss", 0.0, lower=0, upper=1, desc="Share lost to everything but wakes")
