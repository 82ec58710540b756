"""What a farm and its neighbours take from each other."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.wind.farm_energy import Climate, annual_energy
from hybrid_mdao.disciplines.wind.wakes.engine import turbine_speeds
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel


def neighbour_energies(
    model: WakeModel, positions: np.ndarray, climate: Climate
) -> tuple[Array, Array, Array]:
    """Energy [MWh] of the farm alone; of every turbine, its own first; and of each neighbour without it."""
    alone = annual_energy(model, positions, climate._replace(siting=climate.siting.without_neighbours()))
    count = positions.shape[1]
    together, without_farm = (
        _each_turbine(model, positions, climate, jnp.full(count, built)) for built in (True, False)
    )
    return alone, together, without_farm[count:]


@partial(jax.jit, static_argnames="model")
def _each_turbine(model: WakeModel, positions: Array, climate: Climate, in_use: Array) -> Array:
    fleet = climate.fleet(positions, in_use)._replace(own=None)
    return jnp.tensordot(climate.hours, fleet.power(turbine_speeds(model, fleet, climate.inflow)))
