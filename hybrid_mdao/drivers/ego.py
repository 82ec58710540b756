"""Efficient global optimization: explore with Kriging, refine one variable at a time."""

from typing import Any

import numpy as np

from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.evaluator import Evaluation
from hybrid_mdao.drivers.kriging import latin_hypercube, propose
from hybrid_mdao.drivers.space import Space

_FIRST_STEP, _SMALLEST_STEP = 0.2, 1e-3
_MOST_CONSTRAINT_MODELS = 4
_COINCIDENT_DECIMALS = 4
# Above this, a step of one is small enough for the moves of single variables.
_LARGEST_EXCHANGED = 20


class EGODriver(SearchDriver):
    """The explore-and-refine search of Murcia Leon et al. (HyDesign), for up to about 20 bounded variables.

    After a Latin hypercube, each iteration takes points of high expected improvement from two KPLSK models,
    one of the whole space and one of the best point's neighbourhood. It then moves each variable of the
    best point up and down, and tries the moves that helped all together.
    """

    tries_bounds = True
    tries_exchanges = True

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare(
            "initial_points",
            None,
            types=int,
            lower=2,
            upper=5_000,
            allow_none=True,
            desc="Size of the Latin hypercube; by default it grows with the variables",
        )
        declare(
            "include_start", True, types=bool, desc="Whether the model's present design is the first point"
        )
        declare(
            "clusters", 4, types=int, lower=1, upper=2_000, desc="Points that each of the two models proposes"
        )
        declare("candidates", 4000, types=int, lower=10, upper=50_000, desc="Points that each model scores")
        declare(
            "training_points",
            120,
            types=int,
            lower=10,
            upper=1_000,
            desc="Most points in a model; fitting is cubic in it",
        )
        declare("max_iterations", 20, types=int, lower=0, desc="Most iterations after the Latin hypercube")
        declare("tolerance", 1e-4, types=(int, float), lower=0, desc="Relative gain that counts as progress")
        declare("patience", 3, types=int, lower=1, desc="Iterations without progress that end the search")

    def search(self, rng: np.random.Generator) -> None:
        if not self.explore_and_refine(self.space, self.start, rng):
            self.stop_on_budget()

    def explore_and_refine(self, space: Space, start: np.ndarray, rng: np.random.Generator) -> bool:
        """Search `space`, whose points `run_points` scores. Returns whether the search converged."""
        space.require_bounds(type(self).__name__)
        self._searched = space
        self._seen: dict[bytes, Evaluation] = {}
        sample = space.from_unit(latin_hypercube(self._initial_points(), space.size, _seed(rng)))
        self._score([space.snap(start), *sample] if self.options["include_start"] else list(sample))
        step, stalled, iterations = _FIRST_STEP, 0, self.options["max_iterations"]
        for iteration in range(iterations):
            self.share_done = (iteration + 1) / (iterations + 1)
            before = self._leader()
            for found in self.improve(sorted(self._seen.values(), key=self.rank)):
                self._seen[self._key(found.point)] = found
            self._explore(rng)
            # A step of 1 tries each variable at both of its bounds.
            to_bounds = iteration == 0 and self.tries_bounds
            if not self._refine(1.0 if to_bounds else step * rng.uniform(0.6, 1.4)) and not to_bounds:
                step = max(step / 2.5, _SMALLEST_STEP)
            stalled = 0 if self.has_progressed(before, self.options["tolerance"]) else stalled + 1
            if stalled >= self.options["patience"]:
                if not (self.tries_exchanges and self._exchange()):
                    return True
                step, stalled = _FIRST_STEP / 2.5**2, 0
        return False

    def run_points(self, points: list[np.ndarray]) -> list[Evaluation]:
        """Override to score a point by something other than one model run."""
        return self.evaluate(points)

    def improve(self, ranked: list[Evaluation]) -> list[Evaluation]:
        """Override to add points of your own before each iteration, given all so far from best to worst."""
        return []

    def default_initial_points(self) -> int:
        return 12 * self._searched.size + 16

    def _key(self, point: np.ndarray) -> bytes:
        return np.round(self._searched.to_unit(point), _COINCIDENT_DECIMALS).tobytes()

    def _initial_points(self) -> int:
        count = self.default_initial_points()
        if self.options["max_evaluations"]:
            count = min(count, max(self.options["max_evaluations"] // 2, 2))
        return self.remember("initial_points", self.options["initial_points"] or count)

    def _leader(self) -> Evaluation:
        return min(self._seen.values(), key=self.rank)

    def _score(self, points: list[np.ndarray]) -> list[Evaluation]:
        """Evaluations of the points, running only those that are new: twins would spoil the Kriging fit."""
        keys = [self._key(point) for point in points]
        new: dict[bytes, np.ndarray] = {}
        for key, point in zip(keys, points, strict=True):
            if key not in self._seen:
                new.setdefault(key, point)
        self._seen.update(zip(new, self.run_points(list(new.values())), strict=True))
        return [self._seen[key] for key in keys]

    def _explore(self, rng: np.random.Generator) -> None:
        seen, most = list(self._seen.values()), self.options["training_points"]
        unit = self._searched.to_unit(np.array([evaluation.point for evaluation in seen]))
        centre = self._searched.to_unit(self._leader().point)
        nearest = np.argsort(np.linalg.norm(unit - centre, axis=1), kind="stable")
        near = nearest[: min(most, max(len(seen) // 3, 2 * self._searched.size + 3))]
        reach = np.maximum(2 * np.sqrt(np.mean((unit[near] - centre) ** 2, axis=0)), _SMALLEST_STEP)
        whole_space = np.array([np.zeros_like(centre), np.ones_like(centre)])
        neighbourhood = np.array([centre - reach, centre + reach]).clip(0, 1)
        requests = [
            self._request([seen[index] for index in chosen], box, rng)
            for chosen, box in ((_spread_out(unit, nearest[0], most), whole_space), (near, neighbourhood))
        ]
        self._score(list(self._searched.from_unit(np.concatenate(list(self.map(propose, requests))))))

    def _request(
        self, training: list[Evaluation], box: np.ndarray, rng: np.random.Generator
    ) -> dict[str, Any]:
        """Failed points count as the worst seen, so that the search keeps away from them."""
        leader = self._leader()
        objectives = np.array([evaluation.objective for evaluation in training])
        sound = np.isfinite(objectives)
        constraints = np.zeros((len(training), len(leader.constraints)))
        if sound.any():
            # A few very bad points would take over the fit.
            lowest, median = objectives.min(), np.median(objectives[sound])
            ceiling = objectives[sound].max() if median == lowest else median + 4 * (median - lowest)
            objectives = np.minimum(objectives, min(ceiling, objectives[sound].max()))
            constraints[sound] = [evaluation.constraints for evaluation in training if not evaluation.error]
            constraints[~sound] = constraints[sound].max(axis=0)
            constraints = constraints[:, np.isfinite(constraints).all(axis=0)]
        if constraints.shape[1] > _MOST_CONSTRAINT_MODELS:
            constraints = constraints.max(axis=1, keepdims=True)
        return {
            "points": self._searched.to_unit(np.array([evaluation.point for evaluation in training])),
            "objectives": objectives,
            "constraints": constraints,
            "best": leader.objective if self.is_feasible(leader) else None,
            "box": box,
            "space": [self._searched.lower, self._searched.upper, self._searched.integer],
            "candidates": self.options["candidates"],
            "clusters": self.options["clusters"],
            "seed": _seed(rng),
        }

    def _refine(self, step: float) -> bool:
        """Whether any single move of `step`, as a share of each range, made progress."""
        centre, space = self._leader(), self._searched
        moves = np.diag(np.maximum(step * (space.upper - space.lower), space.integer))
        trials = self._score(list(space.snap(np.concatenate([centre.point + moves, centre.point - moves]))))
        moved = self.has_progressed(centre, self.options["tolerance"])
        together, vertex = centre.point.copy(), centre.point.copy()
        for axis in range(space.size):
            up, down = trials[axis], trials[axis + space.size]
            together[axis] = vertex[axis] = min(centre, up, down, key=self.rank).point[axis]
            if together[axis] == centre.point[axis]:
                vertex[axis] = _parabola_vertex([down, centre, up], axis)
        combined = [
            centre.point + share * (target - centre.point)
            for target in (together, vertex)
            for share in (0.5, 1)
        ]
        self._score(list(space.snap(np.array(combined))))
        return moved

    def _exchange(self) -> bool:
        """Whether it helps to move a small integer by one, and another variable so that their product stays.

        A few large turbines can do the work of many small ones, and no single move leads from one to the
        other.
        """
        centre, space, trials = self._leader(), self._searched, []
        point, free = centre.point, (space.lower < space.upper) & (centre.point > 0)
        for integer in np.flatnonzero(free & space.integer & (point <= _LARGEST_EXCHANGED)):
            for value in (point[integer] - 1, point[integer] + 1):
                if max(space.lower[integer], 1) <= value <= space.upper[integer]:
                    for other in np.flatnonzero(free & (np.arange(space.size) != integer)):
                        trial = point.copy()
                        trial[[integer, other]] = value, point[other] * point[integer] / value
                        trials.append(space.snap(trial))
        self._score(trials)
        return self.has_progressed(centre, self.options["tolerance"])


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


def _spread_out(points: np.ndarray, first: int, count: int) -> list[int]:
    """Up to `count` of the points, each as far as can be from those before it."""
    chosen, distance = [int(first)], np.full(len(points), np.inf)
    while len(chosen) < min(count, len(points)):
        distance = np.minimum(distance, np.linalg.norm(points - points[chosen[-1]], axis=1))
        chosen.append(int(np.argmax(distance)))
    return chosen


def _parabola_vertex(trials: list[Evaluation], axis: int) -> float:
    """Where on `axis` the parabola through three trials is lowest, or else the middle trial."""
    (a, b, c), (fa, fb, fc) = [trial.point[axis] for trial in trials], [trial.objective for trial in trials]
    if not (a < b < c and np.isfinite(fa + fb + fc) and min(fa, fc) > fb):
        return b
    left, right = (b - a) * (fb - fc), (b - c) * (fb - fa)
    return b - 0.5 * ((b - a) * left - (b - c) * right) / (left - right)
