"""Run as a program, this compiles the dispatch solver into the cache, by solving one made-up day."""

import numpy as np

from hybrid_mdao.disciplines.operation import riccati
from hybrid_mdao.disciplines.operation.interior_point import minimize

_STEPS = 24


def compile_solver() -> None:
    n_limits = riccati.FIRST_BID_LIMIT + 2
    one_export = riccati.Structure(
        gain=1.0,
        drain=1.0,
        signs=np.array([-1.0]),
        shared=np.zeros(1),
        hours=np.zeros((1, _STEPS)),
        period_starts=np.array([0, _STEPS]),
        n_limits=n_limits,
        max_curtailed_row=0,
        connection_row=0,
    )
    minimize(one_export, np.ones((riccati.FIRST_BID + 1) * _STEPS + 1), 1.0, np.ones(n_limits * _STEPS + 2))


if __name__ == "__main__":
    compile_solver()
