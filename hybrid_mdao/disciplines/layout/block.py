"""The size of a rectangle of PV among the turbines."""

from collections.abc import Mapping
from typing import Any

import jax
import numpy as np
import shapely
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.layout.region import Region

BLOCK = ("block_x", "block_y", "block_aspect")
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


def block_polygon(values: Mapping[str, Any]) -> Any:
    """One rectangle, or an array of them."""
    sizes = (values[name] for name in ("solar_ac", "dc_ac_ratio", "solar_land_use", "block_aspect"))
    (width, height), east, north = block_sides(*sizes), values["block_x"], values["block_y"]
    return shapely.box(east - width / 2, north - height / 2, east + width / 2, north + height / 2)


def area_for_turbines(region: Region, block: shapely.Polygon, setback: float | None) -> Region:
    """The area that the block leaves to turbines; all of it, if that would be none."""
    # A little more than the setback, because the buffer's rounded corners are chords.
    left = (
        region.shape
        if setback is None
        else region.shape.difference(block.buffer(1.01 * setback, quad_segs=6))
    )
    return Region(left) if left.area > 0 and setback is not None else region
