"""The electrical loss in the array cables, which grows with the square of the power."""

from typing import Any

import jax
from jax import Array

from hybrid_mdao.data.time_axis import TimeAxis
from hybrid_mdao.disciplines.component import Arrays, JaxComponent


@jax.jit
def cable_losses(wind: Arrays, solar: Arrays, step: float) -> Arrays:
    """Each of `wind` and `solar` holds its power when `new` and when `aged`, and its loss `factor`."""
    outputs = {
        "cable_loss": step * (wind["factor"] * wind["new"] ** 2 + solar["factor"] * solar["new"] ** 2).sum()
    }
    for name, each in (("wind", wind), ("solar", solar)):
        outputs[f"{name}_power"] = _delivered(each["new"], each["factor"])
        outputs[f"lifetime_{name}_power"] = _delivered(each["aged"], each["factor"])
    return outputs


def _delivered(power: Array, factor: Array) -> Array:
    return power - factor * power**2


class CableLosses(JaxComponent):
    """`wind_power` and `solar_power` [MW] at the substation, new and in each year, and `cable_loss` [MWh].

    The inputs are the same series with the ending `_generated`, and the factors that RoutedCables gives.
    """

    def initialize(self) -> None:
        self.declare_data("axis", TimeAxis)
        self.options.declare("lifetime", 25, types=int, desc="Years of operation")

    def setup(self) -> None:
        axis, bundles = self.options["axis"], {}
        shapes: dict[str, Any] = {}
        for name in ("wind", "solar"):
            new, aged = f"{name}_power_generated", f"lifetime_{name}_power_generated"
            bundles[name] = {"new": new, "aged": aged, "factor": f"{name}_cable_factor"}
            shapes |= {new: axis.size, aged: (self.options["lifetime"], axis.size)}
        self.wrap(cable_losses, shapes, bundles=bundles, step=axis.step)
