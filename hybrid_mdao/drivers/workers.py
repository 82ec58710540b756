"""Spreading tasks over an executor, whose workers each build what they need once."""

import sys
import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import Any

import cloudpickle
from threadpoolctl import threadpool_limits

from hybrid_mdao.common.errors import RunError
from hybrid_mdao.common.runtime import configure_jax
from hybrid_mdao.drivers.interrupts import stop_requested

Task = Callable[[Any, Any], Any]

_MOST_DEATHS_IN_A_ROW = 3
# Thread-local, because a Dask worker may run several tasks at once.
_built = threading.local()


class Workers:
    """Runs `task(state, item)` on `count` workers, each of which gets its state from `build`.

    With `warms_up`, workers that have no first task run a copy of another's, which must be harmless.
    """

    def __init__(
        self, build: Callable[[], Any], count: int, executor: Executor, warms_up: bool = True
    ) -> None:
        self.count, self._executor = count, executor
        self._token, self._build = uuid.uuid4().hex, cloudpickle.dumps(build)
        self._builds_to_send, self._cold = 2 * count, warms_up

    def run(
        self,
        task: Task,
        n_chunks: int,
        chunk: Callable[[int], list[Any]],
        may_start: Callable[[], bool],
        meanwhile: Callable[[], None] = lambda: None,
    ) -> Iterator[tuple[int, list[Any]]]:
        """Yield each chunk's number and results as it finishes. An interrupt abandons those under way.

        `meanwhile` is called whenever the workers have been given work.
        """
        waiting, deaths = deque(range(n_chunks)), 0
        running: dict[Future[list[Any] | None], int] = {}
        pickled_task = cloudpickle.dumps(task)
        if self._cold and 0 < n_chunks < self.count:
            # Workers with nothing to do yet build and compile now, not one after another when first needed.
            for _ in range(self.count - n_chunks):
                self._submit(pickled_task, chunk(0))
        self._cold &= n_chunks == 0
        try:
            while (running or (waiting and may_start())) and not stop_requested.is_set():
                try:
                    # One spare keeps the workers busy while results are recorded.
                    while waiting and len(running) <= self.count and may_start():
                        future = self._submit(pickled_task, chunk(waiting[0]))
                        running[future] = waiting.popleft()
                    meanwhile()
                    done = wait(running, timeout=0.1, return_when=FIRST_COMPLETED).done
                    for future in sorted(done, key=lambda future: future.exception() is not None):
                        results, number = future.result(), running.pop(future)
                        if results is None:
                            self._builds_to_send += 1
                            waiting.appendleft(number)
                        else:
                            deaths = 0
                            yield number, results
                except _deaths() as error:
                    deaths += 1
                    if deaths > _MOST_DEATHS_IN_A_ROW:
                        raise RunError(
                            "Workers keep dying, perhaps for want of memory. Try fewer."
                        ) from error
                    waiting.extendleft(running.values())
                    running.clear()
                    self._builds_to_send = 2 * self.count
        finally:
            for future in running:
                future.cancel()

    def _submit(self, task: bytes, items: list[Any]) -> Future[list[Any] | None]:
        build = self._build if self._builds_to_send else None
        self._builds_to_send = max(self._builds_to_send - 1, 0)
        return self._executor.submit(_work, self._token, build, task, items)


def _deaths() -> tuple[type[Exception], ...]:
    """What an executor raises when a worker has died. Dask has a class of its own."""
    dask = sys.modules.get("distributed")
    return (BrokenExecutor, dask.KilledWorker) if dask else (BrokenExecutor,)


def _work(token: str, build: bytes | None, task: bytes, items: list[Any]) -> list[Any] | None:
    """None asks for `build`, which holds all the input data and so is not sent every time."""
    if getattr(_built, "token", None) != token:
        if build is None:
            return None
        configure_jax()  # A cluster's workers were not started by this package.
        _built.state, _built.token = cloudpickle.loads(build)(), token
        threadpool_limits(1)
    function = cloudpickle.loads(task)
    return [function(_built.state, item) for item in items]
