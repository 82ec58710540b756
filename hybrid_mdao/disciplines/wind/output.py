"""Power of the wind farm in each step, when new and as it ages (Murcia Leon et al., HyDesign)."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.data.time_axis import TimeAxis
from hybrid_mdao.disciplines.ageing import loss_over_life
from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.numerics import bracket, falling_root, ratio
from hybrid_mdao.disciplines.wind.generic_turbine import CUT_OUT, SPEEDS
from hybrid_mdao.schema.plant import AgeingWind


def shifted_curve(curve: Array, shift: Array) -> Array:
    """Power curves on SPEEDS, moved up by `shift` [m/s] with the cut-out left in place."""
    index, share = bracket(jnp.asarray(SPEEDS), SPEEDS - shift)
    return jnp.where(
        SPEEDS < CUT_OUT - 0.5, (1 - share) * curve[..., index] + share * curve[..., index + 1], curve
    )


@jax.jit
def wind_output(
    farm_curve: Array,
    power_curve: Array,
    wind_capacity: Array,
    equivalent_wind_speed: Array,
    sectors: tuple[Array, Array],
    loss: float,
    ageing_loss: Array,
    shift_share: float,
    step: float,
) -> Arrays:
    """Ageing mixes a shifted curve and a scaled one, each of which loses `ageing_loss` of the energy.

    `farm_curve` is one curve, or a row for each wind direction; `sectors` has each step's rows and shares.
    """
    farm_curve = jnp.atleast_2d(farm_curve)
    index, share = bracket(jnp.asarray(SPEEDS), equivalent_wind_speed)
    rows, row_shares = sectors
    corners = rows[:, None], jnp.stack([index, index + 1])[None]
    weights = row_shares[:, None] * jnp.stack([1 - share, share])[None]
    steps_in_bin = jnp.zeros_like(farm_curve).at[corners].add(weights)

    def series(curve: Array) -> Array:
        return (1 - loss) * (weights * curve[corners]).sum(axis=(0, 1))

    waked_sum, worst = jnp.vdot(steps_in_bin, farm_curve), ageing_loss.max()
    shift = falling_root(
        lambda s: jnp.vdot(steps_in_bin, shifted_curve(farm_curve, s)) - (1 - worst) * waked_sum, 0.0, CUT_OUT
    )
    new = series(farm_curve)
    lost_per_unit_ageing = shift_share * ratio(new - series(shifted_curve(farm_curve, shift)), worst)
    lost_per_unit_ageing += (1 - shift_share) * new
    return {
        "wind_power": new,
        "lifetime_wind_power": new - ageing_loss * lost_per_unit_ageing,
        "wind_aep": new.sum() * step,
        "wake_loss": 1
        - ratio(waked_sum, wind_capacity * steps_in_bin.sum(axis=0) @ power_curve, otherwise=1.0),
    }


class WindOutput(JaxComponent):
    """The farm's power curve applied to the wind, with the farm's other losses and its ageing."""

    def initialize(self) -> None:
        self.declare_data("axis", TimeAxis)
        self.declare_block("wind", AgeingWind)
        self.options.declare("lifetime", 25, types=int, desc="Years of operation")
        self.declare_data("directions", np.ndarray, default=None, desc="Of the wind in each step [deg]")
        self.options.declare("n_directions", 1, types=int, desc="Rows of the farm's curve, evenly from north")

    def setup(self) -> None:
        axis, settings = self.options["axis"], self.options["wind"]
        count, sectors = self.options["n_directions"], (np.zeros((1, 1), int), np.ones((1, 1)))
        if count > 1:
            below, share = np.divmod(self.options["directions"] * count / 360, 1)
            sectors = np.array([below, below + 1], dtype=int) % count, np.array([1 - share, share])
        self.wrap(
            wind_output,
            shapes={
                "farm_curve": (count, len(SPEEDS)) if count > 1 else len(SPEEDS),
                "power_curve": len(SPEEDS),
                "equivalent_wind_speed": axis.size,
            },
            sectors=sectors,
            loss=settings.loss,
            ageing_loss=loss_over_life(settings.ageing, axis, self.options["lifetime"]),
            shift_share=settings.ageing_shift_share,
            step=axis.step,
        )
