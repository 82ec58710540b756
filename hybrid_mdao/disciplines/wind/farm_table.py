"""The power of a laid-out farm of generic turbines, by wind direction and speed."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.generic_turbine import CUT_IN, CUT_OUT, SPEEDS
from hybrid_mdao.disciplines.wind.turbine import Turbine, tabulated
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, farm_power
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel

_RUNNING = np.flatnonzero((SPEEDS >= CUT_IN) & (SPEEDS <= CUT_OUT))


def turbine_of(rotor_diameter: Array, hub_height: Array, power: Array, thrust: Array) -> Turbine:
    """From power [MW] and thrust at SPEEDS."""
    return Turbine(rotor_diameter, hub_height, tabulated(SPEEDS, power), tabulated(SPEEDS, thrust))


@partial(jax.jit, static_argnames=("model", "n_directions"))
def farm_table(
    x: Array,
    y: Array,
    n_turbines: Array,
    rated_power: Array,
    rotor_diameter: Array,
    hub_height: Array,
    power_curve: Array,
    thrust_curve: Array,
    model: WakeModel,
    n_directions: int,
    turbulence: float,
) -> Arrays:
    count, power = jnp.round(n_turbines), rated_power * power_curve
    placed = jnp.arange(len(x)) < count
    inflow = Inflow(np.arange(n_directions) * 360 / n_directions, SPEEDS[_RUNNING], turbulence)
    fleet = Fleet(x, y, turbine_of(rotor_diameter, hub_height, power, thrust_curve), placed)
    table = jnp.zeros((n_directions, len(SPEEDS))).at[:, _RUNNING].set(farm_power(model, fleet, inflow))
    return {"farm_curve": table, "wind_capacity": count * rated_power, "turbine_placed": placed.astype(float)}


class FarmTable(JaxComponent):
    """`farm_curve`, a row for each direction, from the first `n_turbines` of `x` and `y`."""

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")
        self.options.declare("n_directions", types=int, lower=2)
        self.options.declare("turbulence_intensity", 0.1, lower=0)
        self.declare_data("wake", WakeModel)

    def setup(self) -> None:
        options = self.options
        self.wrap(
            farm_table,
            shapes=dict.fromkeys("xy", options["n_turbines"])
            | dict.fromkeys(["power_curve", "thrust_curve"], len(SPEEDS)),
            model=options["wake"],
            n_directions=options["n_directions"],
            turbulence=options["turbulence_intensity"],
        )
