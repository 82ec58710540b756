"""The size of a rectangle of PV among the turbines."""

from typing import Any

import jax
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent

CORNERS = np.array([[-0.5, 0.5, 0.5, -0.5], [-0.5, -0.5, 0.5, 0.5]])
# Keeps the sides' gradients finite for a block of no PV [m2].
LEAST_AREA = 100.0


def block_sides(solar_ac: Any, dc_ac_ratio: Any, solar_land_use: Any, block_aspect: Any) -> tuple[Any, Any]:
    """Width and height [m]."""
    area = 1e6 * solar_ac * dc_ac_ratio * solar_land_use + LEAST_AREA
    return (area * block_aspect) ** 0.5, (area / block_aspect) ** 0.5


@jax.jit
def sides_of_block(solar_ac: Array, dc_ac_ratio: Array, solar_land_use: Array, block_aspect: Array) -> Arrays:
    width, height = block_sides(solar_ac, dc_ac_ratio, solar_land_use, block_aspect)
    return {"block_width": width, "block_height": height}


class BlockSides(JaxComponent):
    """The block's sides, from the land that the PV needs and its shape."""

    def setup(self) -> None:
        self.wrap(sides_of_block)
