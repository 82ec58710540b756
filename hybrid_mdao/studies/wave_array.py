"""The wave array study: where heaving cylinders help each other most."""

from typing import Any

import openmdao.api as om

from hybrid_mdao.disciplines.wave.cylinder import Cylinder
from hybrid_mdao.disciplines.wave.power import Sea, power_alone
from hybrid_mdao.groups.offshore import WaveArrayGroup
from hybrid_mdao.inputs.limits import require_at_most
from hybrid_mdao.inputs.schema.wave_array import MOST_DEVICES, WaveArrayCase
from hybrid_mdao.inputs.sea_states import frequency_grid, load_sea_states
from hybrid_mdao.notes import assume
from hybrid_mdao.studies.base import Outcome
from hybrid_mdao.studies.device_array import DeviceArrayStudy


class WaveArrayStudy(DeviceArrayStudy):
    default_driver = "genetic"
    count_key = "n_devices"
    recorded = ("cost_per_power", "power", "cost", "interaction_factor")

    def __init__(self, case: WaveArrayCase) -> None:
        super().__init__(case)
        require_at_most(self.count, MOST_DEVICES, "devices", "design", "Split the array.")
        wave, states = case.wave, load_sea_states(case.site)
        self.min_spacing = wave.min_spacing or 6 * wave.radius
        self.body = Cylinder(wave.radius, wave.draft, case.site.water_depth, wave.pto_damping)
        self.sea = Sea.of(states, *frequency_grid(wave.frequencies, states))
        assume(
            "Waves are linear and long-crested, and the devices only heave, with no viscous loss or end stop."
        )

    def plant(self) -> tuple[om.Group, dict[str, float]]:
        power = self.count * power_alone(self.body, self.sea)
        group = WaveArrayGroup(n_devices=self.count, body=self.body, sea=self.sea, costs=self.case.costs)
        return group, {"power": power, "cost_per_power": self.case.costs.of(self.count) / power}

    def outcome(self, problem: om.Problem) -> Outcome:
        outcome = super().outcome(problem)
        outcome.tables["layout"]["device_power"] = problem.get_val("device_power")
        return outcome

    def describe(self) -> dict[str, Any]:
        sea = {"frequencies": len(self.sea.frequencies), "directions [deg]": self.sea.directions}
        return super().describe() | {
            "sea": sea | {"significant height [m]": 4 * self.sea.variance.sum() ** 0.5}
        }
