"""The distance from each dwelling to the nearest tower."""

import jax
import jax.numpy as jnp
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.dwellings.receivers import AtDwellings
from hybrid_mdao.disciplines.numerics import least, safe_sqrt


@jax.jit
def nearest_towers(x: Array, y: Array, fed: Arrays, fixed: Arrays, dwellings: Array) -> Arrays:
    """`fed` or `fixed` holds turbine_placed."""
    squares = (x - dwellings[0][:, None]) ** 2 + (y - dwellings[1][:, None]) ** 2
    in_use = (fed | fixed)["turbine_placed"] > 0
    return {"dwelling_distance": safe_sqrt(least(jnp.where(in_use, squares, jnp.inf)))}


class DwellingDistance(AtDwellings, JaxComponent):
    """The distance from each dwelling to the nearest tower."""

    def setup(self) -> None:
        fixed, fed = self.fixed_and_fed(["turbine_placed"])
        self.wrap(
            nearest_towers,
            shapes=dict.fromkeys(["x", "y", "turbine_placed"], self.options["n_turbines"]),
            values={"turbine_placed": 1.0},
            bundles={"fed": {name: name for name in fed}},
            fixed=fixed,
            dwellings=self.options["dwellings"],
        )
