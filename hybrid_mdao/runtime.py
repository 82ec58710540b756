"""Process-wide settings of the numerical libraries. Import this before any JAX array is made."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import jax

from hybrid_mdao.files import cache_folder

# Parallel work goes to processes. One XLA thread in each also makes sums, and so whole searches,
# come out the same on any number of workers.
os.environ.setdefault("PJRT_NPROC", "1")
# XLA holds back to 256-bit vectors. Where wider ones exist they halve the wake engine's time.
if "xla_cpu_prefer_vector_width" not in os.environ.get("XLA_FLAGS", ""):
    os.environ["XLA_FLAGS"] = os.environ.get("XLA_FLAGS", "") + " --xla_cpu_prefer_vector_width=512"

jax.config.update("jax_enable_x64", True)


def _keep_compiled_code() -> None:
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


if jax.config.values["jax_compilation_cache_dir"] is None:
    _keep_compiled_code()
