"""The base of searches made of tasks that each use many model runs, such as local searches."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.descent import Descent
from hybrid_mdao.drivers.evaluator import Effort, Evaluation, Evaluator
from hybrid_mdao.drivers.interrupts import stop_requested
from hybrid_mdao.drivers.protocols import ProposesStarts, parts_that_are


class _CutShortError(Exception):
    """Carries the result of an interrupted task past the checkpoint, so that a resume does the task again."""


def _whole_or_not_at_all(
    task: Callable[..., dict[str, Any]], evaluator: Evaluator, item: Any
) -> dict[str, Any]:
    log: list[Evaluation] = []
    evaluator.log = log if evaluator.recorded_names else None
    evaluator.effort = Effort()
    try:
        result = task(evaluator, item)
    finally:
        evaluator.log = None
    result["effort"] = dict(vars(evaluator.effort))
    result["steps"] = [
        replace(step, constraints=np.zeros(0)) for step in log if step is not result.get("evaluation")
    ]
    if stop_requested.is_set():
        raise _CutShortError(result)
    return result


class LongTaskDriver(SearchDriver):
    uses_derivatives = True

    def deadline(self, kept_share: float = 0.0) -> float:
        """The `time.time()` at which all but this share of the time limit is used."""
        left = self.seconds_left
        return np.inf if left is None else time.time() + left - kept_share * self.options["time_limit"]

    def run_tasks(
        self, task: partial[dict[str, Any]], items: Sequence[dict[str, Any]], most_cost: int, kept: int = 0
    ) -> Iterator[dict[str, Any]]:
        """Run and report tasks in order until all but `kept` of the budget is used.

        A task returns at least `evaluation` and `cost`, which is at most `most_cost` and at most its item's
        `budget`. One that would overdraw is run again with just what is left, so that the outcome does not
        depend on how many ran at once. The item alone must tell one kind of task from another.
        """

        def left() -> float:
            return np.inf if self.evaluations_left is None else self.evaluations_left - kept

        def results(items: Sequence[dict[str, Any]]) -> Iterator[dict[str, Any]]:
            budget = int(left()) if left() < most_cost else None
            return self.map(guarded, [{**item, "budget": budget} for item in items])

        guarded = partial(_whole_or_not_at_all, task)
        if left() <= 0:
            return
        try:
            for item, result in zip(items, results(items), strict=True):
                if result["cost"] > left():
                    (result,) = results([item])
                self._count_effort(result)
                self.report(result["evaluation"], result["cost"], result.pop("steps"))
                yield result
                if left() <= 0:
                    break
        except _CutShortError as error:
            self.report(*(error.args[0][name] for name in ("evaluation", "cost", "steps")))
            self.stop_on_budget()

    def map_whole(self, task: Callable[..., dict[str, Any]], items: Sequence[Any]) -> list[dict[str, Any]]:
        """`map` for tasks that an interrupt cuts short. Such a result is dropped, and the search ends."""
        try:
            results = list(self.map(partial(_whole_or_not_at_all, task), items))
        except _CutShortError:
            self.stop_on_budget()
        for result in results:
            self._count_effort(result)
        return results

    def _count_effort(self, result: dict[str, Any]) -> None:
        for name, amount in result.pop("effort", {}).items():
            setattr(self.result, name, getattr(self.result, name) + amount)

    def refine(self, descent: Descent, point: np.ndarray) -> dict[str, Any] | None:
        """A local search on the full model, with all that is left of time and budget."""
        task = partial(search_from, descent=descent, coarse=False, deadline=self.deadline())
        results = list(self.descend(task, [{"start": point, "refine": True}], descent.most_cost))
        return results[0] if results else None

    def descend(
        self, task: partial[dict[str, Any]], items: list[dict[str, Any]], most_cost: int, kept: int = 0
    ) -> Iterator[dict[str, Any]]:
        """`run_tasks` for local searches. One that the clock stopped before a resume goes on from there."""
        leg = 0
        while items:
            unfinished, leg = [], leg + 1
            for result, item in zip(self.run_tasks(task, items, most_cost, kept), items, strict=False):
                if result.get("out_of_time") and time.time() < task.keywords["deadline"]:
                    unfinished.append(item | {"start": result["evaluation"].point, "seed": None, "leg": leg})
                else:
                    yield result
            items = unfinished


def search_from(
    evaluator: Evaluator, item: dict[str, Any], descent: Descent, coarse: bool, deadline: float
) -> dict[str, Any]:
    began, point = time.perf_counter(), item["start"]
    if item.get("seed") is not None:
        point = _random_start(evaluator, point, np.random.default_rng(item["seed"]))
    evaluation, cost, converged = descent(evaluator, point, coarse, item["budget"], deadline)
    return {
        "evaluation": evaluation,
        "cost": cost,
        "converged": converged,
        "out_of_time": not converged and time.time() > deadline,
        "seconds": time.perf_counter() - began,
    }


def _random_start(evaluator: Evaluator, start: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    space, proposing = evaluator.space, parts_that_are(ProposesStarts, evaluator)
    if not proposing:
        space.require_bounds("A search from several starts")
    with np.errstate(invalid="ignore"):
        point = np.where(
            np.isfinite(space.upper - space.lower), space.from_unit(rng.random(space.size)), start
        )
    for part in proposing:
        for name, values in part.random_start(rng).items():
            if name in space.slices:
                point[space.slices[name]] = values
    return space.snap(point)
