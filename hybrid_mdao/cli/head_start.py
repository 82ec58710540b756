"""On a first run, a second core compiles the dispatch solver while the command imports and sets up."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING

from hybrid_mdao.common.files import cache_folder

if TYPE_CHECKING:
    from hybrid_mdao.schema.base import Case

_PROGRAM = "hybrid_mdao.disciplines.operation.compile_solver"


@contextmanager
def compiling_ahead(case: "Case", workers: int | None = None) -> Iterator[None]:
    """Nothing waits for the other process: the command compiles whatever it does not find in the cache."""
    has_spare_core = workers != 1 and (os.cpu_count() or 1) > 1
    if not (has_spare_core and "battery" in type(case).model_fields and _is_first_run()):
        yield
        return
    # -P keeps the user's folder, whose scripts may be named like libraries, off the module path.
    command, silent = [sys.executable, "-P", "-m", _PROGRAM], subprocess.DEVNULL
    with subprocess.Popen(command, stdin=silent, stdout=silent, stderr=silent) as compiler:
        try:
            yield
        finally:
            compiler.kill()


def _is_first_run() -> bool:
    """Of this installation. Asking numba would mean importing it, and the head start would be gone."""
    installation = __file__, Path(__file__).stat().st_mtime, os.environ.get("NUMBA_CACHE_DIR")
    mark = cache_folder("first-runs") / sha256(repr(installation).encode()).hexdigest()
    try:
        mark.parent.mkdir(parents=True, exist_ok=True)
        mark.touch(exist_ok=False)
    except OSError:
        return False
    return True
