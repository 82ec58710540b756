"""Time one wave layout at 37 frequencies, and one floating layout, through OpenMDAO."""

from threadpoolctl import threadpool_limits
from timing import cpu_seconds

import hybrid_mdao as hm

CASES = {
    "10 wave devices": ("wave-array", {"design.n_devices": 10}),
    "25 wave devices": ("wave-array", {"design.n_devices": 25}),
    "22 floating turbines": ("floating-wind", {}),
}


def seconds(example: str, settings: dict) -> float:
    problem = hm.build_problem(hm.load_case(example, settings))
    problem.setup()

    def evaluate(_: int) -> None:
        problem.set_val("x", problem.get_val("x") + 1e-3)
        problem.run_model()

    with threadpool_limits(1):
        return cpu_seconds(evaluate, 100)


if __name__ == "__main__":
    for label, case in CASES.items():
        print(f"{label}: {1e3 * seconds(*case):.2f} ms")
