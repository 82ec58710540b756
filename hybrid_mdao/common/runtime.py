"""Process-wide settings of JAX. Only 64-bit numbers are turned on by importing the package."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hybrid_mdao.common.files import cache_folder

_cache_is_wanted = False
_owns_process = False


def configure_jax() -> None:
    """Give JAX the settings that the command line and the workers use. Call it before the first model runs.

    Compiled code is kept on disk, so that later runs start sooner. XLA uses the widest vector instructions,
    and one thread unless PJRT_NPROC is set, so that a search gives the same result on any number of workers.
    """
    global _cache_is_wanted
    os.environ.setdefault("PJRT_NPROC", "1")
    flags = os.environ.get("XLA_FLAGS", "")
    if "xla_cpu_prefer_vector_width" not in flags:
        os.environ["XLA_FLAGS"] = f"{flags} --xla_cpu_prefer_vector_width=512"
    _cache_is_wanted = True
    if "jax" in sys.modules:  # Otherwise this waits for a discipline: many commands need no JAX.
        prepare_jax()


def configure_own_process() -> None:
    """For the command line and for workers, whose process belongs to this package."""
    global _owns_process
    _owns_process = True
    configure_jax()
    # Importing and tracing make millions of objects that live on. At Python's usual threshold, looking for
    # garbage among them takes a fifth of a short command's time.
    gc.set_threshold(200_000)
    # Python would look through them all again as it ends.
    atexit.register(gc.freeze)
    # Nothing opens a window. Without this, importing OpenMDAO imports pyplot to choose a window system.
    os.environ["MPLBACKEND"] = "agg"
    # OpenBLAS's idle threads would spin for a tenth of a second after each call, on cores that workers need.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "10")


@contextmanager
def collecting_no_garbage() -> Iterator[None]:
    """For a command that sets up one model, and so makes little garbage among very many objects."""
    if gc.get_freeze_count() or not gc.isenabled():  # A program that calls the command has its own plan.
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        # This counts the objects as old, so that they are not all looked through at once.
        gc.freeze()
        gc.unfreeze()
        gc.enable()


def owns_process() -> bool:
    return _owns_process


def keeps_compiled_code() -> bool:
    return _cache_is_wanted


def host_processor() -> tuple[str, str, str]:
    """LLVM's names for the system, the processor and its features. Compiled code is only good for those."""
    import llvmlite.binding as llvm

    features = ""
    with suppress(RuntimeError):  # Some systems do not tell.
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def prepare_jax() -> None:
    """Turn on 64-bit numbers, and the cache if `configure_jax` has asked for it."""
    import jax

    jax.config.update("jax_enable_x64", True)
    if _cache_is_wanted and "jax_cpu_enable_async_dispatch" in jax.config.values:
        # Every result is needed at once, so handing the work to another thread would only add a wait.
        jax.config.update("jax_cpu_enable_async_dispatch", False)
    if not _cache_is_wanted or jax.config.values["jax_compilation_cache_dir"] is not None:
        return
    folder = cache_folder("jax")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return  # With a read-only home the code is compiled in every run.
    jax.config.update("jax_compilation_cache_dir", str(folder))
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.0)
    with suppress(ImportError, AttributeError):  # The hook is private, and a later JAX may lack it.
        _drop_damaged_entries(folder)


def _drop_damaged_entries(folder: Path) -> None:
    """JAX compiles again when it cannot read an entry, but never replaces the file."""
    from jax._src import compilation_cache

    read = compilation_cache.get_executable_and_time

    def read_or_drop(key: str, *args: Any, **kwargs: Any) -> Any:
        try:
            return read(key, *args, **kwargs)
        except Exception:
            (folder / f"{key}-cache").unlink(missing_ok=True)
            return None, None

    compilation_cache.get_executable_and_time = read_or_drop  # type: ignore[assignment]
