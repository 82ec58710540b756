"""What wind and PV deliver through a grid connection, with no storage."""

from typing import Any

import numpy as np

from hybrid_mdao.disciplines.component import PlantComponent


class Delivery(PlantComponent):
    """Energy and utilization, as they are and less `layout_penalty`. Power over the limit is thrown away."""

    def initialize(self) -> None:
        self.options.declare("size", types=int, desc="Steps of the weather")
        self.options.declare("step", 1.0, lower=0, desc="Hours of one year that each step stands for")

    def setup(self) -> None:
        for name in ("wind_power", "solar_yield"):
            self.take(name, self.options["size"])
        for name in ("solar_dc", "flicker_loss", "grid_limit", "layout_penalty"):
            self.take(name)
        self.give("solar_power", self.options["size"])
        for name in ("solar_aep", "aep", "curtailment", "grid_utilization"):
            self.give(name)
        self.give("penalized_aep")
        self.give("penalized_utilization")

    def compute(self, inputs: Any, outputs: Any) -> None:
        step, limit = self.options["step"], inputs["grid_limit"]
        solar = inputs["solar_dc"] * np.maximum(1 - inputs["flicker_loss"], 0) * inputs["solar_yield"]
        generated, most = solar + inputs["wind_power"], limit * step * len(solar)
        sold = np.minimum(generated, limit)
        outputs["solar_power"], outputs["solar_aep"] = solar, solar.sum() * step
        outputs["aep"], outputs["curtailment"] = sold.sum() * step, (generated - sold).sum() * step
        outputs["penalized_aep"] = outputs["aep"] - inputs["layout_penalty"]
        outputs["grid_utilization"] = outputs["aep"] / most
        outputs["penalized_utilization"] = outputs["penalized_aep"] / most
