"""`jax.jit` with XLA's simpler code generator, which compiles in less than half the time.

Its code is as fast for time series and money, but two to three times slower for wakes. JAX takes compiler
options only on the outermost jitted function, so these functions cannot be called from another.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import jax

_OPTIONS = {"xla_cpu_use_fusion_emitters": False, "xla_cpu_parallel_codegen_split_count": 1}


def quick_jit(function: Callable[..., Any], **settings: Any) -> Callable[..., Any]:
    jitted = cache(lambda: jax.jit(function, compiler_options=_known_options(), **settings))
    # Made at the first call, so that a model that is only set up compiles nothing.
    return lambda *args, **keywords: jitted()(*args, **keywords)


@lru_cache(256)
def quick_copy(jitted: Callable[..., Any]) -> Callable[..., Any]:
    """A jitted function with the same static arguments. They are private, so a later JAX may hide them."""
    static = getattr(getattr(jitted, "_jit_info", None), "static_argnames", None)
    return jitted if static is None else quick_jit(jitted, static_argnames=static)


@cache
def _known_options() -> dict[str, Any]:
    """XLA refuses an option that it no longer has."""
    try:
        jax.jit(lambda: 0, compiler_options=_OPTIONS)()
    except jax.errors.JaxRuntimeError:
        return {}
    return _OPTIONS
