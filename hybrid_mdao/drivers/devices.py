"""The base of the drivers that place a fixed number of like devices.

The site is that which a component offers, or else the bounds.
The least spacing is the option, or else the lower bound of a constraint named `spacing`.
"""

import hashlib
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.protocols import BoundsDevices, KnowsYields, parts_that_are

ROUNDING = 1e-9
_PLACING_TRIES = 50


class Score(NamedTuple):
    """Sorts feasible layouts first, by objective."""

    violation: float
    objective: float
    total_violation: float


class DeviceDriver(SearchDriver):
    """A layout is an array of shape (2, devices). None is run twice, in whatever order its devices come."""

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare("include_start", True, types=bool, desc="Whether to go on from a feasible present layout")
        declare(
            "coordinates", ["x", "y"], types=list, desc="The two design variables that hold the positions"
        )
        declare(
            "min_spacing", None, types=(int, float), lower=0, allow_none=True, desc="By default the model's"
        )

    @abstractmethod
    def place(self, rng: np.random.Generator) -> None:
        """The search proper."""

    def search(self, rng: np.random.Generator) -> None:
        space, names = self.space, self.options["coordinates"]
        sizes = {where.stop - where.start for where in space.slices.values()}
        if len(names) != 2 or sorted(space.slices) != sorted(names) or len(sizes) != 1:
            raise InputError(
                f"{type(self).__name__} moves devices, so the design variables must be just the positions "
                f"{names}; here they are {', '.join(space.slices)}. Choose another driver."
            )
        self._index = np.array([np.arange(space.size)[space.slices[name]] for name in names])
        self.count = self._index.shape[1]
        self._site_area = next((part.region for part in parts_that_are(BoundsDevices, self.evaluator)), None)
        if self._site_area is None:
            space.require_bounds(type(self).__name__)
        box = np.array([space.lower[self._index].max(axis=1), space.upper[self._index].min(axis=1)]).T
        self.bounds = self._site_area.bounds.clip(box[:, :1], box[:, 1:]) if self._site_area else box
        self.extent = float(np.ptp(self.bounds, axis=1).max())
        self.min_spacing = self.options["min_spacing"] or float(
            np.max(self._cons.get("spacing", {}).get("lower", 0))
        )
        self._scores: dict[bytes, Score] = {}
        self.prepare()
        start = space.snap(self.start)[self._index]
        feasible = self.score([start])[0].violation == 0
        self.given = start if feasible and self.options["include_start"] else None
        self.place(rng)

    def prepare(self) -> None:
        """Override to check the problem before anything is run."""

    def score(self, layouts: Sequence[np.ndarray]) -> list[Score]:
        keys = [
            hashlib.blake2b(layout[:, np.lexsort(layout)].tobytes(), digest_size=12).digest()
            for layout in layouts
        ]
        new = {key: layout for key, layout in zip(keys, layouts, strict=True) if key not in self._scores}
        evaluations = self.evaluate([self._point(layout) for layout in new.values()])
        for key, found in zip(new, evaluations, strict=True):
            self._scores[key] = Score(*self.rank(found), float(found.constraints.clip(0).sum()))
        return [self._scores[key] for key in keys]

    def on_site(self, points: np.ndarray) -> np.ndarray:
        inside: Any = ((points >= self.bounds[:, :1]) & (points <= self.bounds[:, 1:])).all(axis=0)
        return inside & self._site_area.contains(points) if self._site_area else inside

    def has_room(self, others: np.ndarray, points: np.ndarray) -> np.ndarray:
        """Whether each point is on the site and clear of the other devices."""
        gaps = np.hypot(*(points[:, :, None] - others[:, None])).min(axis=1, initial=np.inf)
        return self.on_site(points) & (gaps >= self.min_spacing * (1 - ROUNDING))

    def random_points(self, count: int, rng: np.random.Generator) -> np.ndarray:
        return rng.uniform(self.bounds[:, :1], self.bounds[:, 1:], (2, count))

    def first_layout(self, rng: np.random.Generator) -> np.ndarray:
        return self.random_layout(rng) if self.given is None else self.given

    def random_layout(self, rng: np.random.Generator) -> np.ndarray:
        """Feasible, unless the site is so full that random places run out."""
        layout = np.zeros((2, 0))
        while layout.shape[1] < self.count:
            for _ in range(_PLACING_TRIES):
                points = self.random_points(64, rng)
                if (free := self.has_room(layout, points)).any():
                    break
            layout = np.c_[layout, points[:, free.argmax()]]
        return layout

    def weakest_first(self, layout: np.ndarray) -> np.ndarray:
        """Devices by rising yield; if the model does not tell, the most crowded first."""
        parts = parts_that_are(KnowsYields, self.evaluator)
        if parts and not self.evaluator.evaluate(self._point(layout)).error:
            return np.argsort(parts[0].device_yields(), kind="stable")
        return np.argsort(KDTree(layout.T).query(layout.T, k=2)[0][:, 1], kind="stable")

    def _point(self, layout: np.ndarray) -> np.ndarray:
        point = np.empty(self.space.size)
        point[self._index] = layout
        return self.space.snap(point)
