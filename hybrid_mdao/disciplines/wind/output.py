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


def shifted_curve(curve: Array, shift: Array, speeds: Array, cut_out: Array) -> Array:
    """Power curves on `speeds`, moved up by `shift` with the `cut_out` left in place; all in m/s."""
    index, share = bracket(speeds, speeds - shift)
    return jnp.where(
        speeds < cut_out - 0.5, (1 - share) * curve[..., index] + share * curve[..., index + 1], curve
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
    speeds: Array,
    unwaked: Arrays,
) -> Arrays:
    """Ageing mixes a shifted curve and a scaled one, each of which loses `ageing_loss` of the energy.

    `farm_curve` is one curve, or a row for each wind direction; `sectors` has each step's rows and shares.
    `unwaked` has the farm's curve with no wakes, unless that is its capacity times `power_curve`.
    """
    farm_curve = jnp.atleast_2d(farm_curve)
    cut_out = jnp.where(power_curve > 0, speeds, 0.0).max()
    index, share = bracket(speeds, equivalent_wind_speed)
    rows, row_shares = sectors
    corners = rows[:, None], jnp.stack([index, index + 1])[None]
    weights = row_shares[:, None] * jnp.stack([1 - share, share])[None]
    steps_in_bin = jnp.zeros_like(farm_curve).at[corners].add(weights)

    def series(curve: Array) -> Array:
        return (1 - loss) * (weights * curve[corners]).sum(axis=(0, 1))

    waked_sum, worst = jnp.vdot(steps_in_bin, farm_curve), ageing_loss.max()
    shift = falling_root(
        lambda s: (
            jnp.vdot(steps_in_bin, shifted_curve(farm_curve, s, speeds, cut_out)) - (1 - worst) * waked_sum
        ),
        0.0,
        CUT_OUT,
    )
    new = series(farm_curve)
    lost_per_unit_ageing = shift_share * ratio(
        new - series(shifted_curve(farm_curve, shift, speeds, cut_out)), worst
    )
    lost_per_unit_ageing += (1 - shift_share) * new
    gross_curve = unwaked.get("curve", wind_capacity * power_curve)
    return {
        "wind_power": new,
        "lifetime_wind_power": new - ageing_loss * lost_per_unit_ageing,
        "wind_aep": new.sum() * step,
        "wake_loss": 1 - ratio(waked_sum, (steps_in_bin * gross_curve).sum(), otherwise=1.0),
    }


class WindOutput(JaxComponent):
    """The farm's power curve applied to the wind, with the farm's other losses and its ageing."""

    def initialize(self) -> None:
        self.declare_data("axis", TimeAxis)
        self.declare_block("wind", AgeingWind)
        self.options.declare("lifetime", 25, types=int, desc="Years of operation")
        self.declare_data("directions", np.ndarray, default=None, desc="Of the wind in each step [deg]")
        self.options.declare("n_directions", 1, types=int, desc="Rows of the farm's curve, evenly from north")
        self.declare_data("speeds", np.ndarray, default=SPEEDS, desc="Of the curves [m/s]")
        self.options.declare(
            "gross_curve", False, types=bool, desc="Take the wake loss from `gross_farm_curve`"
        )

    def setup(self) -> None:
        axis, settings = self.options["axis"], self.options["wind"]
        count, sectors = self.options["n_directions"], (np.zeros((1, 1), int), np.ones((1, 1)))
        if count > 1:
            below, share = np.divmod(self.options["directions"] * count / 360, 1)
            sectors = np.array([below, below + 1], dtype=int) % count, np.array([1 - share, share])
        speeds = self.options["speeds"]
        table = (count, len(speeds)) if count > 1 else len(speeds)
        self.wrap(
            wind_output,
            shapes={
                "farm_curve": table,
                "unwaked": table,
                "power_curve": len(speeds),
                "equivalent_wind_speed": axis.size,
            },
            bundles={"unwaked": {"curve": "gross_farm_curve"} if self.options["gross_curve"] else {}},
            speeds=speeds,
            sectors=sectors,
            loss=settings.loss,
            ageing_loss=loss_over_life(settings.ageing, axis, self.options["lifetime"]),
            shift_share=settings.ageing_shift_share,
            step=axis.step,
        )
