"""Compiled JAX functions on disk, found by what is called and not by its trace.

JAX's own cache spares the compiler, but it must trace a function to find the entry, and tracing takes most of
a short run. A key here holds all that the trace depends on: the package's source, the libraries and their
settings, the processor, the function's name, its static arguments and the shapes of the others. That is only
known for this package's own functions and classes, so a user's are never kept.
"""

import io
import os
import pickle
import sys
import threading
import uuid
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import jax
import jaxlib
import numpy as np
from jax.experimental import serialize_executable

from hybrid_mdao.common.files import cache_folder, read_cached, write_cached
from hybrid_mdao.common.quick_jit import QuickJit
from hybrid_mdao.common.runtime import host_processor, keeps_compiled_code
from hybrid_mdao.common.version import IMPORTED_AT

_PACKAGE = Path(__file__).parents[1]
_KNOWN_CODE = (_PACKAGE.name, "builtins", "copyreg", "numpy", "jax", "jaxlib")


class KeptFunction:
    """Like `QuickJit(function)`.

    Args:
        identity: Values that between them decide all that the function does, or None if there are none.
    """

    def __init__(self, function: Callable[..., Any], identity: Any) -> None:
        self._function, self._quick, self._identity = function, QuickJit(function), _described(identity)
        self._by_signature: dict[Any, Callable[..., Any]] = {}
        self._compiling = threading.Lock()

    def __call__(self, *arguments: Any) -> Any:
        return self.compiled_for(*arguments)(*arguments)

    def compiled_for(self, *arguments: Any) -> Callable[..., Any]:
        """Compile or load the code for arguments of these shapes, unless another thread is doing so."""
        if not (self._identity and keeps_compiled_code()):
            return self._quick
        signature = _signature(arguments)
        with self._compiling:
            if signature not in self._by_signature:
                self._by_signature[signature] = self._executable(arguments)
        return self._by_signature[signature]

    def result_shapes(self, *arguments: Any) -> Any:
        """The shape of each array that a call would give."""
        file = self._file("shapes", arguments)
        if file and (stored := read_cached(file)):
            return pickle.loads(stored)
        shapes = jax.tree.map(lambda result: result.shape, jax.eval_shape(self._function, *arguments))
        if file:
            _keep(file, shapes)
        return shapes

    def _executable(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        if not (file := self._file("code", arguments)):
            return self._quick
        if stored := read_cached(file):
            return serialize_executable.deserialize_and_load(*pickle.loads(stored))
        lowered = QuickJit(_newly_named(self._function)).jitted.lower(*arguments)
        # Code outside XLA, such as a wake kernel, is only registered while the function is traced.
        if "custom_call" in lowered.as_text():
            return self._quick
        with _unstored_by_jax():
            executable = lowered.compile()
        with suppress(ValueError, NotImplementedError):  # JAX cannot store every program.
            _keep(file, serialize_executable.serialize(executable))
        return executable

    def _file(self, kind: str, arguments: tuple[Any, ...]) -> Path | None:
        if not (self._identity and keeps_compiled_code() and jax.default_backend() == "cpu"):
            return None
        structure, types = _signature(arguments)
        settings = sorted(map(repr, jax.config.values.items()))
        call, folder = _described((structure, list(map(repr, types)), settings)), _installation()
        if not (call and folder):
            return None
        return cache_folder("models") / folder / f"{sha256(self._identity + call).hexdigest()}.{kind}"


def own_name(function: Any) -> str | None:
    """The full name of a function that stands at the top of one of this package's modules."""
    module, name = getattr(function, "__module__", None) or "", getattr(function, "__qualname__", "")
    is_own = module.startswith(f"{_PACKAGE.name}.") and getattr(sys.modules[module], name, None) is function
    return f"{module}.{name}" if is_own else None


def _newly_named(function: Callable[..., Any]) -> Callable[..., Any]:
    """Code that JAX has loaded from its own cache loses its kernels if it is stored again.

    The name is part of JAX's key, so a new one makes sure that the code is compiled.
    """

    def renamed(*arguments: Any) -> Any:
        return function(*arguments)

    renamed.__name__ = f"kept_{uuid.uuid4().hex}"
    return renamed


def _unstored_by_jax() -> AbstractContextManager[Any]:
    """JAX's own copy of newly named code could never be found again.

    Only a private name sets this for one thread. If a later JAX lacks it, the copy merely takes up room.
    """
    try:
        from jax._src.config import persistent_cache_min_compile_time_secs
    except ImportError:
        return nullcontext()
    return persistent_cache_min_compile_time_secs(np.inf)


def _signature(arguments: tuple[Any, ...]) -> tuple[Any, tuple[Any, ...]]:
    leaves, structure = jax.tree.flatten(arguments)
    return structure, tuple(map(jax.typeof, leaves))


class _Describer(pickle.Pickler):
    """Pickle names a class or function without its code, so only those whose code is known will do."""

    def reducer_override(self, value: Any) -> Any:
        named = value if hasattr(value, "__qualname__") else type(value)
        if (getattr(named, "__module__", None) or "").partition(".")[0] not in _KNOWN_CODE:
            raise pickle.PicklingError
        return NotImplemented


def _described(values: Any) -> bytes | None:
    if values is None:
        return None
    describer = _Describer(stream := io.BytesIO())
    describer.fast = True  # Equal values then give equal bytes, whether or not they are one object.
    try:
        describer.dump(values)
    except (pickle.PicklingError, AttributeError, TypeError, ValueError):
        return None
    return stream.getvalue()


def _keep(file: Path, content: Any) -> None:
    if not _has_changed_since_import():
        write_cached(file, pickle.dumps(content))


def _has_changed_since_import() -> bool:
    """After an edit or an upgrade, the source on disk is no longer the code that this process runs."""
    try:
        return any(max(about.st_mtime, about.st_ctime) > IMPORTED_AT for about in map(os.stat, _sources()))
    except OSError:
        return True


@cache
def _sources() -> list[Path]:
    return sorted(_PACKAGE.rglob("*.py"))


@cache
def _installation() -> str | None:
    if _has_changed_since_import():
        return None
    versions = [sys.version, jax.__version__, jaxlib.__version__, np.__version__]
    digest = sha256(repr([*versions, host_processor(), os.environ.get("XLA_FLAGS")]).encode())
    for source in _sources():
        digest.update(source.read_bytes())
    return digest.hexdigest()[:20]
