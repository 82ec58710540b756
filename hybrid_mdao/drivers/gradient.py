"""The base of the gradient drivers: local searches from one start or many."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.descent import Descent, Method
from hybrid_mdao.drivers.evaluator import Evaluation, Evaluator
from hybrid_mdao.drivers.interrupts import stop_requested
from hybrid_mdao.drivers.smooth import parts_with

# Of a limit, the share that is kept for refining the best start on the full model.
_KEPT_FOR_REFINING = 0.15
_STARTS_AT_ONCE = 256


class _CutShortError(Exception):
    """Carries the result of an interrupted task past the checkpoint, so that a resume does the task again."""


def _whole_or_not_at_all(
    task: Callable[..., dict[str, Any]], evaluator: Evaluator, item: Any
) -> dict[str, Any]:
    log: list[Evaluation] = []
    evaluator.log = log if evaluator.recorded_names else None
    try:
        result = task(evaluator, item)
    finally:
        evaluator.log = None
    result["steps"] = [
        replace(step, constraints=np.zeros(0)) for step in log if step is not result.get("evaluation")
    ]
    if stop_requested.is_set():
        raise _CutShortError(result)
    return result


class LongTaskDriver(SearchDriver):
    """For searches made of tasks that each use many model runs."""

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
            return list(self.map(partial(_whole_or_not_at_all, task), items))
        except _CutShortError:
            self.stop_on_budget()

    def refine(self, descent: Descent, point: np.ndarray) -> dict[str, Any] | None:
        """A local search on the full model, with all that is left of time and budget."""
        task = partial(_search_from, descent=descent, coarse=False, deadline=self.deadline())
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


class GradientDriver(LongTaskDriver):
    """Subclasses supply `method`. Whole-number variables keep their start values.

    The first start is where the model stands. For the others, a component may offer `random_start(rng)`,
    which returns values by design variable; other variables are drawn between their bounds.
    Each start's result is a row of `tables["starts"]`.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.supports["gradients"] = True

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare("starts", 1, types=int, lower=1, desc="Number of local searches")
        declare("max_iterations", 300, types=int, lower=1, desc="Most iterations of each")
        declare("tolerance", 1e-6, types=(int, float), lower=0, desc="Of the method, on the scaled problem")
        declare("refine", True, types=bool, desc="After searching on a coarse model, go on with the full one")

    def method(self) -> Method:
        raise TypeError(f"{type(self).__name__} must define method()")

    def search(self, rng: np.random.Generator) -> None:
        options, start = self.options, self.space.snap(self.start)
        descent = Descent(
            self.method(), options["max_iterations"], options["tolerance"], options["feasibility_tolerance"]
        )
        coarse = bool(parts_with(self.evaluator, "has_coarse_form"))
        kept_share = _KEPT_FOR_REFINING if coarse and options["refine"] else 0.0
        deadline, rows = self.deadline(kept_share), self.tables.setdefault("starts", [])
        task = partial(_search_from, descent=descent, coarse=coarse, deadline=deadline)
        self.evaluate([start])
        seeds = [None, *rng.integers(2**63, size=options["starts"] - 1).tolist()]
        kept, converged = int(kept_share * (options["max_evaluations"] or 0)), False
        for first in range(0, len(seeds), _STARTS_AT_ONCE):
            items = [{"start": start, "seed": seed} for seed in seeds[first : first + _STARTS_AT_ONCE]]
            for result in self.descend(task, items, descent.most_cost, kept):
                rows.append({"start": len(rows), **self._row(result)})
                converged |= result["converged"]
                self.share_done = len(rows) / len(seeds)
                if time.time() > deadline:
                    break
            if len(rows) < first + len(items):
                break
        if kept_share and self.best and not self.best.error:
            refined = self.refine(descent, self.best.point)
            converged = bool(refined and refined["converged"])
        if len(rows) < len(seeds) or not converged or self.evaluations_left == 0:
            self.stop_on_budget()

    def _row(self, result: dict[str, Any]) -> dict[str, Any]:
        evaluation: Evaluation = result["evaluation"]
        row = {"objective": evaluation.value, "feasible": self.is_feasible(evaluation)}
        row |= {"converged": result["converged"], "evaluations": result["cost"], "seconds": result["seconds"]}
        for name, where in self.space.slices.items():
            values = evaluation.point[where]
            row |= {name: values[0]} if len(values) == 1 else {f"{name}_{i}": v for i, v in enumerate(values)}
        return row


def _search_from(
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
    space, offers = evaluator.space, parts_with(evaluator, "random_start")
    if not offers:
        space.require_bounds("A search from several starts")
    with np.errstate(invalid="ignore"):
        point = np.where(
            np.isfinite(space.upper - space.lower), space.from_unit(rng.random(space.size)), start
        )
    for part in offers:
        for name, values in part.random_start(rng).items():
            if name in space.slices:
                point[space.slices[name]] = values
    return space.snap(point)
