"""A turbine that is known by its rating and specific power alone (Murcia Leon et al., HyDesign)."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.data.units import STANDARD_AIR_DENSITY
from hybrid_mdao.disciplines.component import Arrays, JaxComponent

CUT_IN, CUT_OUT = 3.0, 25.0
SPEEDS = np.r_[0.0, np.arange(1.5, CUT_OUT + 0.25, 0.5), CUT_OUT + 0.01, 50.0]
TURBULENCE_INTENSITY = 0.1

_POWER_COEFFICIENT = 0.49
_GEARBOX_EFFICIENCY, _GEARBOX_IDLE_LOSS = 0.986, 0.01
_ELECTRICAL_EFFICIENCY = 0.97**2
_THRUST_TO_PLATEAU = 0.8 / 0.6265


def generic_curves(specific_power: Array | float) -> tuple[Array, Array]:
    """Power per unit of rating, and thrust coefficient, at SPEEDS for a specific power [W/m2].

    The steady curve is averaged over 10 % turbulence. Thrust follows from it by momentum theory.
    """
    running = (SPEEDS >= CUT_IN) & (SPEEDS <= CUT_OUT)
    mean_speed = np.where(running, SPEEDS, CUT_IN)
    gusts = np.arange(1, 300) / 10
    weights = np.exp(-0.5 * ((gusts / mean_speed[:, None] - 1) / TURBULENCE_INTENSITY) ** 2)

    rotor = 0.5 * STANDARD_AIR_DENSITY * _POWER_COEFFICIENT * gusts**3 / specific_power
    steady = jnp.clip(_ELECTRICAL_EFFICIENCY * (_GEARBOX_EFFICIENCY * rotor - _GEARBOX_IDLE_LOSS), 0, 1)
    power = weights @ steady / weights.sum(axis=1)

    shaft = (power / _ELECTRICAL_EFFICIENCY + _GEARBOX_IDLE_LOSS) / _GEARBOX_EFFICIENCY
    coefficient = specific_power * shaft / (0.5 * STANDARD_AIR_DENSITY * mean_speed**3)
    induction = 2 / 3 * (1 - jnp.cos(jnp.arccos(jnp.maximum(1 - 27 / 8 * coefficient, -1 + 1e-12)) / 3))
    thrust = 4 * induction * (1 - induction) * _THRUST_TO_PLATEAU
    return power * running, thrust * running


def rotor_diameter(rated_power: Array | float, specific_power: Array | float) -> Array:
    """Diameter [m] from rating [MW] and specific power [W/m2]."""
    return 2 * jnp.sqrt(1e6 * rated_power / (jnp.pi * specific_power))


@jax.jit
def generic_turbine(tip_clearance: Array, specific_power: Array, rated_power: Array) -> Arrays:
    diameter = rotor_diameter(rated_power, specific_power)
    power, thrust = generic_curves(specific_power)
    return {
        "rotor_diameter": diameter,
        "hub_height": tip_clearance + diameter / 2,
        "power_curve": power,
        "thrust_curve": thrust,
    }


class GenericTurbine(JaxComponent):
    """Rotor, hub height and curves from tip clearance, specific power and rating."""

    def setup(self) -> None:
        self.wrap(generic_turbine)
