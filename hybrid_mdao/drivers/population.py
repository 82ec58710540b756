"""The base of the drivers that draw each generation from a Gaussian, and random search, the plainest."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.evaluator import Evaluation, Evaluator
from hybrid_mdao.drivers.protocols import ProblemWithPrior, coarse_parts, coarsely
from hybrid_mdao.drivers.workers import Task

# A sample this many of the generation's deviations beyond a bound falls from first place to last.
_OUT_OF_BOUNDS_REACH = 4.0
_MOST_TABULATED_VARIABLES = 30
_RESTART_PLACES = ("anywhere", "prior", "good", "best", "best_finely")
# Deviations of a restart, in those of the prior.
_FINEST, _CLOSE, _WIDER = 0.03, 0.15, 2.0
_FEWEST_FOR_A_SPREAD = 4


class PopulationDriver(SearchDriver):
    """Subclasses sample and learn in units of the prior, in which it is a standard normal.

    Samples are clipped to the bounds before they are run. They are ranked feasible first, with a penalty
    for the clipped distance. Each generation's mean and spread go to `tables["generations"]`.

    A model that has a coarse form is searched in that. Its alternatives are then scored in full, and the
    best of those is the answer.

    Attributes:
        alternatives: The best feasible points that are well apart from each other, best first.
        trail: The evaluations so far and the best point, after each generation that improved on it.
    """

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare("prior", None, types=dict, allow_none=True, desc="[mean, deviation] by design variable")
        declare(
            "population",
            None,
            types=int,
            lower=4,
            upper=20_000,
            allow_none=True,
            desc="By default 16, and 4 per variable",
        )
        declare("max_iterations", 1000, types=int, lower=1, desc="Most generations")
        declare("tolerance", 1e-7, types=(int, float), lower=0, desc="Relative gain that counts as progress")
        declare("patience", 40, types=int, lower=1, desc="Generations without progress that end the search")
        declare("restarts", 0, types=int, lower=0, desc="Times to start again elsewhere, once stalled")
        declare(
            "restart_places",
            ["anywhere", "anywhere", "anywhere", "best"],
            types=list,
            check_valid=_check_places,
            desc=f"Taken in turn; each is one of {', '.join(_RESTART_PLACES)}",
        )
        declare(
            "bound_slack", 0.0, types=(int, float), lower=0, desc="Spreads past a bound that cost no rank"
        )
        declare("keep", 5, types=int, lower=1, upper=1_000, desc="How many distinct good points to keep")
        declare(
            "distinct",
            0.25,
            types=(int, float),
            lower=0,
            desc="Their least distance, rms in prior deviations",
        )

    def begin(self, rng: np.random.Generator, population: int) -> None:
        """Start from the standard normal."""
        self._rng, self._population = rng, population

    def sample(self) -> np.ndarray:
        """One generation, a row for each member."""
        return self._rng.standard_normal((self._population, self.space.size))

    def learn(self, samples: np.ndarray, fitness: np.ndarray) -> None:
        """Take in the generation's scores; lower is better."""

    def search(self, rng: np.random.Generator) -> None:
        mean, self._prior_deviation = self._prior()
        self._deviation = self._prior_deviation
        self.alternatives: list[Evaluation] = []
        self.trail: list[tuple[int, Evaluation]] = []
        self._keep_distinct(self.evaluate([self.space.snap(self.start)]))
        for restart in range(self.options["restarts"] + 1):
            centre, self._deviation = (
                self._restart(restart, mean, rng) if restart else (mean, self._deviation)
            )
            self.begin(rng, self.options["population"] or min(16 + 4 * self.space.size, 200))
            self._evolve(restart, centre)

    def map(self, task: Task, items: Sequence[Any]) -> Iterator[Any]:
        return super().map(partial(_in_coarse_form, task=task), items)

    def _restart(
        self, number: int, mean: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """A centre and a deviation."""
        assert self.best
        places, lower, upper = self.options["restart_places"], self.space.lower, self.space.upper
        place, width = places[(number - 1) % len(places)], upper - lower
        deviation = np.where(width > 0, np.minimum(self._prior_deviation, width / 3), 1.0)
        if place in ("good", "best_finely") and len(self.alternatives) >= _FEWEST_FOR_A_SPREAD:
            return self._restart_among_good_points(place == "best_finely", deviation, rng)
        if place in ("best", "best_finely"):
            return self.best.point, _CLOSE * deviation
        if place == "anywhere":
            bounded, draws = np.isfinite(width), rng.uniform(size=len(mean))
            anywhere = lower + draws * np.where(bounded, width, 0)
            return np.where(bounded, anywhere, mean + deviation * ndtri(draws)), deviation
        wide = _WIDER * self._prior_deviation
        draws = rng.uniform(ndtr((lower - mean) / wide), ndtr((upper - mean) / wide))
        return np.clip(mean + wide * ndtri(draws), lower, upper), deviation

    def _restart_among_good_points(
        self, at_best: bool, widest: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """A variable on which the good points agree is searched finely, and the others widely."""
        assert self.best
        good = np.array([found.point for found in self.alternatives])
        quartiles = np.percentile(good, [25, 75], axis=0)
        spread = np.clip(quartiles[1] - quartiles[0], _FINEST * widest, widest)
        if at_best:
            # Some variables must stay on their peak while others move, and which is not known.
            return self.best.point, spread * _CLOSE ** rng.uniform(size=len(spread))
        return good[rng.integers(len(good))], spread

    def _evolve(self, restart: int, centre: np.ndarray) -> None:
        """Until this start's own best has stalled."""
        stalled, (violation, objective) = 0, (np.inf, np.inf)
        while (generation := len(self.tables.get("generations", ()))) < self.options["max_iterations"]:
            samples = self.sample()
            wanted = centre + self._deviation * samples
            evaluations = self.evaluate(self.space.snap(wanted))
            self._keep_distinct(evaluations)
            self._tabulate({"generation": generation, "restart": restart}, wanted, evaluations)
            self.learn(samples, self._fitness(wanted, evaluations))
            stalled, leader = stalled + 1, min(map(self.rank, evaluations))
            if leader < (
                violation,
                objective if violation else objective - self.options["tolerance"] * abs(objective),
            ):
                stalled, (violation, objective) = 0, leader
            if stalled >= self.options["patience"] or samples.std(axis=0).max() < 1e-9:
                return
        self.stop_on_budget()

    def _finish(self, standing: Evaluation | None = None) -> None:
        if self.best and not self.best.error:
            self._keep_distinct([self.best])
            if coarse_parts(self.evaluator):
                in_full = self._scored_in_full(self.alternatives or [self.best])
                self.best, standing = min(in_full, key=self.rank), in_full[-1]
                self.alternatives = sorted(filter(self.is_feasible, in_full), key=self.rank)
        super()._finish(standing)

    def _scored_in_full(self, kept: list[Evaluation]) -> list[Evaluation]:
        """The best, and as many of the others as the time limit allows."""
        scored = []
        for found in kept:
            began = self.seconds
            scored.append(self.evaluator.evaluate(found.point))
            # One more may have to be followed by the best again.
            if not self.has_time_for(2 * (self.seconds - began)):
                break
        return scored

    def _prior(self) -> tuple[np.ndarray, np.ndarray]:
        """The option's, else the Problem's own, else the start point and a quarter of each range."""
        space, given = self.space, self.options["prior"] or {}
        for name in given.keys() - space.slices.keys():
            raise InputError(
                f"The prior names '{name}', which is no design variable. {suggest(name, space.slices)}"
            )
        mean, deviation = space.snap(self.start), (space.upper - space.lower) / 4
        problem = self.evaluator.problem
        for name, moments in {
            **(problem.prior if isinstance(problem, ProblemWithPrior) else {}),
            **given,
        }.items():
            if name in space.slices:
                try:
                    mean[space.slices[name]], deviation[space.slices[name]] = moments
                except (TypeError, ValueError):
                    raise InputError(f"Write the prior of '{name}' as [mean, deviation].") from None
        for name, where in space.slices.items():
            free = space.upper[where] > space.lower[where]
            if not (np.isfinite(deviation[where]) & ((deviation[where] > 0) | ~free)).all():
                raise InputError(f"'{name}' needs both bounds, or a prior with a deviation above zero.")
        return mean, np.where(deviation > 0, deviation, 1.0)

    def _fitness(self, wanted: np.ndarray, evaluations: list[Evaluation]) -> np.ndarray:
        _, order = np.unique(
            [self.rank(evaluation) for evaluation in evaluations], axis=0, return_inverse=True
        )
        clipped = np.abs(wanted - wanted.clip(self.space.lower, self.space.upper))
        beyond = np.maximum(clipped / wanted.std(axis=0).clip(1e-300) - self.options["bound_slack"], 0)
        from scipy.stats import rankdata  # It is slow to import, and many commands never need it.

        return rankdata(order.ravel()) / len(evaluations) + ((beyond / _OUT_OF_BOUNDS_REACH) ** 2).sum(axis=1)

    def _keep_distinct(self, evaluations: list[Evaluation]) -> None:
        kept: list[Evaluation] = []
        for candidate in sorted(filter(self.is_feasible, [*self.alternatives, *evaluations]), key=self.rank):
            gaps = [
                np.sqrt(np.mean(((candidate.point - other.point) / self._prior_deviation) ** 2))
                for other in kept
            ]
            if min(gaps, default=np.inf) > self.options["distinct"]:
                kept.append(candidate)
                if len(kept) == self.options["keep"]:
                    break
        self.alternatives = kept
        if self.best and not (self.trail and self.trail[-1][1] is self.best):
            self.trail.append((self.evaluations, self.best))

    def _tabulate(self, place: dict[str, int], points: np.ndarray, evaluations: list[Evaluation]) -> None:
        values = [evaluation.value for evaluation in evaluations if not evaluation.error]
        row: dict[str, Any] = {**place, "evaluations": self.evaluations}
        row |= {"mean": np.mean(values), "spread": np.std(values)} if values else {}
        row["best"] = self.improvements[-1][2] if self.improvements else np.nan
        for name, where in self.space.slices.items():
            block = points[:, where]
            if block.shape[1] == 1 or self.space.size > _MOST_TABULATED_VARIABLES:
                columns = {name: block}
            else:
                columns = {f"{name}_{index}": block[:, [index]] for index in range(block.shape[1])}
            for label, column in columns.items():
                row |= {f"{label}_mean": column.mean(), f"{label}_spread": column.std(axis=0).mean()}
        self.tables.setdefault("generations", []).append(row)

    def least_spread(self) -> np.ndarray:
        """A whole-number variable must go on reaching its neighbours."""
        return np.where(self.space.integer, 0.25 / self._deviation, 0.0)


def _check_places(name: str, places: list[str]) -> None:
    if not places or any(place not in _RESTART_PLACES for place in places):
        raise InputError(f"{name} must list one or more of {', '.join(_RESTART_PLACES)}.")


def _in_coarse_form(evaluator: Evaluator, item: Any, task: Task) -> Any:
    with coarsely(evaluator):
        return task(evaluator, item)


class RandomSearchDriver(PopulationDriver):
    """Draws every generation from the prior: the yardstick for the others."""
