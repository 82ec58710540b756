"""Replace the wind cost model and the PV model, add a constraint, optimize, and write a report."""

import argparse
from typing import Any

import numpy as np
import openmdao.api as om

import hybrid_mdao as hm


class WindCosts(om.ExplicitComponent):
    """A quote per MW that falls by 5 % for each doubling of the order. Money has no OpenMDAO unit."""

    def setup(self) -> None:
        self.add_input("wind_capacity", units="MW")
        self.add_output("wind_capex")
        self.add_output("wind_opex")
        self.declare_partials("*", "*", method="cs")

    def compute(self, inputs: Any, outputs: Any) -> None:
        megawatts = inputs["wind_capacity"]
        outputs["wind_capex"] = 1.0e6 * megawatts * (1 + megawatts / 100) ** np.log2(0.95)
        outputs["wind_opex"] = 20_000 * megawatts


class LevelPanels(om.ExplicitComponent):
    """AC power per MW of modules, from the horizontal irradiance and a performance ratio."""

    def initialize(self) -> None:
        self.options.declare("weather", recordable=False)

    def setup(self) -> None:
        self.sunlight = self.options["weather"].ghi / 1000
        self.add_input("performance_ratio", 0.82)
        self.add_output("solar_yield", shape=self.sunlight.shape)
        self.declare_partials("solar_yield", "performance_ratio", val=self.sunlight[:, None])

    def compute(self, inputs: Any, outputs: Any) -> None:
        outputs["solar_yield"] = inputs["performance_ratio"] * self.sunlight


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="a few iterations")
args = parser.parse_args()
hm.configure_jax()

search = {
    "objective": "npv",
    "variables": {"n_turbines": [0, 120], "solar_ac": [0, 300], "battery_power": [0, 150]},
}
case = hm.load_case("sizing", {"optimize": search})
weather = hm.parts.load_weather(case.site)
prob = hm.build_problem(
    case, replace={"wind_costs": WindCosts, "solar_array": lambda: LevelPanels(weather=weather)}
)
prob.model.add_constraint("capex", upper=350e6, ref=1e8)
prob.driver = hm.GradientSizingDriver(max_evaluations=8 if args.quick else None)
prob.setup()
prob.run_driver()

result = hm.save_result(prob, "replace-models-results", overwrite=True)
print({name: round(result.design[name], 1) for name in search["variables"]})
print(
    f"NPV {result.metrics['npv'] / 1e6:.1f} million for a CAPEX of {result.metrics['capex'] / 1e6:.1f} "
    "million"
)
print(f"Report: {result.folder / 'report.html'}")
