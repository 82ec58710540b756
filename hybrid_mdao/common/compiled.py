"""numba compilation, kept on disk between runs."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache

# No kernel is passed to C as a callback, and the wrapper for that takes time to compile.
_USUAL_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


class _MendingCache(FunctionCache):
    """numba's own cache raises on a damaged file or a full disk, where compiling again would do."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Like `numba.njit(cache=True, **options)`, with NumPy's rule for division by zero."""

    def decorate(function: Callable[..., Any]) -> Any:
        dispatcher = njit(**_USUAL_OPTIONS, **options)(function)
        with suppress(RuntimeError):  # No folder can be written to.
            dispatcher._cache = _MendingCache(function)
        return dispatcher

    return decorate
