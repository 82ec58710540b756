"""The grid and boundary-grid layouts of Stanley and Ning (2019), and their rules for the discrete values."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.disciplines.layout.perimeter import Ring, spread_on
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.spacing import least_spacing

_ROW_OFFSET = np.tan(np.deg2rad(20))
BOUNDARY_SHARE = 0.45
_MOST_LATTICE_POINTS = 4e6


class GridVariables(NamedTuple):
    """Spacing along and between rows [m], shift from row to row [m], and anticlockwise turn [deg]."""

    grid_dx: float
    grid_dy: float
    grid_shift: float
    grid_angle: float


@dataclass(frozen=True, eq=False)
class Lattice:
    """What stays fixed while a grid is optimized: each point's row, and its place along it in units of dx.

    Args:
        center: The point [m], shape (2, 1), that the grid turns about.
        recenter: Keep the middle of the grid's bounding box there, as the paper does on a convex site.
    """

    rows: np.ndarray
    columns: np.ndarray
    center: np.ndarray
    recenter: bool = True

    def place(self, variables: GridVariables) -> tuple[np.ndarray, np.ndarray]:
        """Points [m], shape (2, count), and their derivatives, shape (4, 2, count)."""
        dx, dy, shift, angle = variables
        flat = np.zeros(len(self.rows))
        basis = np.array([[self.columns, flat], [flat, self.rows], [self.rows, flat]])
        unturned = np.tensordot([dx, dy, shift], basis, 1)
        if self.recenter and len(flat):
            ends = (basis[:, [0, 1], pick(unturned, axis=1)] for pick in (np.argmin, np.argmax))
            basis = basis - np.mean(list(ends), axis=0)[..., None]
        basis = _turn(angle) @ basis
        points = np.tensordot([dx, dy, shift], basis, 1)
        return self.center + points, np.concatenate([basis, [np.deg2rad(1) * _turn(90) @ points]])


def lattice_points(
    center: np.ndarray, variables: GridVariables, rows: np.ndarray, columns: np.ndarray
) -> np.ndarray:
    dx, dy, shift, angle = variables
    return center + _turn(angle) @ [dx * columns + shift * rows, dy * rows]


def _turn(angle: float) -> np.ndarray:
    cos, sin = np.cos(np.deg2rad(angle)), np.sin(np.deg2rad(angle))
    return np.array([[cos, -sin], [sin, cos]])


def fit_lattice(
    region: Region, count: int, angle: float, aspect: float, shrink: float
) -> tuple[Lattice, GridVariables]:
    """The widest lattice with `count` points on the site, shrunk by a factor. It has gaps at exclusions."""
    shape, center = region.shape, region.center
    convex = shape.area > (1 - 1e-9) * shape.convex_hull.area and shape.contains(shapely.Point(center[:, 0]))
    if convex:
        inner = shapely.transform(shape, lambda points: center.T + shrink * (points - center.T))
    else:
        inner = shape.buffer(-(1 - shrink) * shape.area / shape.length)
    shapely.prepare(inner)
    reach = np.hypot(*np.ptp(region.bounds, axis=1)) / 2

    def inside(pitch: float) -> tuple[np.ndarray, np.ndarray]:
        most_rows, most_columns = (
            int(reach / (aspect * pitch)),
            int(reach / pitch * (1 + _ROW_OFFSET / aspect)) + 1,
        )
        if 4 * most_rows * most_columns > _MOST_LATTICE_POINTS:
            raise InputError("The site is too thin or scattered for a grid. Use the direct parameterization.")
        p, q = np.mgrid[-most_rows : most_rows + 1, -most_columns : most_columns + 1].reshape(2, -1)
        variables = GridVariables(pitch, aspect * pitch, _ROW_OFFSET * pitch, angle)
        kept = shapely.intersects_xy(inner, *lattice_points(center, variables, p, q))
        return p[kept], q[kept]

    fitting = 2 * np.sqrt(shape.area / (aspect * max(count, 1)))
    while len(inside(fitting)[0]) < count:
        fitting *= 0.97
    too_wide = fitting / 0.97
    for _ in range(24):
        middle = (fitting + too_wide) / 2
        fitting, too_wide = (middle, too_wide) if len(inside(middle)[0]) >= count else (fitting, middle)
    p, q = (index[:count] for index in inside(fitting * (1 - 1e-7)))
    if convex:
        p, q = p - p[:1], q - q[:1]
    lattice = Lattice(p.astype(float), q + p * (1 - aspect) * _ROW_OFFSET, center, convex)
    return lattice, GridVariables(fitting, aspect * fitting, aspect * fitting * _ROW_OFFSET, angle)


def boundary_count(rings: list[Ring], count: int, min_spacing: float, share: float = BOUNDARY_SHARE) -> int:
    """This share of the turbines, or fewer if they could not keep their spacing round the corners."""
    perimeter = sum(ring.length for ring in rings)
    number = min(int(share * count + 1e-9), int(perimeter / (2**0.5 * min_spacing)))
    while number > 1 and not any(
        least_spacing(spread_on(rings, number, offset)[0]) >= min_spacing
        for offset in np.linspace(0, perimeter / number, 32, endpoint=False)
    ):
        number -= 1
    return number


def random_boundary_grid(
    region: Region, rings: list[Ring], count: int, spacing: float, rng: np.random.Generator
) -> np.ndarray:
    """At most `count` points, with a random share on the boundary and a random lattice of the others."""
    perimeter, area = sum(ring.length for ring in rings), region.shape.area
    usual = min(perimeter / np.sqrt(area / count), 0.8 * count)
    on_edge = int(min(usual * rng.uniform(0.7, 1.45), perimeter / spacing, count))
    outer, inside = spread_on(rings, on_edge, rng.uniform(0, perimeter))[0], count - on_edge
    aspect, angle = np.exp(rng.uniform(0, 1.4)), np.rad2deg(rng.uniform(0, np.pi))
    pitch = np.sqrt(area / max(inside, 1) / aspect * rng.uniform(0.45, 0.95))
    variables = GridVariables(pitch, aspect * pitch, rng.uniform(-0.5, 0.5) * pitch, angle)
    reach = min(np.hypot(*np.ptp(region.bounds, axis=1)) / (2 * pitch), 200) + 1
    steps = np.mgrid[-int(1.2 * reach) : 1.2 * reach, -int(reach / aspect) - 1 : reach / aspect + 1]
    columns, rows = steps.reshape(2, -1) + rng.random((2, 1))
    lattice = lattice_points(region.center, variables, rows, columns)
    lattice = lattice[:, region.contains(lattice)]
    deepest = np.argsort(-region.signed_distance(lattice).values)[:inside]
    return np.hstack([outer, lattice[:, deepest]])
