"""A PV plant's loss to the shadows of many turbines: a smooth look-up in the map of one."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.solar.array import PVArray
from hybrid_mdao.disciplines.solar.flicker_map import FlickerMap, flicker_map
from hybrid_mdao.disciplines.solar.rows import Rows, rows_run_north_south
from hybrid_mdao.schema.solar import CodesignSolar, usual_orientation

# Empty cells round the map, so that the spline has levelled out where a position is clipped.
_MARGIN = 3
# One map serves all turbines whose diameter [m], and hub height in diameters, round to the same.
_DIAMETER_STEP, _HEIGHT_STEP = 20.0, 0.1
_BLOCK_INPUTS = ("block_x", "block_y", "block_width", "block_height")


class FlickerIntegral(NamedTuple):
    """The map's loss summed over all cells south-west of each cell corner, and a cell's side [m]."""

    sums: Any
    cell: Any

    @classmethod
    def of(cls, flicker: FlickerMap) -> "FlickerIntegral":
        return cls(np.pad(flicker.loss, (_MARGIN + 1, _MARGIN)).cumsum(0).cumsum(1), float(flicker.cell))


@jax.jit
def flicker_loss(
    x: Array,
    y: Array,
    turbine_placed: Array,
    block_x: Array,
    block_y: Array,
    block_width: Array,
    block_height: Array,
    integral: FlickerIntegral,
) -> Arrays:
    """The map's mean over rectangles of PV, summed over turbines. Lengths are in m.

    A mean is four readings of the integral. Those come from a cubic B-spline, so the loss has two continuous
    derivatives in every input. A rectangle of no size gives the loss at its centre.
    """
    width, height = jnp.atleast_1d(block_width), jnp.atleast_1d(block_height)
    columns, along_x = _mean_over(jnp.atleast_1d(block_x) - x[:, None], width, integral)
    rows, along_y = _mean_over(jnp.atleast_1d(block_y) - y[:, None], height, integral)
    corners = integral.sums[columns[..., :, None], rows[..., None, :]]
    means = (along_x * (corners * along_y[..., None, :]).sum(axis=-1)).sum(axis=-1)
    area = width * height + 1e-9
    return {"flicker_loss": turbine_placed @ means @ area / area.sum()}


def _mean_over(offset: Array, extent: Array, integral: FlickerIntegral) -> tuple[Array, Array]:
    """Eight nodes on one axis, with weights that turn the integral there into a mean over the extent."""
    last = len(integral.sums) - 1
    cells = jnp.sqrt((extent / integral.cell) ** 2 + 0.01)[:, None]
    sides = jnp.array([-1.0, 1.0])
    ends = jnp.clip(offset[..., None] / integral.cell + last / 2 + sides * cells / 2, 1, last - 2)
    node = jnp.floor(ends)
    t, s = ends - node, 1 - (ends - node)
    spline = jnp.stack([s**3, 4 - 6 * t**2 + 3 * t**3, 4 - 6 * s**2 + 3 * s**3, t**3], axis=-1) / 6
    nodes = node.astype(jnp.int32)[..., None] + jnp.arange(-1, 3, dtype=jnp.int32)
    return nodes.reshape(*offset.shape, 8), (spline * (sides / cells)[..., None]).reshape(*offset.shape, 8)


@jax.jit
def block_flicker(
    x: Array, y: Array, turbine_placed: Array, block: Arrays, turbine: Arrays, frozen: FlickerIntegral
) -> Arrays:
    """If `turbine` has a rotor diameter, `frozen` has its cells in diameters.

    The hub height chooses the map.
    """
    integral = frozen._replace(cell=frozen.cell * turbine.get("rotor_diameter", 1.0))
    return flicker_loss(x, y, turbine_placed, *(block[name] for name in _BLOCK_INPUTS), integral)


@jax.jit
def mixed_flicker(
    x: Array, y: Array, turbine_placed: Array, block: Arrays, by_type: list[tuple[FlickerIntegral, Array]]
) -> Arrays:
    """`by_type` has each type's integral, and 1 for the turbines of that type."""
    losses = [block_flicker(x, y, turbine_placed * is_its, block, {}, its) for its, is_its in by_type]
    return jax.tree.map(lambda *parts: sum(parts), *losses)


