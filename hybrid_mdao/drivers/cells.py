"""The base of the drivers that place devices on a grid of cells."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.drivers.devices import ROUNDING, DeviceDriver, Score

_MOST_CELLS = 1_000_000
# A lone device has no spacing to size its cells by.
_CELLS_ACROSS_FOR_ONE = 10


class CellDriver(DeviceDriver):
    """Devices sit at the centres of square cells. A choice of cells is an array of their numbers."""

    def _declare_options(self) -> None:
        super()._declare_options()
        self.options.declare(
            "cell_size",
            None,
            types=(int, float),
            lower=0,
            allow_none=True,
            desc="By default the least spacing",
        )

    def prepare(self) -> None:
        usual = self.min_spacing or (self.extent / _CELLS_ACROSS_FOR_ONE if self.count == 1 else 0)
        self.cell_size = size = self.options["cell_size"] or usual
        if not size or np.prod(np.ptp(self.bounds, axis=1) / size) > _MOST_CELLS:
            raise InputError(
                f"{type(self).__name__} needs a cell_size that gives at most {_MOST_CELLS:,} cells."
            )
        axes = [np.arange(lower + size / 2, upper + size * ROUNDING, size) for lower, upper in self.bounds]
        centres = np.array(np.meshgrid(*axes, indexing="ij")).reshape(2, -1)
        self.centres = centres[:, self.on_site(centres)]
        if self.centres.shape[1] < self.count:
            raise InputError(
                f"There are {self.count} devices but only {self.centres.shape[1]} cells of {size:g} m on the "
                "ground. Use fewer devices or a smaller cell_size, or a driver that needs no cells."
            )
        self.tree = KDTree(self.centres.T)

    def score_cells(self, choices: Sequence[np.ndarray]) -> list[Score]:
        return self.score([self.centres[:, np.sort(cells)] for cells in choices])

    def free_cells(self, taken: np.ndarray, among: np.ndarray | None = None) -> np.ndarray:
        """Those that keep the spacing from the cells taken."""
        free = np.ones(self.centres.shape[1], dtype=bool)
        free[taken] = False
        if self.cell_size < self.min_spacing:
            for near in self.tree.query_ball_point(
                self.centres[:, taken].T, self.min_spacing * (1 - ROUNDING)
            ):
                free[near] = False
        return np.flatnonzero(free) if among is None else among[free[among]]

    def first_cells(self, rng: np.random.Generator) -> np.ndarray:
        """The free cells nearest to the given layout; random ones if there is none, or they run out."""
        cells = np.zeros(0, dtype=int)
        for place in () if self.given is None else self.given.T:
            if len(free := self.free_cells(cells)):
                cells = np.r_[cells, free[np.hypot(*(self.centres[:, free] - place[:, None])).argmin()]]
        return cells if len(cells) == self.count else self.random_cells(rng)

    def random_cells(self, rng: np.random.Generator) -> np.ndarray:
        cells: Any = rng.choice(self.centres.shape[1], self.count, replace=False)
        for device in range(self.count if self.cell_size < self.min_spacing else 0):
            if len(free := self.free_cells(cells[:device])) and cells[device] not in free:
                chosen = rng.choice(free)
                cells[cells == chosen], cells[device] = cells[device], chosen
        return cells

    def moved(
        self, cells: np.ndarray, device: int, rng: np.random.Generator, among: np.ndarray | None = None
    ) -> np.ndarray:
        """With one device in another free cell, if there is one."""
        free = self.free_cells(np.delete(cells, device), among)
        free, cells = free[free != cells[device]], cells.copy()
        if len(free):
            cells[device] = free[rng.integers(len(free))]
        return cells
