"""What a result was made from."""

import hashlib
import platform
from collections.abc import Iterator
from importlib.metadata import version
from typing import Any

from hybrid_mdao.common.version import __version__
from hybrid_mdao.schema.base import Case

_LIBRARIES = ("openmdao", "jax", "numba", "numpy", "scipy", "pvlib", "smt")
# These may change between a run and its resumption.
_FREE_KEYS = ("name", "optimize.max_evaluations", "optimize.time_limit", "optimize.driver.max_iterations")


def versions() -> dict[str, str]:
    return {
        "hybrid_mdao": __version__,
        "python": platform.python_version(),
        **{n: version(n) for n in _LIBRARIES},
    }


def input_hashes(case: Case) -> dict[str, str]:
    """SHA-256 of each file that the case names, by dotted key."""
    return {key: hashlib.sha256(path.read_bytes()).hexdigest() for key, path in case.input_files().items()}


def fingerprint(case: Case) -> dict[str, Any]:
    """Everything that the path of a search depends on, by dotted key. A file counts by its content."""
    flat = dict(_flattened(case.model_dump(mode="json"), ""))
    flat |= {key: f"sha256 {digest}" for key, digest in input_hashes(case).items()}
    return {key: value for key, value in flat.items() if key not in _FREE_KEYS}


def _flattened(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    if not isinstance(value, dict | list):
        yield key, value
        return
    # The order of the variables and the length of a list matter too.
    if isinstance(value, list) or key == "optimize.variables":
        yield f"{key} (entries)", len(value) if isinstance(value, list) else ", ".join(value)
    for name, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield from _flattened(item, f"{key}.{name}".lstrip("."))
