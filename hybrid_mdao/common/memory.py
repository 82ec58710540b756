"""Refusing work that cannot fit in this machine's memory, before it has started."""

import sys

import psutil

from hybrid_mdao.common.errors import InputError


def require_memory(needed: float, what: str, remedy: str) -> None:
    """`needed` is in bytes."""
    if needed > (most := _most_memory()):
        raise InputError(
            f"{what} would need about {needed / 1e9:,.0f} GB of memory, and this process can have "
            f"{most / 1e9:,.1f} GB. {remedy}"
        )


def _most_memory() -> int:
    limits = [psutil.virtual_memory().total]
    if sys.platform != "win32":
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)
