"""`jax.jit` with XLA's simpler code generator, which compiles in less than half the time.

Its code is as fast for time series and money, but two to three times slower for wakes. JAX takes compiler
options only on the outermost jitted function, so these functions cannot be called from another.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import jax

_OPTIONS = {"xla_cpu_use_fusion_emitters": False, "xla_cpu_parallel_codegen_split_count": 1}


class QuickJit:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def __call__(self, *arguments: Any) -> Any:
        return self.jitted(*arguments)

    @cached_property
    def jitted(self) -> Any:
        """Made when first needed, so that a model that is only set up compiles nothing."""
        return jax.jit(self._function, compiler_options=_known_options())


@cache
def _known_options() -> dict[str, Any]:
    """XLA refuses an option that it no longer has."""
    try:
        jax.jit(lambda: 0, compiler_options=_OPTIONS)()
    except jax.errors.JaxRuntimeError:
        return {}
    return _OPTIONS
