"""Time whole commands beside the imports that they build on, and a first run beside a warm one."""

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
import time
from importlib.resources import files

import numpy as np

READING, MODELLING = "pandas, pvlib, pydantic", "pvlib, openmdao.api, jax, numba, matplotlib.figure"
# Each command, with the imports to compare it with. `check` sets the model up, so it needs both kinds.
COMMANDS = {"check": [READING, MODELLING], "evaluate": [MODELLING]}


def seconds(words: list[str], cache: str | None = None) -> np.ndarray:
    """Wall time and CPU time of a new Python process."""
    environment = os.environ | ({"HYBRID_MDAO_CACHE": cache, "NUMBA_CACHE_DIR": cache} if cache else {})
    with tempfile.TemporaryDirectory() as folder:
        started = _clocks()
        subprocess.run([sys.executable, *words], cwd=folder, env=environment, check=True, capture_output=True)
        return _clocks() - started


def _clocks() -> np.ndarray:
    used = os.times()
    return np.array([time.perf_counter(), used.children_user + used.children_system])


def compared(ours: np.ndarray, other: np.ndarray) -> str:
    wall, cpu = ours / other
    return f"{ours[0]:.2f} s, {wall:.2f} times ({cpu:.2f} in CPU time) the {other[0]:.2f} s"


def time_commands(commands: dict[str, list[str]], rounds: int, cache: str | None) -> None:
    """The commands and the imports take turns, so that a busy spell of the machine slows them all."""
    words = {name: ["-m", "hybrid_mdao", name, "sizing"] for name in commands}
    words |= {imports: ["-c", f"import {imports}"] for listed in commands.values() for imports in listed}
    times = [[seconds(line, cache) for line in words.values()] for _ in range(rounds)]
    median = dict(zip(words, np.median(times, axis=0), strict=True))
    for name, listed in commands.items():
        for imports in listed:
            print(
                f"{name} sizing: {compared(median[name], median[imports])} of importing {imports}", flush=True
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only `check`, once")
    # pip has done this for the libraries, and does it for this package unless the install is editable.
    compileall.compile_dir(str(files("hybrid_mdao")), quiet=2)
    if parser.parse_args().quick:
        time_commands({"check": [READING]}, 1, None)
    else:
        for round_ in range(3):
            with tempfile.TemporaryDirectory() as cache:
                search = ["-m", "hybrid_mdao", "run", "sizing"]
                first, warm = seconds(search, cache), seconds([*search, "--workers", "1"], cache)
                print(f"run sizing, a first run: {compared(first, warm)} warm on one worker", flush=True)
                if round_ == 0:
                    time_commands(COMMANDS, 3, cache)
