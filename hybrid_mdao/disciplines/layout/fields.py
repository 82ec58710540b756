"""PV that fills the land between turbines and exclusions, in as many fields as that takes.

The fields are the free land within a window: a rectangle of a given centre and shape, which grows until it
holds the PV. FieldPlanner gives their exact outlines, and SolarFields a smooth picture of them.
"""

from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.optimize import brentq

from hybrid_mdao.data.buildable_area import buffered, polygons_of
from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.layout.block import BLOCK
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.scanlines import edges_of

_LAND_INPUTS = ("solar_ac", "dc_ac_ratio", "solar_land_use")
FIELD_INPUTS = (*BLOCK, *_LAND_INPUTS)
# A field with less than this share of the PV is not worth its cable, if the others can take its modules.
_SMALLEST_FIELD = 0.02
_FOUND_WITHIN = 1e-4  # [m]


def needed_land(values: Any) -> Any:
    """[m2]."""
    return 1e6 * values["solar_ac"] * values["dc_ac_ratio"] * values["solar_land_use"]


class FieldPlanner:
    """Turbines are points of shape (2, count), in metres.

    Args:
        region: The area that PV may use.
        setback: From a turbine to the panels [m].
    """

    def __init__(self, region: Region, setback: float) -> None:
        self.region, self.setback = region, setback

    def circles(self, turbines: np.ndarray) -> np.ndarray:
        """The polygon round each turbine that PV keeps out of."""
        return shapely.polygons(self._circle + turbines.T[:, None])

    def free_land(self, turbines: np.ndarray) -> shapely.MultiPolygon:
        return polygons_of(self.region.shape.difference(shapely.union_all(self.circles(turbines))))

    def fields(self, turbines: np.ndarray, inputs: Any) -> shapely.MultiPolygon:
        """`inputs` has the FIELD_INPUTS. If the free land is too small, the fields are all of it."""
        values = {name: np.ravel(inputs[name])[0] for name in FIELD_INPUTS}
        free, needed = self.free_land(turbines), needed_land(values)
        centre = np.array([values["block_x"], values["block_y"]])
        sides = values["block_aspect"] ** np.array([0.5, -0.5])

        def within(land: shapely.Geometry, size: float, smallest: float) -> shapely.MultiPolygon:
            window = shapely.box(*(centre - size * sides), *(centre + size * sides))
            parts = shapely.get_parts(land.intersection(window))
            return shapely.MultiPolygon(list(parts[shapely.area(parts) > smallest]))

        def filled(land: shapely.Geometry, smallest: float) -> shapely.Geometry:
            """The least of the land that is enough; or all of it."""
            covering = (np.abs(self.region.bounds.T - centre) / sides).max() + 1
            if within(land, covering, smallest).area <= needed:
                return land
            size = brentq(
                lambda size: within(land, size, smallest).area - needed, 0, covering, xtol=_FOUND_WITHIN
            )
            return within(land, size + 2 * _FOUND_WITHIN, smallest)

        # Where a field has just become large enough to count, the first pass gives too much.
        return filled(filled(free, _SMALLEST_FIELD * needed), 0.0) if needed > 0 else shapely.MultiPolygon()

    @cached_property
    def _circle(self) -> np.ndarray:
        return shapely.get_coordinates(buffered(shapely.Point(0, 0), self.setback))


def connection_points(fields: np.ndarray) -> np.ndarray:
    """For each polygon, its point that is nearest to its centroid; shape (2, count)."""
    return shapely.get_coordinates(shapely.shortest_line(fields, shapely.centroid(fields)))[::2].T


class SolarRoom(PlantComponent):
    """`solar_room` [km2]: the land that turbines and exclusions leave free, less what the PV needs."""

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Length of x and y")
        self.declare_data("fields", FieldPlanner)

    def setup(self) -> None:
        for name in "xy":
            self.add_input(name, shape=self.options["n_turbines"])
        self.add_input("turbine_placed", shape=self.options["n_turbines"], val=1.0)
        for name in _LAND_INPUTS:
            self.add_input(name)
        self.add_output("solar_room")
        self.declare_partials("solar_room", ["x", "y", *_LAND_INPUTS])

    def compute(self, inputs: Any, outputs: Any) -> None:
        free = self.options["fields"].free_land(_turbines(inputs))
        outputs["solar_room"] = (free.area - needed_land(inputs)) / 1e6

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        planner, turbines = self.options["fields"], _turbines(inputs)
        edges = edges_of(shapely.orient_polygons(planner.free_land(turbines)))
        circles = shapely.STRtree(shapely.get_exterior_ring(planner.circles(turbines)))
        edge, turbine = circles.query(shapely.points(edges.mean(axis=1)), "dwithin", distance=1e-6)
        # An edge of the free land that moves outward adds its length times that distance.
        along = edges[edge, 1] - edges[edge, 0]
        slots = np.flatnonzero(inputs["turbine_placed"] > 0)[turbine]
        for name, outward in (("x", along[:, 1]), ("y", -along[:, 0])):
            partials["solar_room", name] = np.bincount(slots, outward, self.options["n_turbines"]) / 1e6
        for name in _LAND_INPUTS:
            others = {other: inputs[other] for other in _LAND_INPUTS} | {name: 1.0}
            partials["solar_room", name] = -needed_land(others) / 1e6


def _turbines(inputs: Any) -> np.ndarray:
    return np.array([inputs["x"], inputs["y"]])[:, inputs["turbine_placed"] > 0]
