"""Run every benchmark, one after another and each in its own process. Keep the machine quiet meanwhile."""

import argparse
import os
import platform
import subprocess
import sys
from pathlib import Path

# Each benchmark, with the flags of this script that it takes, under its own names for them.
BENCHMARKS = {
    "sizing": {"--peer-python": "peer_python"},
    "markets": {"--pypsa-python": "pypsa_python", "--reference": "reference"},
    "startup": {},
    "seeds": {"--reference": "reference"},
    "sweeps": {},
    "wakes": {"--peer-python": "peer_python", "--data": "wind_data"},
    "hybrid_layout": {"--peer-python": "peer_python", "--data": "hybrid_data"},
    "codesign": {},
    "land_mix": {},
    "offshore": {},
    "reading_inputs": {},
    "parallel": {"--data": "hybrid_data"},
    "examples": {},
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    parser.add_argument(
        "--peer-python", help="Python of an environment with hydesign==1.7.0, py_wake==2.6.20 and nrel-pysam"
    )
    parser.add_argument("--pypsa-python", help="Python of an environment with pypsa and highspy")
    parser.add_argument(
        "--reference", help="the --reference of markets.py and seeds.py; by default an example"
    )
    parser.add_argument("--wind-data", help="the --data of wakes.py; by default a made-up farm")
    parser.add_argument("--hybrid-data", help="the --data of tripp_hybrid_layout.py; by default the example")
    parser.add_argument("--quick", action="store_true", help="only to see that they run")
    args, failed = parser.parse_args(), []
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in args.only:
        print(f"\n== {name}", flush=True)
        flags = [f"{flag}={value}" for flag, own in BENCHMARKS[name].items() if (value := vars(args)[own])]
        script = Path(__file__).with_name(f"{name}.py")
        if subprocess.run([sys.executable, script, *flags, *["--quick"] * args.quick]).returncode:
            failed.append(name)
    if failed:
        sys.exit(f"These failed: {', '.join(failed)}")
