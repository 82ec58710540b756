"""Time each bundled example as a new user meets it: written out and run by the command, with no cache."""

import argparse
import os
import subprocess
import sys
import tempfile
import time

import hybrid_mdao as hm


def command(folder: str, *words: str) -> str:
    caches = {"HYBRID_MDAO_CACHE": f"{folder}/cache", "NUMBA_CACHE_DIR": f"{folder}/cache"}
    words = (sys.executable, "-m", "hybrid_mdao", *words)
    pipes = {"stderr": subprocess.DEVNULL, "text": True}
    return subprocess.check_output(words, cwd=folder, env=os.environ | caches, **pipes)


def time_example(name: str, *flags: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command(folder, "example", name)
        started = time.perf_counter()
        command(folder, "run", f"{name}.yaml", "-o", "out", *flags)
        seconds, result = time.perf_counter() - started, hm.load_result(f"{folder}/out")
    print(
        f"{name}: {seconds:.0f} s, {result.status} after {result.run['evaluations']:,} evaluations",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one example, cut short")
    if parser.parse_args().quick:
        time_example("wave-array", "--time-limit", "0.1", "--workers", "1")
    else:
        for line in command(tempfile.gettempdir(), "example").splitlines():
            time_example(line.split()[0])
