"""Spreading tasks over processes or a cluster. Each worker builds its Problem once."""

import os
import signal
import threading
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import Any

import cloudpickle
from loky import ProcessPoolExecutor
from threadpoolctl import ThreadpoolController

from hybrid_mdao.drivers.evaluator import Evaluator, Recipe
from hybrid_mdao.drivers.interrupts import stop_requested
from hybrid_mdao.errors import RunError

Task = Callable[[Evaluator, Any], Any]

_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "PJRT_NPROC"], "1")
_MOST_RESTARTS = 3
# Thread-local, because a Dask worker may run several tasks at once.
_built = threading.local()


class Workers:
    """Runs tasks on `executor`, or on `count` local processes of its own."""

    def __init__(self, recipe: Recipe, count: int, executor: Executor | None = None) -> None:
        self.count = count
        self._token, self._recipe = uuid.uuid4().hex, cloudpickle.dumps(recipe)
        self._own = executor is None
        self._executor = executor or _local_processes(count)
        self._recipes_to_send = 2 * count

    def run(
        self, task: Task, chunks: Sequence[list[Any]], may_start: Callable[[], bool]
    ) -> Iterator[tuple[int, list[Any]]]:
        """Yields each chunk's index and results as it finishes. An interrupt abandons those under way."""
        waiting, restarts = deque(range(len(chunks))), 0
        running: dict[Future[list[Any] | None], int] = {}
        pickled_task = cloudpickle.dumps(task)
        while (running or (waiting and may_start())) and not stop_requested.is_set():
            try:
                while waiting and len(running) < 2 * self.count and may_start():
                    future = self._submit(pickled_task, chunks[waiting[0]])
                    running[future] = waiting.popleft()
                done = wait(running, timeout=0.1, return_when=FIRST_COMPLETED).done
                for future in sorted(done, key=lambda future: future.exception() is not None):
                    results, index = future.result(), running.pop(future)
                    if results is None:
                        self._recipes_to_send += 1
                        waiting.appendleft(index)
                    else:
                        yield index, results
            except BrokenExecutor as error:
                restarts += 1
                waiting.extendleft(running.values())
                running.clear()
                if not stop_requested.is_set():
                    self._restart(error, restarts)

    def close(self) -> None:
        if self._own:
            self._executor.shutdown(wait=True, kill_workers=True)  # type: ignore[call-arg]

    def _submit(self, task: bytes, items: list[Any]) -> Future[list[Any] | None]:
        recipe = self._recipe if self._recipes_to_send else None
        self._recipes_to_send = max(self._recipes_to_send - 1, 0)
        return self._executor.submit(_work, self._token, recipe, task, items)

    def _restart(self, error: Exception, restarts: int) -> None:
        if not self._own or restarts > _MOST_RESTARTS:
            raise RunError(
                f"The workers keep dying, perhaps for want of memory. Try fewer. {error}"
            ) from error
        self.close()
        self._executor, self._recipes_to_send = _local_processes(self.count), 2 * self.count


def _local_processes(count: int) -> Executor:
    return ProcessPoolExecutor(count, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD)


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it however it ends."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    threading.Thread(target=watch, daemon=True).start()


def _work(token: str, recipe: bytes | None, task: bytes, items: list[Any]) -> list[Any] | None:
    """None asks for the recipe."""
    if getattr(_built, "token", None) != token:
        if recipe is None:
            return None
        _built.evaluator, _built.token = cloudpickle.loads(recipe).build(), token
        ThreadpoolController().limit(limits=1)
    function = cloudpickle.loads(task)
    return [function(_built.evaluator, item) for item in items]
