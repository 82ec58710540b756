"""The power of a laid-out farm, by wind direction and speed."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.wind.generic_turbine import CUT_IN, CUT_OUT, SPEEDS
from hybrid_mdao.disciplines.wind.siting import PLAIN, Siting
from hybrid_mdao.disciplines.wind.turbine import Turbine, tabulated
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power as rating_of
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, farm_power, unwaked_power
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel


def turbine_of(
    rotor_diameter: Array, hub_height: Array, power: Array, thrust: Array, speeds: np.ndarray = SPEEDS
) -> Turbine:
    """From power [MW] and thrust at `speeds` [m/s]."""
    return Turbine(rotor_diameter, hub_height, tabulated(speeds, power), tabulated(speeds, thrust))


@partial(jax.jit, static_argnames=("model", "n_directions", "speeds", "running", "with_gross"))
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
    shear_exponent: float,
    siting: Siting,
    speeds: tuple[float, ...],
    running: tuple[float, float],
    with_gross: bool,
    other_ratings: Array,
) -> Arrays:
    """The wakes are solved at the `speeds` that lie within the range `running`; at others there is no power.

    `other_ratings` has the rating [MW] of each turbine that is not of type 0, and else 0.
    """
    count, every_speed = jnp.round(n_turbines), np.array(speeds)
    placed = jnp.arange(len(x)) < count
    solved = np.flatnonzero((every_speed >= running[0]) & (every_speed <= running[1]))
    inflow = Inflow(
        np.arange(n_directions) * 360 / n_directions, every_speed[solved], turbulence, shear_exponent
    )
    turbine = turbine_of(rotor_diameter, hub_height, rated_power * power_curve, thrust_curve, every_speed)
    fleet = siting.fleet(x, y, turbine, inflow, placed)
    tables = {"farm_curve": farm_power(model, fleet, inflow)}
    if with_gross:
        tables["gross_farm_curve"] = unwaked_power(model, fleet, inflow).sum(axis=-1)
    tables = {
        name: jnp.zeros((n_directions, len(speeds))).at[:, solved].set(table)
        for name, table in tables.items()
    }
    capacity = (placed * jnp.where(other_ratings > 0, other_ratings, rated_power)).sum()
    return tables | {"wind_capacity": capacity, "turbine_placed": placed.astype(float)}


class FarmTable(JaxComponent):
    """`farm_curve`, a row for each direction, from the first `n_turbines` of `x` and `y`.

    Where an unwaked turbine does not simply follow `power_curve`, it also gives `gross_farm_curve`.
    """

    compiles_quickly = False

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")
        self.options.declare("n_directions", types=int, lower=2)
        self.options.declare("turbulence_intensity", 0.1, lower=0)
        self.options.declare("shear_exponent", 0.0, desc="Across the rotor")
        self.declare_data("wake", WakeModel)
        self.declare_data("siting", Siting, default=PLAIN, desc="Other turbine types, neighbours and terrain")
        self.declare_data("speeds", np.ndarray, default=SPEEDS, desc="Of the curves [m/s]")
        self.declare_data("running", tuple, default=(CUT_IN, CUT_OUT), desc="The speeds with power [m/s]")

    @property
    def gives_gross_curve(self) -> bool:
        options = self.options
        sheared = options["shear_exponent"] and len(options["wake"].rotor_points()[1]) > 1
        return bool(sheared or options["siting"].terrain or options["siting"].own_types is not None)

    def setup(self) -> None:
        options, siting = self.options, self.options["siting"]
        ratings = np.array([0.0, *map(rating_of, siting.other_types)])
        self.wrap(
            farm_table,
            shapes=dict.fromkeys("xy", options["n_turbines"])
            | dict.fromkeys(["power_curve", "thrust_curve"], len(options["speeds"])),
            model=options["wake"],
            n_directions=options["n_directions"],
            turbulence=options["turbulence_intensity"],
            shear_exponent=options["shear_exponent"],
            siting=options["siting"],
            speeds=tuple(options["speeds"].tolist()),
            running=options["running"],
            with_gross=self.gives_gross_curve,
            other_ratings=ratings[siting.own_numbers(options["n_turbines"])],
        )
