"""Getting the results of a search's tasks: from the checkpoint if it has them, else from the workers."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hybrid_mdao.drivers.evaluator import Evaluator
from hybrid_mdao.drivers.journal import Journal, key_of
from hybrid_mdao.drivers.workers import Task, Workers

_SECONDS_PER_CHUNK = 0.1
# A worker takes several seconds to import and load its compiled code, so less work than this is done here.
_SECONDS_WORTH_WORKERS = 20.0


class StopSearchError(Exception):
    """Unwinds a search that has used its budget or was interrupted."""


@dataclass
class TaskRunner:
    """Args:
    worker_starter: Starts the workers. Without them the tasks run in this process, on `evaluator`.
    may_start: Asked before each chunk of work.
    meanwhile: Called whenever the workers have been given work.
    """

    evaluator: Evaluator
    journal: Journal
    worker_starter: Callable[[], Workers] | None
    may_start: Callable[[], bool]
    meanwhile: Callable[[], None]
    workers: Workers | None = None
    _seconds_per_item: dict[str, float] = field(default_factory=dict)
    _seconds_in_batches: float = 0.0

    def start_workers(self) -> None:
        if self.worker_starter and not self.workers:
            self.workers = self.worker_starter()

    def results(self, task: Task, items: Sequence[Any]) -> Iterator[Any]:
        """In the order of the items. If the search must stop, those that are done; then StopSearchError."""
        name = getattr(task, "func", task).__name__
        keys = [key_of(name, item) for item in items]
        ready = {index: self.journal[key] for index, key in enumerate(keys) if key in self.journal}
        fresh = self._compute(task, name, {i: item for i, item in enumerate(items) if i not in ready}, keys)
        for index in range(len(items)):
            while index not in ready and (more := next(fresh, None)):
                ready.update(more)
            if index not in ready:
                yield from (ready[later] for later in sorted(ready))
                raise StopSearchError
            yield ready.pop(index)
        next(fresh, None)

    def _compute(
        self, task: Task, name: str, items: dict[int, Any], keys: list[str]
    ) -> Iterator[dict[int, Any]]:
        """Yield results by index as they finish, until all are done or the search must stop."""
        began, count = time.monotonic(), self.workers.count if self.workers else 1
        chunks = _in_chunks(list(items), self._seconds_per_item.get(name, np.inf), count)
        for number, results in self._finished(task, [[items[index] for index in chunk] for chunk in chunks]):
            done = dict(zip(chunks[number], results, strict=True))
            self.journal.add({keys[index]: result for index, result in done.items()})
            yield done
        if items:
            self._seconds_per_item[name] = max(time.monotonic() - began, 1e-6) * count / len(items)
            self.journal.sync()

    def _finished(self, task: Task, batches: list[list[Any]]) -> Iterator[tuple[int, list[Any]]]:
        """Each batch's number and results: from this process, until workers are started or worth starting."""
        done = 0
        while done < len(batches) and not self.workers and self.may_start():
            began = time.monotonic()
            results = [task(self.evaluator, item) for item in batches[done]]
            seconds, done = time.monotonic() - began, done + 1
            if done > 1:  # The first may include compiling.
                self._seconds_in_batches += seconds
                if self._seconds_in_batches + seconds * (len(batches) - done) > _SECONDS_WORTH_WORKERS:
                    self.start_workers()
            yield done - 1, results
        if self.workers:
            left = batches[done:]
            for number, results in self.workers.run(
                task, len(left), left.__getitem__, self.may_start, self.meanwhile
            ):
                yield done + number, results


def _in_chunks(indices: list[int], seconds_per_item: float, workers: int) -> list[list[int]]:
    """Cheap tasks travel together, so that sending them does not cost more than running them."""
    by_time = _SECONDS_PER_CHUNK / seconds_per_item
    chunks, start, least = [], 0, max(1, min(int(by_time / 8), len(indices) // (2 * workers)))
    while start < len(indices):
        # They shrink towards the end, so that all workers finish together.
        size = max(least, min(int(by_time), (len(indices) - start) // (2 * workers)))
        chunks.append(indices[start : start + size])
        start += size
    return chunks
