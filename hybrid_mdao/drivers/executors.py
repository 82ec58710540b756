"""Places to run workers: local processes, a Dask cluster, or MPI ranks."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager, suppress
from typing import Any

import psutil
from loky import ProcessPoolExecutor, cpu_count
from loky.backend.context import LokyContext

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.runtime import configure_own_process

_WORKER_ENVIRONMENT = {
    **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
    "OPENMDAO_USE_MPI": "0",
    "OPENMDAO_REPORTS": "0",
}
_DASK_PATIENCE_SECONDS = 30
_MOST_USUAL_WORKERS = 8


def usual_worker_count() -> int:
    return min(cpu_count(), _MOST_USUAL_WORKERS)


def require_workers(count: int) -> None:
    if count < 1:
        raise InputError(f"workers is {count}. Give at least 1.")


class LocalProcesses(Executor):
    """A process pool that starts again after a worker has died, and whose workers end with this process."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._pool = self._new_pool()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with _sheltered_from_ctrl_c():
            try:
                return self._pool.submit(fn, *args, **kwargs)
            except BrokenExecutor:
                self.shutdown()
                self._pool = self._new_pool()
                return self._pool.submit(fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Work still under way is abandoned."""
        self._pool.shutdown(wait=True, kill_workers=True)

    def _new_pool(self) -> ProcessPoolExecutor:
        settings = {"initializer": _follow_parent, "initargs": (os.getpid(),), "env": _WORKER_ENVIRONMENT}
        # By name, loky would get the context of joblib's copy of itself.
        return ProcessPoolExecutor(self._count, context=LokyContext(), **settings)


@contextmanager
def _sheltered_from_ctrl_c() -> Iterator[None]:
    """Processes started in the block inherit a blocked SIGINT, so they print nothing while importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def _follow_parent(parent: int) -> None:
    def watch() -> None:
        # Not by os.getppid: on Windows that gives the same number after the parent has ended.
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    _behave_as_worker()


def _behave_as_worker() -> None:
    """Signals and warnings are the main process's business."""
    configure_own_process()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.showwarning = lambda *args, **kwargs: None


@contextmanager
def dask_cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the Dask scheduler at `address`, and how many tasks it can run at once."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask. Install this package with its 'dask' extra.") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}). Check the address.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_DASK_PATIENCE_SECONDS)
        except TimeoutError:
            raise InputError(
                f"The scheduler at {address} has no workers. Start some with 'dask worker'."
            ) from None
        yield client.get_executor(pure=False), sum(client.nthreads().values())


def started_by_mpi() -> bool:
    """Whether this process is one of several that mpiexec or srun started."""
    return any(int(os.environ.get(name, 1)) > 1 for name in ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE"))


@contextmanager
def mpi_ranks() -> Iterator[tuple[Any, int]]:
    """On rank 0, an executor on the other ranks and their number. They serve it, and then get None."""
    os.environ["OPENMDAO_USE_MPI"] = "0"
    try:
        from mpi4py import MPI
        from mpi4py.futures import MPICommExecutor
    except (ImportError, RuntimeError):
        raise InputError(
            "Running under mpiexec needs mpi4py. Install this package with its 'mpi' extra."
        ) from None
    if MPI.COMM_WORLD.rank > 0:
        _behave_as_worker()
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
    with MPICommExecutor(MPI.COMM_WORLD, root=0) as executor:
        yield executor, MPI.COMM_WORLD.size - 1
