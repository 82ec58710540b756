"""What a component may offer the drivers, to speed up a search. They look for these by name.

- `output` and `sparse_partials(inputs)`: the Jacobian of that output by input name. If those inputs are
  design variables or constants, its rows cost no linear solves.
- `hold_rows(inputs)`: keep the present choice of rows, and so their sparsity, until called with None.
- `has_coarse_form` and a writable `coarse`: a cheaper model to search on.
- `random_start(rng)`: values by design variable, for a search from many starts.
- `ground`: an object with `bounds`, shape (2, 2), and `contains(points)`, on which devices are placed.
- `device_yields()`: what each device gives where the model stands.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hybrid_mdao.drivers.evaluator import Evaluator


def parts_with(evaluator: Evaluator, attribute: str) -> list[Any]:
    return [part for part in evaluator.problem.model.system_iter() if getattr(part, attribute, False)]


@contextmanager
def coarsely(evaluator: Evaluator, coarse: bool = True) -> Iterator[None]:
    parts = parts_with(evaluator, "has_coarse_form")
    try:
        for part in parts:
            part.coarse = coarse
        yield
    finally:
        for part in parts:
            part.coarse = False
