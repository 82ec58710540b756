"""Components that give `x` and `y`, and that know where a search over their variables may start."""

from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from hybrid_mdao.common import om
from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.disciplines.layout.boundary_grid import (
    BOUNDARY_SHARE,
    GridVariables,
    Lattice,
    boundary_count,
    fit_lattice,
)
from hybrid_mdao.disciplines.layout.perimeter import outer_rings, spread_on
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.spacing import spaced_subset
from hybrid_mdao.glossary import GLOSSARY

MOST_PATTERNS = 2**31


def scattered(region: Region, count: int, spacing: float, rng: np.random.Generator) -> np.ndarray:
    """Random points on the site, shape (2, count), `spacing` [m] apart as far as they fit."""
    return spaced_subset(region.sample(20 * count, rng), count, spacing)


def evenly_spread(region: Region, count: int, first: np.ndarray) -> np.ndarray:
    """`first`, then each point as far as can be from those before, so that any first few are spread too."""
    pool, points = region.sample(4000 + 20 * count, np.random.default_rng(0)), first
    room = cdist(pool.T, first.T).min(axis=1, initial=np.inf)
    while points.shape[1] < count:
        points = np.c_[points, pool[:, room.argmax()]]
        room = np.minimum(room, np.hypot(*(pool - points[:, -1:])))
    return points


class DirectLayout(om.IndepVarComp):
    """Every x and y is a variable of its own. `points` [m] has the shape (2, count)."""

    def __init__(self, points: np.ndarray, region: Region, min_spacing: float) -> None:
        super().__init__()
        self._arguments = region, points.shape[1], min_spacing / 2
        for name, values in zip("xy", points, strict=True):
            self.add_output(name, values, units="m", desc=GLOSSARY[name].meaning)

    def random_start(self, rng: np.random.Generator) -> dict[str, Any]:
        return dict(zip("xy", scattered(*self._arguments, rng), strict=True))


class GridLayout(PlantComponent):
    """A sheared and turned grid. The integer `grid_pattern` draws its rows by the paper's rules."""

    variables: tuple[str, ...] = GridVariables._fields
    shrink = 0.95

    def initialize(self) -> None:
        self.options.declare("n_turbines", types=int, lower=1, desc="Number of turbines")
        self.options.declare("min_spacing", types=(int, float), desc="[m]")
        self.declare_data("region", Region)
        self.declare_data("lattice", Lattice, default=None, allow_none=True, desc="Replaces the drawn rows")
        self._drawn: dict[int, tuple[Lattice, GridVariables]] = {}

    def setup(self) -> None:
        start = self.start()
        for name in (*self.variables, "grid_pattern"):
            self.add_input(name, val=start[name])
        for name in "xy":
            self.add_output(name, shape=self.options["n_turbines"])
        self.declare_partials(["x", "y"], list(self.variables))

    @property
    def inner_count(self) -> int:
        return self.options["n_turbines"]

    def aspects(self, pattern: int) -> list[float]:
        """Ratios of dy to dx; the first that keeps the spacing is taken."""
        return [2.0, 1.0] if pattern % 2 else [1.0]

    def start(self, pattern: int = 0) -> dict[str, Any]:
        return {**self._pattern(pattern)[1]._asdict(), "grid_pattern": pattern}

    def random_start(self, rng: np.random.Generator) -> dict[str, Any]:
        start = self.start(int(rng.integers(MOST_PATTERNS)))
        return start | {name: start[name] * rng.uniform(0.9, 1.1) for name in GridVariables._fields[:3]}

    def place(self, inputs: Any) -> tuple[np.ndarray, np.ndarray]:
        """Points [m], shape (2, count), and their derivatives, shape (variables, 2, count)."""
        lattice = self.options["lattice"] or self._pattern(round(inputs["grid_pattern"].item()))[0]
        return lattice.place(GridVariables(*(inputs[name].item() for name in GridVariables._fields)))

    def compute(self, inputs: Any, outputs: Any) -> None:
        outputs["x"], outputs["y"] = self.place(inputs)[0]

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        for name, derivative in zip(self.variables, self.place(inputs)[1], strict=True):
            partials["x", name], partials["y", name] = derivative

    def _pattern(self, pattern: int) -> tuple[Lattice, GridVariables]:
        if pattern not in self._drawn:
            angle = np.random.default_rng(pattern).uniform(0, 360)
            for aspect in self.aspects(pattern):
                drawn = fit_lattice(self.options["region"], self.inner_count, angle, aspect, self.shrink)
                if drawn[1].grid_dx >= self.options["min_spacing"]:
                    break
            self._drawn = {pattern: drawn}
        return self._drawn[pattern]


class BoundaryGridLayout(GridLayout):
    """Turbines evenly spaced round the edge from `boundary_offset`, then a grid of the others within."""

    variables = (*GridVariables._fields, "boundary_offset")
    shrink = 0.85

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._rings = outer_rings(self.options["region"])
        self.n_boundary = boundary_count(
            self._rings,
            self.options["n_turbines"],
            self.options["min_spacing"],
            self.options["boundary_share"],
        )

    def initialize(self) -> None:
        super().initialize()
        self.options.declare(
            "boundary_share", BOUNDARY_SHARE, lower=0, upper=1, desc="Of the turbines, if they fit"
        )

    @property
    def inner_count(self) -> int:
        return self.options["n_turbines"] - self.n_boundary

    def aspects(self, pattern: int) -> list[float]:
        return [4.0, 3.0, 2.0, 1.0]

    def start(self, pattern: int = 0) -> dict[str, Any]:
        return super().start(pattern) | {"boundary_offset": self.options["min_spacing"] / 2}

    def random_start(self, rng: np.random.Generator) -> dict[str, Any]:
        period = sum(ring.length for ring in self._rings) / max(self.n_boundary, 1)
        return super().random_start(rng) | {"boundary_offset": rng.uniform(0, period)}

    def place(self, inputs: Any) -> tuple[np.ndarray, np.ndarray]:
        inner, by_grid = super().place(inputs)
        outer, tangents = spread_on(self._rings, self.n_boundary, inputs["boundary_offset"].item())
        derivatives = np.zeros((len(self.variables), 2, self.options["n_turbines"]))
        derivatives[:-1, :, self.n_boundary :], derivatives[-1, :, : self.n_boundary] = by_grid, tangents
        return np.hstack([outer, inner]), derivatives
