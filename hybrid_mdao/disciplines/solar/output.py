"""Power of the PV plant in each step, when new and as it ages."""

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.ageing import loss_over_life
from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.inputs.time_axis import TimeAxis


@jax.jit
def solar_output(
    solar_ac: Array, dc_ac_ratio: Array, solar_yield: Array, ageing_loss: Array, step: float
) -> Arrays:
    new = solar_ac * jnp.minimum(dc_ac_ratio * solar_yield, 1)
    return {
        "solar_dc": solar_ac * dc_ac_ratio,
        "solar_power": new,
        "lifetime_solar_power": (1 - ageing_loss) * new,
        "solar_aep": new.sum() * step,
    }


class SolarOutput(JaxComponent):
    """The yield scaled to the plant, cut at the inverters' limit, and aged."""

    def initialize(self) -> None:
        self.declare_data("axis", TimeAxis)
        self.options.declare("ageing", types=list, desc="(age in years, share of energy lost) points")
        self.options.declare("lifetime", types=int, desc="Years of operation")

    def setup(self) -> None:
        axis = self.options["axis"]
        ageing_loss = loss_over_life(self.options["ageing"], axis, self.options["lifetime"])
        self.wrap(solar_output, shapes={"solar_yield": axis.size}, ageing_loss=ageing_loss, step=axis.step)
