"""Time one wave layout at 37 frequencies, and one floating layout, through OpenMDAO."""

import argparse

from threadpoolctl import threadpool_limits
from timing import cpu_seconds

import hybrid_mdao as hm

CASES = {
    "10 wave devices": ("wave-array", {"design.n_devices": 10}),
    "25 wave devices": ("wave-array", {"design.n_devices": 25}),
    "22 floating turbines": ("floating-wind", {}),
}


def seconds(example: str, settings: dict, repeats: int) -> float:
    problem = hm.build_problem(hm.load_case(example, settings))
    problem.setup()

    def evaluate(_: int) -> None:
        problem.set_val("x", problem.get_val("x") + 1e-3)
        problem.run_model()

    with threadpool_limits(1):
        return cpu_seconds(evaluate, repeats)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="few repeats")
    repeats = 3 if parser.parse_args().quick else 100
    for label, case in CASES.items():
        print(f"{label}: {1e3 * seconds(*case, repeats):.2f} ms")
