"""A farm's energy as a plain function of its positions, without OpenMDAO's cost for each call."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import fmin_l_bfgs_b

from hybrid_mdao.disciplines.layout.perimeter import outer_rings, spread_on
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.layout.spacing import spacing_shortfall
from hybrid_mdao.disciplines.wind.farm_energy import (
    Climate,
    added_energy,
    annual_energy,
    energy_and_gradient,
    turbine_energies,
    unwaked_energy,
)
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.drivers.interrupts import stop_requested

_POOL = 4096


class OutOfWorkError(Exception):
    """The budget or the time is used up, or the run was interrupted."""


@dataclass(frozen=True, eq=False)
class Layout:
    """Points [m], shape (2, count), that are nearly feasible, and the energy [MWh] expected once they are."""

    points: np.ndarray
    score: float


class Symmetry:
    """Layouts that a turn of 360 / `order` degrees about (0, 0) maps onto themselves.

    Points are listed sector by sector. If `order` leaves a turbine over, it stands at the centre, last.
    """

    def __init__(self, order: int, count: int) -> None:
        self.order, self.free, self.central = order, count // order, count % order
        self._turns = np.exp(2j * np.pi * np.arange(order) / order)[:, None]

    def whole(self, sector: np.ndarray) -> np.ndarray:
        if self.order == 1:
            return sector
        z = np.concatenate([(self._turns * (sector[0] + 1j * sector[1])).ravel(), np.zeros(self.central)])
        return np.array([z.real, z.imag])

    def fold(self, vectors: np.ndarray) -> np.ndarray:
        """The sum over the sectors, each turned back: the transpose of `whole`."""
        if self.order == 1:
            return vectors
        z = (
            (vectors[0] + 1j * vectors[1])[: self.order * self.free].reshape(self.order, -1) / self._turns
        ).sum(0)
        return np.array([z.real, z.imag])


class EnergyObjective:
    """Counts each model run in `cost`, and raises OutOfWorkError past `budget` or `deadline`."""

    other_penalties: Sequence[Callable[[np.ndarray], tuple[float, np.ndarray]]] = ()
    """Each gives the sum of the squared violations [m2] of another limit, and its gradient."""

    def __init__(
        self, model: WakeModel, climate: Climate, region: Region, count: int, spacing: float, slots: int = 0
    ) -> None:
        """With `slots`, the engine always sees so many turbines, and is compiled once for every count."""
        self._in_use = np.arange(slots) < count if slots > count else None
        self.model, self.climate, self.region, self.count, self.spacing = (
            model,
            climate,
            region,
            count,
            spacing,
        )
        self.diameter = float(climate.turbine.rotor_diameter)
        self.rings = outer_rings(region)
        self.cost, self.budget, self.deadline = 0, np.inf, np.inf
        self.alone = unwaked_energy(model, climate).sum()
        self._pools = region.sample(4 * _POOL, np.random.default_rng(0)), spread_on(self.rings, _POOL, 0.0)[0]

    def places(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Random places for a turbine, a third of them on the edge."""
        counts = count - count // 3, count // 3
        return np.hstack(
            [
                pool[:, rng.integers(pool.shape[1], size=n)]
                for pool, n in zip(self._pools, counts, strict=True)
            ]
        )

    def score(self, points: np.ndarray) -> float:
        self._spend()
        return (
            float(annual_energy(self.model, self._padded(points), self.climate, self._in_use))
            - 0.1 * self.alone * self._penalty(points)[0]
        )

    def yields(self, points: np.ndarray) -> np.ndarray:
        self._spend()
        return np.asarray(turbine_energies(self.model, self._padded(points), self.climate, self._in_use)).sum(
            axis=0
        )[: self.count]

    def gains(self, points: np.ndarray, places: np.ndarray) -> np.ndarray:
        """Energy [MWh] that one more turbine would add at each place."""
        self._spend()
        return np.asarray(added_energy(self.model, self._padded(points), places, self.climate, self._in_use))

    def relax(
        self, points: np.ndarray, symmetry: Symmetry, runs: int, stiffness: float = 0.5, widening: float = 1.0
    ) -> Layout:
        """Climb by L-BFGS for about so many model runs. Springs of `stiffness` stand in for constraints."""
        climate = self.climate if widening == 1 else self.climate.widened(widening)
        best: list[Any] = [np.inf, points, 0.0]

        def loss(z: np.ndarray) -> tuple[float, np.ndarray]:
            self._spend()
            points = symmetry.whole(z.reshape(2, -1) * self.diameter)
            energy, slope = energy_and_gradient(self.model, self._padded(points), climate, self._in_use)
            stretch, pull = self._penalty(points)
            value = stiffness * stretch - float(energy) / self.alone
            if value < best[0]:
                best[:] = value, points, stretch
            gradient = symmetry.fold(stiffness * pull - np.asarray(slope)[:, : self.count] / self.alone)
            return value, gradient.ravel() * self.diameter

        start = points[:, : symmetry.free].ravel() / self.diameter
        try:
            fmin_l_bfgs_b(loss, start, maxfun=runs, maxiter=runs, factr=1e8, pgtol=0)
        except OutOfWorkError:
            if np.isinf(best[0]) or widening != 1:
                raise
        # To first order, pressing the springs flat costs twice their energy; the value has it once.
        return Layout(best[1], -(best[0] + stiffness * best[2]) * self.alone)

    def _padded(self, points: np.ndarray) -> np.ndarray:
        return (
            points if self._in_use is None else np.pad(points, ((0, 0), (0, len(self._in_use) - self.count)))
        )

    def _penalty(self, points: np.ndarray) -> tuple[float, np.ndarray]:
        """The sum of squared violations in diameters, and its gradient."""
        distance, inward = self.region.signed_distance(points)
        outside = np.minimum(distance, 0)
        too_close, apart = spacing_shortfall(points, self.spacing)
        for penalty in self.other_penalties:
            broken, slope = penalty(points)
            too_close, apart = too_close + broken, apart + slope
        return (outside @ outside + too_close) / self.diameter**2, (
            2 * outside * inward + apart
        ) / self.diameter**2

    def _spend(self) -> None:
        if self.cost >= self.budget or time.time() > self.deadline or stop_requested.is_set():
            raise OutOfWorkError
        self.cost += 1
