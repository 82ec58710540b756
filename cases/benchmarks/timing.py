"""What the benchmarks share."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import hybrid_mdao as hm

hm.configure_jax()

ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def cpu_seconds(call: Callable[[int], object], repeats: int) -> float:
    """Median CPU time of call(1), call(2) and so on, after call(0) has compiled what it needs."""
    call(0)
    times = []
    for repeat in range(1, repeats + 1):
        started = time.process_time()
        call(repeat)
        times.append(time.process_time() - started)
    return median(times)


def run_peer(python: Path, script: Path, *arguments: object) -> Any:
    """Run a script in a peer's own environment, on one thread, and read the JSON on its last line."""
    ours = ("PYTHONPATH", "XLA_FLAGS")
    environment = {name: value for name, value in os.environ.items() if name not in ours} | ONE_THREAD
    with tempfile.TemporaryDirectory() as scratch:
        command = [python.absolute(), script.absolute(), *map(str, arguments)]
        printed = subprocess.check_output(command, cwd=scratch, env=environment, text=True)
    return json.loads(printed.splitlines()[-1])
