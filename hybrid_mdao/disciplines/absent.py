"""The place of a technology for which the weather has no data."""

from typing import Any

from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.errors import InputError


class AbsentResource(PlantComponent):
    """Gives zeros while the size is zero, and refuses any other size."""

    def initialize(self) -> None:
        self.options.declare("size", types=str, desc="The input that must stay zero")
        self.options.declare("lacking", types=str, desc="What the weather does not have")
        self.options.declare("shapes", types=dict, desc="Shape of each output")
        self.options.declare("unused", types=list, default=[], desc="Inputs that the real component has")

    def setup(self) -> None:
        for name in [self.options["size"], *self.options["unused"]]:
            self.take(name)
        for name, shape in self.options["shapes"].items():
            self.give(name, shape)

    def compute(self, inputs: Any, outputs: Any) -> None:
        refuse_size(self.options["size"], inputs[self.options["size"]].item(), self.options["lacking"])


def refuse_size(size: str, value: float, lacking: str) -> None:
    if value > 0:
        raise InputError(
            f"{size} is above zero, but the weather has no {lacking}. "
            f"Add it to site.weather, or keep {size} at 0."
        )
