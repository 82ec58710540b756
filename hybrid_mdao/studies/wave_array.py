"""The wave array study: where heaving cylinders help each other most."""

from typing import Any

from hybrid_mdao.common import om
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.limits import require_at_most
from hybrid_mdao.disciplines.wave.power import power_alone
from hybrid_mdao.groups.base import Replacements
from hybrid_mdao.groups.offshore import WaveArrayGroup
from hybrid_mdao.readers.sea_states import load_sea_states
from hybrid_mdao.schema.wave_array import MOST_DEVICES, WaveArrayCase
from hybrid_mdao.studies.base import Outcome
from hybrid_mdao.studies.device_array import DeviceArrayStudy


class WaveArrayStudy(DeviceArrayStudy):
    default_driver = "genetic"
    count_key = "n_devices"
    spacing_key = "wave.min_spacing"
    recorded = ("cost_per_power", "power", "cost", "interaction_factor")

    def __init__(self, case: WaveArrayCase, replace: Replacements) -> None:
        super().__init__(case, replace)
        require_at_most(self.count, MOST_DEVICES, "devices", "design", "Split the array.")
        self.sea_states = load_sea_states(case.site)
        self.min_spacing = case.wave.min_spacing or 6 * case.wave.radius
        assume(
            "Waves are linear and long-crested, and the devices only heave, with no viscous loss or end stop."
        )

    def plant(self) -> tuple[om.Group, dict[str, float]]:
        case = self.case
        sea = {"sea_states": self.sea_states, "water_depth": case.site.water_depth}
        group = WaveArrayGroup(
            n_devices=self.count, wave=case.wave, costs=case.costs, replace=self.replace, **sea
        )
        power = self.count * power_alone(group.body, group.sea)
        return group, {"power": power, "cost_per_power": case.costs.of(self.count) / power}

    def outcome(self, problem: om.Problem) -> Outcome:
        outcome = super().outcome(problem)
        if "waves" not in self.replace:
            outcome.tables["layout"]["device_power"] = problem.get_val("device_power")
        return outcome

    def describe(self) -> dict[str, Any]:
        sea = self.plant()[0].sea
        found = {"frequencies": len(sea.frequencies), "directions [deg]": sea.directions}
        return super().describe() | {"sea": found | {"significant height [m]": 4 * sea.variance.sum() ** 0.5}}