def map_for_rows(weather: Weather, solar: Any, rows: Rows, diameter: float, hub_height: float) -> FlickerMap:
    """The map of one turbine, weighted by the irradiance on these rows. `solar` is that block of a case."""
    return flicker_map(
        *(weather, diameter, hub_height, PVArray(weather, solar).irradiance(rows), solar.flicker),
        rows_north_south=rows_run_north_south(rows.azimuth, bool(solar.tracking)),
        module_length=solar.module_size.length,
    )


def map_for_usual_rows(weather: Weather, solar: Any, diameter: float, hub_height: float) -> FlickerMap:
    usual = usual_orientation(weather.location.latitude, bool(solar.tracking))
    return map_for_rows(weather, solar, Rows(**usual, gcr=solar.gcr), diameter, hub_height)


class BlockFlicker(JaxComponent):
    """The share of PV energy that the turbines' shadows take, for PV on one rectangle or several.

    With no map, the turbine's size is an input, and the map of the nearest standard size is stretched to it.
    """

    def initialize(self) -> None:
        self.declare_data("weather", Weather, default=None)
        self.declare_block("solar", CodesignSolar)
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")
        self.options.declare("n_blocks", 1, types=int, lower=1, desc="Rectangles that make up the PV plant")
        self.options.declare("prefix", "block", types=str, desc="Of the inputs that give the rectangles")
        self.declare_data("map", FlickerMap, default=None, desc="Of a turbine whose size is fixed")
        self.declare_data(
            "maps", list, default=None, desc="For a mixed fleet: each turbine's, in place of `map`"
        )

    def setup(self) -> None:
        options, given = self.options, self.options["map"]
        self._integrals = {
            (0.0, 0.0): FlickerIntegral.of(given) if given else FlickerIntegral(np.zeros((8, 8)), 1.0)
        }
        self._integrals = jax.device_put(self._integrals)
        shapes = dict.fromkeys(("x", "y", "turbine_placed"), options["n_turbines"]) | {
            "block": options["n_blocks"]
        }
        bundles = {
            "block": {name: name.replace("block", options["prefix"]) for name in _BLOCK_INPUTS},
            "turbine": {} if given else {name: name for name in ("rotor_diameter", "hub_height")},
        }
        if maps := options["maps"]:
            by_type = [
                (FlickerIntegral.of(its), np.array([other is its for other in maps], dtype=float))
                for its in {id(each): each for each in maps}.values()
            ]
            self.wrap(mixed_flicker, shapes, {"turbine_placed": 1.0}, bundles, by_type=by_type)
        else:
            self.wrap(block_flicker, shapes, {"turbine_placed": 1.0}, bundles)

    def freeze(self, arguments: dict[str, np.ndarray]) -> FlickerIntegral | None:
        if self.options["maps"]:
            return None
        diameter = float(arguments.get("rotor_diameter", 0.0))
        if not diameter:  # The map is given, or only the shapes are asked for.
            return self._integrals[0.0, 0.0]
        height = _HEIGHT_STEP * round(float(arguments["hub_height"]) / diameter / _HEIGHT_STEP)
        diameter = _DIAMETER_STEP * max(round(diameter / _DIAMETER_STEP), 1)
        if (diameter, height) not in self._integrals:
            weather, solar = self.options["weather"], self.options["solar"]
            found = map_for_usual_rows(weather, solar, diameter, height * diameter)
            self._integrals[diameter, height] = jax.device_put(
                FlickerIntegral.of(found)._replace(cell=found.cell / diameter)
            )
        return self._integrals[diameter, height]
