"""The base of every driver: budget, workers, checkpoint, recording and the best point."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from threadpoolctl import threadpool_limits

from hybrid_mdao.common.errors import InputError, RunError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.common.openmdao_private.drivers import DriverWithHooks
from hybrid_mdao.drivers.compiling_ahead import compiling_ahead
from hybrid_mdao.drivers.evaluator import Evaluation, Evaluator
from hybrid_mdao.drivers.executors import LocalProcesses
from hybrid_mdao.drivers.interrupts import stop_requested, stopping_on_signals
from hybrid_mdao.drivers.journal import Journal, key_of
from hybrid_mdao.drivers.protocols import RebuildableProblem
from hybrid_mdao.drivers.space import space_of
from hybrid_mdao.drivers.tasks import StopSearchError, TaskRunner
from hybrid_mdao.drivers.worker_setup import WorkerSetup
from hybrid_mdao.drivers.workers import Task, Workers

# Options that say how a search is run. The others say which search it is.
RUN_OPTIONS = (
    "seed",
    "max_evaluations",
    "time_limit",
    "workers",
    "eager_workers",
    "executor",
    "problem_factory",
    "checkpoint",
    "progress",
)
_FAILURES_BEFORE_GIVING_UP = 100
_MOST_UNWRITTEN = 1000
_OVERRUN = 0.1
# Shares of a variable's range, and of the objective.
_ALL_BUT_ZERO, _NO_WORSE = 1e-4, 1e-5


@dataclass(frozen=True)
class Progress:
    evaluations: int
    best: float | None
    """The best feasible objective so far, in its own units."""
    share_done: float | None
    """An estimate from 0 to 1, if there is one."""


class SearchDriver(DriverWithHooks):
    """Subclass this and write `search`, which calls `evaluate` or `map` until it has converged.

    A search must depend only on its random generator and on the results it gets back. Then it gives the
    same answer on any number of workers, and can be resumed from a checkpoint.

    Attributes:
        best: The best Evaluation so far: the feasible one of lowest objective, or the least infeasible.
        status: converged, budget, interrupted or infeasible, once run.
        evaluations: Model runs so far.
        improvements: (evaluations, seconds, objective) each time a better feasible point was found.
        tables: Rows that the search wants to keep, by table name; a study writes them as CSV.
    """

    uses_workers = True
    """False for a search that only ever has one point to run."""
    uses_derivatives = False
    fails_on_budget = False
    """Whether `result.success` is false at a limit, as for a gradient method that has not converged."""
    earlier_best: np.ndarray | None = None
    """The best point of an earlier search that cannot be replayed. It is scored first, and is the start."""

    best: Evaluation | None
    status: str | None
    evaluations: int
    failures: int

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for ability in (
            "optimization",
            "inequality_constraints",
            "equality_constraints",
            "two_sided_constraints",
        ):
            self.supports[ability] = True
        self._reset()

    def _declare_options(self) -> None:
        declare = self.options.declare
        declare("seed", 0, types=int, lower=0, desc="Seed of the random numbers")
        declare("max_evaluations", None, types=int, lower=1, allow_none=True, desc="Stop after this many")
        declare(
            "time_limit",
            None,
            types=(int, float),
            lower=0,
            allow_none=True,
            desc="Stop after this many seconds",
        )
        declare(
            "workers",
            1,
            types=int,
            lower=1,
            upper=100_000,
            desc="Processes to use, or the size of the executor",
        )
        declare("eager_workers", True, types=bool, desc="False starts them only once the search proves long")
        declare(
            "executor", None, types=Executor, allow_none=True, recordable=False, desc="Used for the workers"
        )
        declare("problem_factory", None, recordable=False, desc="Builds the same Problem in each worker")
        declare(
            "checkpoint",
            None,
            types=(str, Path),
            allow_none=True,
            desc="File to keep results in and resume from",
        )
        declare("progress", None, recordable=False, desc="Called with a Progress after each evaluation")
        declare("integers", [], types=list, desc="Design variables that are integers, besides tagged ones")
        declare("feasibility_tolerance", 1e-6, types=(int, float), lower=0, desc="On scaled constraints")

    def search(self, rng: np.random.Generator) -> None:
        """Look for the optimum. Return on convergence; the base class ends the search on budget."""
        raise TypeError(f"{type(self).__name__} must define search()")

    def evaluate(self, points: np.ndarray | Sequence[np.ndarray]) -> list[Evaluation]:
        """Run the model at each point, in parallel, and record the results in order."""
        allowed = len(points) if self.evaluations_left is None else self.evaluations_left
        # Copies, because a search may go on to change its arrays.
        items = [np.array(point, dtype=float) for point in points[:allowed]]
        results, began = [], time.monotonic()
        for evaluation in self.map(Evaluator.evaluate, items):
            self.result.model_time += time.monotonic() - began
            self.report(evaluation)
            results.append(evaluation)
            began = time.monotonic()
        if len(results) < len(points):
            raise StopSearchError
        return results

    def map(self, task: Task, items: Sequence[Any]) -> Iterator[Any]:
        """Yield `task(evaluator, item)` for each item, in order, computed in parallel and checkpointed.

        Items and results are plain data, arrays and Evaluations. The task's name and an item must
        determine the result. Nothing is counted or recorded; call `report` for that.
        """
        if self.evaluations_left == 0:
            raise StopSearchError
        yield from self._tasks.results(task, items)

    def report(self, evaluation: Evaluation, cost: int = 1, steps: Sequence[Evaluation] = ()) -> None:
        """Count an evaluation as `cost` model runs, record it, and keep it if it is the best.

        `steps` led up to it. They are only recorded: they may be on a coarse model or between integers.
        """
        for step in steps:
            self._record(step, "step")
        self.evaluations += cost
        if self.best is None or self.rank(evaluation) < self.rank(self.best):
            self.best = evaluation
            if self.is_feasible(evaluation):
                self.improvements.append((self.evaluations, self.seconds, evaluation.value))
        self.failures += evaluation.error is not None
        self._record(evaluation)
        if self.best.error and self.failures >= _FAILURES_BEFORE_GIVING_UP:
            raise StopSearchError
        if self.options["progress"]:
            best = self.best.value if self.is_feasible(self.best) else None
            self.options["progress"](Progress(self.evaluations, best, self._share_done()))

    def stop_on_budget(self) -> NoReturn:
        """End the search with the status `budget`, for a limit of the search's own."""
        raise StopSearchError

    def remember(self, name: str, value: Any) -> Any:
        """`value`, or what it was before a resume. For choices that depend on the budget or the clock."""
        key = key_of("remembered", name)
        if key in self._journal:
            return self._journal[key]
        self._journal.add({key: value})
        return value

    def is_feasible(self, evaluation: Evaluation) -> bool:
        return evaluation.violation <= self.options["feasibility_tolerance"]

    def rank(self, evaluation: Evaluation) -> tuple[float, float]:
        """A sort key: feasible points by objective, then the others by violation."""
        return evaluation.rank(self.options["feasibility_tolerance"])

    def has_progressed(self, earlier: Evaluation | None, tolerance: float) -> bool:
        """Whether the best point is less infeasible than `earlier`, or better by a relative `tolerance`."""
        assert self.best and earlier
        if not self.is_feasible(earlier):
            return self.rank(self.best) < self.rank(earlier)
        return earlier.objective - self.best.objective > tolerance * abs(earlier.objective)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float | None:
        limit = self.options["time_limit"]
        return None if limit is None else max(limit - self.seconds, 0.0)

    def has_time_for(self, seconds: float) -> bool:
        """Whether closing work of this length ends within the allowance beyond the time limit."""
        limit = self.options["time_limit"]
        return limit is None or self.seconds + seconds <= (1 + _OVERRUN) * limit

    @property
    def evaluations_left(self) -> int | None:
        limit = self.options["max_evaluations"]
        return None if limit is None else max(limit - self.evaluations, 0)

    def run(self) -> bool:
        """OpenMDAO's entry point; True means failure. The model is left at the best point."""
        self.result.reset()
        self._reset()
        self.check_start()
        problem = self.problem
        self.space = space_of(problem, self.options["integers"])
        self.evaluator = Evaluator(problem, self.space, self.recorded_names())
        self.start = self.evaluator.point() if self.earlier_best is None else self.earlier_best
        checkpoint = self.options["checkpoint"]
        with ExitStack() as stack:
            stack.enter_context(stopping_on_signals())
            # Threaded BLAS sums in another order, and the answer would depend on the workers.
            stack.enter_context(threadpool_limits(1))
            self._journal = stack.enter_context(closing(Journal(Path(checkpoint) if checkpoint else None)))
            self._tasks = TaskRunner(
                self.evaluator,
                self._journal,
                self._worker_starter(stack),
                self._may_start,
                self._write_records,
            )
            if self.options["eager_workers"] or self.options["executor"]:
                self._tasks.start_workers()
            elif self.options["workers"] > 1:
                stack.enter_context(compiling_ahead(problem, self.uses_derivatives))
            self.status = "budget"
            with suppress(StopSearchError):
                if self.earlier_best is not None:
                    self.evaluate([self.earlier_best])
                self.search(np.random.default_rng(self.options["seed"]))
                self.status = "converged"
            if stop_requested.is_set():
                self.status = "interrupted"
            self._write_records()
            self._finish()
        self.result.model_evals = self.evaluations
        return self.status != "converged" and (self.status != "budget" or self.fails_on_budget)

    def get_exit_status(self) -> str:
        return str(self.status).upper()

    def _reset(self) -> None:
        self.best = None
        self.status = None
        self.evaluations = self.failures = 0
        self.share_done: float | None = None
        self.improvements: list[tuple[int, float, float]] = []
        self.tables: dict[str, list[dict[str, Any]]] = {}
        self._started = time.monotonic()
        self._unwritten: list[tuple[Evaluation, str]] = []

    def _worker_starter(self, stack: ExitStack) -> Callable[[], Workers] | None:
        count, executor = self.options["workers"], self.options["executor"]
        if count == 1 and executor is None:
            return None
        if not self.uses_workers:
            if self.options["eager_workers"]:
                assume(f"{type(self).__name__} runs one point at a time, so it uses no workers.")
            return None
        problem, factory = self.evaluator.problem, self.options["problem_factory"]
        if factory is None and isinstance(problem, RebuildableProblem):
            factory = problem.factory
        if factory is None:
            raise InputError(
                "Each worker builds its own Problem. Give the driver a problem_factory that returns it."
            )
        build = WorkerSetup.copying(self.evaluator, factory).build
        return lambda: Workers(build, count, executor or stack.enter_context(LocalProcesses(count)))

    def _may_start(self) -> bool:
        """However short the time limit, there must be one design to show for it."""
        return not stop_requested.is_set() and (self.seconds_left != 0 or self.best is None)

    def _share_done(self) -> float | None:
        used = {"max_evaluations": self.evaluations, "time_limit": self.seconds}
        shares = [used[limit] / self.options[limit] for limit in used if self.options[limit]]
        shares += [] if self.share_done is None else [self.share_done]
        return min(max(shares), 1.0) if shares else None

    def _record(self, evaluation: Evaluation, note: str = "") -> None:
        """With workers, the writing waits until they have their next work."""
        self._unwritten.append((evaluation, note))
        if self._tasks.workers is None or len(self._unwritten) > _MOST_UNWRITTEN:
            self._write_records()

    def _write_records(self) -> None:
        unwritten, self._unwritten = self._unwritten, []
        for evaluation, note in unwritten:
            if self.has_recorders or self.options["debug_print"]:
                self.evaluator.show(evaluation)
                self.record_case(evaluation.error is None, evaluation.error or note)
            wants_totals = self.recording_options["record_derivatives"] and self.has_recorders
            if wants_totals and self.uses_derivatives and not evaluation.error:
                # The search may have taken them on a worker, or left out the sparse constraints.
                self.evaluator.evaluate(evaluation.point)
                self.record_totals()
            self.iter_count += 1

    def _finish(self, standing: Evaluation | None = None) -> None:
        """Leave the model at the best point. `standing` is its last evaluation, if that is known."""
        if self.best is None or (self.best.error and self.status == "interrupted"):
            if self.status == "interrupted":
                raise KeyboardInterrupt
            raise RunError(f"{type(self).__name__} evaluated no point. Give it a larger budget.")
        if self.best.error:
            raise RunError(f"All {self.failures} evaluations failed. The first error was: {self.best.error}")
        again = self.best if standing is self.best else self.evaluator.evaluate(self.best.point)
        if self._tasks.workers and not np.isclose(again.objective, self.best.objective, rtol=1e-5, atol=1e-9):
            raise RunError(
                f"The best point scores {self.best.value:.8g} on the workers and {again.value:.8g} here. "
                "Give the driver a problem_factory that builds exactly this model."
            )
        again = self._with_exact_zeros(again)
        if not self.is_feasible(again) and self.status != "interrupted":
            if self.status == "budget":
                warn(
                    "The search reached its limit before it found a feasible design, so one may still exist. "
                    "Raise time_limit or max_evaluations."
                )
            self.status = "infeasible"

    def _with_exact_zeros(self, found: Evaluation) -> Evaluation:
        """A size that the search has all but rejected becomes zero, if that is no worse."""
        space, point = self.space, found.point.copy()
        for where in space.slices.values():
            is_size = (
                where.stop - where.start == 1 and space.lower[where] == 0 and np.isfinite(space.upper[where])
            )
            if is_size and point[where] < _ALL_BUT_ZERO * space.upper[where]:
                point[where] = 0.0
        if np.array_equal(point, found.point):
            return found
        rounded = self.evaluator.evaluate(point)
        (violation, objective), (earlier_violation, earlier_objective) = self.rank(rounded), self.rank(found)
        if violation <= earlier_violation and objective <= earlier_objective + _NO_WORSE * abs(
            earlier_objective
        ):
            self.best = rounded
            return rounded
        return self.evaluator.evaluate(found.point)
