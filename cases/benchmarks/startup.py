"""Time whole commands beside the imports that they cannot avoid, and a first run beside a warm one."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from statistics import median

COMMANDS = {
    "check": "pandas, pvlib, pydantic",
    "evaluate": "pvlib, openmdao.api, jax, numba, matplotlib.figure",
}


def seconds(words: list[str], cache: str | None = None) -> float:
    environment = os.environ | ({"HYBRID_MDAO_CACHE": cache, "NUMBA_CACHE_DIR": cache} if cache else {})
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        subprocess.run([sys.executable, *words], cwd=folder, env=environment, check=True, capture_output=True)
        return time.perf_counter() - started


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only `check`, once")
    quick = parser.parse_args().quick
    for name, imports in list(COMMANDS.items())[: 1 if quick else None]:
        command = ["-m", "hybrid_mdao", name, "sizing"]
        pairs = [(seconds(command), seconds(["-c", f"import {imports}"])) for _ in range(1 if quick else 4)]
        ours, floor = (median(times) for times in zip(*(pairs[1:] or pairs), strict=True))
        print(
            f"{name} sizing: {ours:.2f} s, {ours / floor:.2f} times the {floor:.2f} s of importing {imports}"
        )
    if not quick:
        with tempfile.TemporaryDirectory() as cache:
            search = ["-m", "hybrid_mdao", "run", "sizing"]
            first, warm = seconds(search, cache), seconds([*search, "--workers", "1"], cache)
        print(
            f"run sizing: {first:.1f} s on a first run, {first / warm:.2f} times the {warm:.1f} s warm on "
            "one worker"
        )
