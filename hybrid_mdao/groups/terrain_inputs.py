"""A case's resource grid, placed on its site."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.data.resource_grid import ResourceGrid
from hybrid_mdao.disciplines.wind.terrain import Terrain
from hybrid_mdao.readers.wasp_grid import read_resource_grid
from hybrid_mdao.schema.wind_site import GridFile

# A turbine so near [m] to a point of a resource file stands at it, and one so near to a grid is on it.
_AT_THE_POINT, _ON_THE_GRID = 2.0, 0.01


@dataclass(frozen=True, eq=False)
class PlacedGrid:
    """A resource grid, and the affine map, shape (2, 3), from the site's x, y and 1 to its coordinates."""

    grid: ResourceGrid
    to_file: np.ndarray

    @property
    def points(self) -> np.ndarray:
        """The nodes in the site's coordinates [m]."""
        return self._on_site(self.grid.points)

    def terrain(self, reference: np.ndarray | None = None) -> Terrain:
        """With speed-ups relative to a point of the site, shape (2, 1), or else to the mean of all nodes."""
        grid = self.grid
        climate = grid.frequency, grid.scale, grid.shape, np.maximum(grid.scale.mean(axis=0), 1e-3)
        if grid.cell_size is None:
            terrain = Terrain(self.to_file, None, grid.points, *climate)
        else:
            cells = self._cells()
            every_cell = np.moveaxis(np.indices(cells.max(axis=1) + 1), 0, -1)
            # A missing node gets its nearest neighbour's values, for the trial steps of a search.
            nodes = KDTree(cells.T).query(every_cell)[1]
            to_cells = (self.to_file - np.c_[np.zeros((2, 2)), grid.points.min(axis=1)]) / grid.cell_size
            terrain = Terrain(to_cells, nodes, None, *climate)
        if reference is None:
            return terrain
        self.require_points(reference, "site.resource_grid.reference")
        scale = np.asarray(terrain.at(grid.scale, *reference))[:, 0]
        if not scale.all():
            raise InputError(
                f"{grid.source} has no wind in sector {scale.argmin() + 1} at the reference point, so it "
                "gives no speed-up there. Move site.resource_grid.reference."
            )
        return terrain._replace(reference_scale=scale)

    def require_points(self, points: np.ndarray, name: str) -> None:
        """Refuse the first of these points, shape (2, count), at which the grid gives no wind."""
        if self.grid.cell_size is None:
            covered = KDTree(self.points.T).query(points.T)[0] <= _AT_THE_POINT
            fault = f"is not one of the points of {self.grid.source}. Use those, or give a .wrg grid"
        else:
            covered = shapely.dwithin(self._covered(), shapely.points(points.T), _ON_THE_GRID)
            fault = (
                f"is outside {self.grid.source} ({self.grid.extent}), or beside a node with no data. "
                "Move it, or give a larger grid"
            )
        if not covered.all():
            first = int(covered.argmin())
            label = f"{name} {first + 1}" if len(covered) > 1 else name
            raise InputError(f"{label}, at ({points[0, first]:,.0f}, {points[1, first]:,.0f}), {fault}.")

    def require_area(self, site_area: BuildableArea) -> None:
        """Refuse a site on which a search could place a turbine where the grid gives no wind."""
        if self.grid.cell_size is None:
            raise InputError(
                f"{self.grid.source} has single points, so it can only score the layout at them. "
                "To move turbines, give a .wrg grid."
            )
        outside = shapely.difference(site_area.polygons, self._covered().buffer(_ON_THE_GRID))
        if outside.area > 0:
            place = outside.representative_point()
            raise InputError(
                f"{outside.area / site_area.polygons.area:.2%} of the site, as at ({place.x:,.0f}, "
                f"{place.y:,.0f}), has no data in {self.grid.source} ({self.grid.extent}). Give a larger "
                "grid, or cut that part off with site.exclusions."
            )

    def _cells(self) -> np.ndarray:
        points = self.grid.points
        return ((points - points.min(axis=1, keepdims=True)) / self.grid.cell_size).round().astype(int)

    def _covered(self) -> shapely.Geometry:
        """The cells that have data at all four corners."""
        cells = self._cells()
        known = np.zeros(cells.max(axis=1) + 1, dtype=bool)
        known[tuple(cells)] = True
        whole = known[1:, 1:] & known[1:, :-1] & known[:-1, 1:] & known[:-1, :-1]
        steps = np.diff(whole.astype(int), axis=1, prepend=0, append=0)
        (column, south), (_, north) = np.nonzero(steps > 0), np.nonzero(steps < 0)
        in_cells, origin = (
            shapely.union_all(shapely.box(column, south, column + 1, north)),
            self.grid.points.min(axis=1),
        )
        return shapely.transform(in_cells, lambda xy: self._on_site((origin + self.grid.cell_size * xy).T).T)

    def _on_site(self, points: np.ndarray) -> np.ndarray:
        return np.linalg.solve(self.to_file[:, :2], points - self.to_file[:, 2:])


def load_placed_grid(keys: GridFile, site_area: BuildableArea) -> PlacedGrid:
    placed = PlacedGrid(read_resource_grid(keys.file), _map_to_file(keys, site_area))
    nodes = shapely.box(*placed.points.min(axis=1), *placed.points.max(axis=1))
    if not nodes.intersects(site_area.polygons.envelope):
        west, south, east, north = site_area.polygons.bounds
        x, y = site_area.to_user([west, east], [south, north])
        raise InputError(
            f"{keys.file} ({placed.grid.extent}) does not reach the boundary (x {x[0]:,.7g} to {x[1]:,.7g}, "
            f"y {y[0]:,.7g} to {y[1]:,.7g}), so the two seem to be in different coordinates. Give the "
            "boundary in the grid's, or name the grid's system as site.resource_grid.crs."
        )
    return placed


def _map_to_file(keys: GridFile, site_area: BuildableArea) -> np.ndarray:
    """Over a wind farm, one map projection is an affine function of another to within about a metre."""
    if keys.crs is None and site_area.origin is None:
        return np.eye(2, 3)
    west, south, east, north = site_area.polygons.bounds
    x, y = np.reshape(np.meshgrid(np.linspace(west, east, 3), np.linspace(south, north, 3)), (2, -1))
    in_file = site_area.to_user(x, y)
    if keys.crs is not None:
        from pyproj import Transformer
        from pyproj.exceptions import ProjError

        if not (site_area.crs or site_area.origin):
            raise InputError(
                "site.resource_grid.crs needs a boundary whose coordinate system is known. Remove the key, "
                "and give the boundary in the grid's metres."
            )
        try:
            to_grid = Transformer.from_crs(site_area.crs or "EPSG:4326", keys.crs, always_xy=True)
            in_file = to_grid.transform(*in_file, errcheck=True)
        except ProjError as error:
            raise InputError(f"site.resource_grid.crs: {error!s:.160}. Write it like EPSG:32632.") from None
    return np.linalg.lstsq(np.c_[x, y, np.ones(len(x))], np.transpose(in_file))[0].T
