"""Power of the PV plant in each step, when new and as it ages."""

from functools import partial

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.data.time_axis import TimeAxis
from hybrid_mdao.disciplines.ageing import loss_over_life
from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.numerics import clip, ratio


@partial(jax.jit, static_argnames="ages_dc")
def solar_output(
    rating: Arrays,
    dc_ac_ratio: Array,
    solar_yield: Array,
    shade: Arrays,
    ageing_loss: Array | None,
    ages_dc: bool,
    step: float,
) -> Arrays:
    """`rating` holds `ac` or `dc`.

    Flicker and ageing lower the modules' power before the inverters clip it.
    """
    solar_ac = rating["ac"] if "ac" in rating else rating["dc"] / dc_ac_ratio
    loading = dc_ac_ratio * solar_yield * clip(1 - shade.get("flicker_loss", 0.0), 1.0)
    new = jnp.minimum(loading, 1)
    outputs = {
        "solar_power": solar_ac * new,
        "solar_aep": solar_ac * new.sum() * step,
        "clipping_loss": 1 - ratio(new.sum(), loading.sum(), otherwise=1.0),
    }
    if "ac" in rating:
        outputs["solar_dc"] = solar_ac * dc_ac_ratio
    if ageing_loss is not None:
        outputs["lifetime_solar_power"] = solar_ac * jnp.minimum(
            (1 - ageing_loss) * (loading if ages_dc else new), 1
        )
    return outputs


class SolarOutput(JaxComponent):
    """The yield scaled to the plant, shaded by turbines, aged, and cut at the inverters' limit."""

    def initialize(self) -> None:
        self.declare_data("axis", TimeAxis)
        self.options.declare(
            "ageing", [(0.0, 0.0), (100.0, 0.0)], types=list, desc="(age in years, share lost) points"
        )
        self.options.declare(
            "lifetime", 25, types=int, allow_none=True, desc="Years of operation; None for no ageing"
        )
        self.options.declare("ageing_applies_to", "dc", values=("dc", "ac"), desc="Before or after clipping")
        self.options.declare("n_years", 1, types=int, desc="Years of weather on the axis")
        self.options.declare(
            "rating", "ac", values=("ac", "dc"), desc="Whether the input is solar_ac or solar_dc"
        )
        self.options.declare("flicker", False, types=bool, desc="Whether there is the input flicker_loss")

    def setup(self) -> None:
        options, axis = self.options, self.options["axis"]
        self.wrap(
            solar_output,
            shapes={"solar_yield": axis.size},
            bundles={
                "rating": {options["rating"]: f"solar_{options['rating']}"},
                "shade": {"flicker_loss": "flicker_loss"} if options["flicker"] else {},
            },
            ageing_loss=loss_over_life(options["ageing"], axis, options["lifetime"])
            if options["lifetime"]
            else None,
            ages_dc=options["ageing_applies_to"] == "dc",
            step=axis.step / options["n_years"],
        )
