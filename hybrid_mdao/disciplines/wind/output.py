"""Power of the wind farm in each step, when new and as it ages (Murcia Leon et al., HyDesign)."""

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.ageing import loss_over_life
from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.numerics import bracket, falling_root, ratio
from hybrid_mdao.disciplines.wind.generic_turbine import CUT_OUT, SPEEDS
from hybrid_mdao.inputs.schema.plant import AgeingWind
from hybrid_mdao.inputs.time_axis import TimeAxis


def shifted_curve(curve: Array, shift: Array) -> Array:
    """A power curve on SPEEDS, moved up by `shift` [m/s] with its cut-out left in place."""
    return jnp.where(SPEEDS < CUT_OUT - 0.5, jnp.interp(SPEEDS - shift, SPEEDS, curve), curve)


@jax.jit
def wind_output(
    farm_curve: Array,
    power_curve: Array,
    wind_capacity: Array,
    equivalent_wind_speed: Array,
    loss: float,
    ageing_loss: Array,
    shift_share: float,
    step: float,
) -> Arrays:
    """Ageing mixes a shifted curve and a scaled one, each of which loses `ageing_loss` of the energy."""
    index, share = bracket(jnp.asarray(SPEEDS), equivalent_wind_speed)
    steps_at_speed = jnp.zeros(len(SPEEDS)).at[index].add(1 - share).at[index + 1].add(share)

    def series(curve: Array) -> Array:
        return (1 - loss) * ((1 - share) * curve[index] + share * curve[index + 1])

    waked_sum, worst = steps_at_speed @ farm_curve, ageing_loss.max()
    shift = falling_root(
        lambda s: steps_at_speed @ shifted_curve(farm_curve, s) - (1 - worst) * waked_sum, 0.0, CUT_OUT
    )
    new = series(farm_curve)
    lost_per_unit_ageing = shift_share * ratio(new - series(shifted_curve(farm_curve, shift)), worst)
    lost_per_unit_ageing += (1 - shift_share) * new
    return {
        "wind_power": new,
        "lifetime_wind_power": new - ageing_loss * lost_per_unit_ageing,
        "wind_aep": new.sum() * step,
        "wake_loss": 1 - ratio(waked_sum, wind_capacity * steps_at_speed @ power_curve, otherwise=1.0),
    }


class WindOutput(JaxComponent):
    """The farm's power curve applied to the wind, with the farm's other losses and its ageing."""

    def initialize(self) -> None:
        self.declare_data("axis", TimeAxis)
        self.declare_data("settings", AgeingWind, default=AgeingWind())
        self.options.declare("lifetime", types=int, desc="Years of operation")

    def setup(self) -> None:
        axis, settings = self.options["axis"], self.options["settings"]
        self.wrap(
            wind_output,
            shapes={
                "farm_curve": len(SPEEDS),
                "power_curve": len(SPEEDS),
                "equivalent_wind_speed": axis.size,
            },
            loss=settings.loss,
            ageing_loss=loss_over_life(settings.ageing, axis, self.options["lifetime"]),
            shift_share=settings.ageing_shift_share,
            step=axis.step,
        )
