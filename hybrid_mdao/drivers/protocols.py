"""What a component or a Problem may offer the drivers, to speed up a search."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol, runtime_checkable

import numpy as np
from scipy.sparse import coo_array

from hybrid_mdao.common.openmdao_private.systems import inputs_of
from hybrid_mdao.drivers.evaluator import Evaluator


@runtime_checkable
class SparseConstraint(Protocol):
    """If its inputs are design variables or constants, its Jacobian costs no linear solves."""

    output: str

    def sparse_partials(self, inputs: Any) -> dict[str, coo_array]:
        """The Jacobian of `output`, by input name."""


@runtime_checkable
class FreezesPairs(Protocol):
    def freeze_pairs(self, inputs: Any | None) -> None:
        """Keep the pairs that the constraint has at these inputs, and so its sparsity; None frees them."""


@runtime_checkable
class HasCoarseForm(Protocol):
    """A cheaper model to search on, which is used while `coarse` is true."""

    has_coarse_form: bool
    coarse: bool


@runtime_checkable
class ProposesStarts(Protocol):
    def random_start(self, rng: np.random.Generator) -> dict[str, Any]:
        """Values by design variable, for a search from many starts."""


@runtime_checkable
class CompilesCode(Protocol):
    def compilation(self, of_adjoint: bool = False) -> Callable[[], Any]:
        """A call that any thread may make to compile the function or its adjoint before it is needed."""


class Area(Protocol):
    bounds: np.ndarray

    def contains(self, points: np.ndarray) -> np.ndarray: ...


@runtime_checkable
class BoundsDevices(Protocol):
    region: Area


@runtime_checkable
class KnowsYields(Protocol):
    def device_yields(self) -> np.ndarray:
        """What each device gives where the model stands."""


@runtime_checkable
class RebuildableProblem(Protocol):
    factory: Callable[[], Any]
    """Builds the same Problem on a worker."""


@runtime_checkable
class ProblemWithPrior(Protocol):
    prior: dict[str, tuple[float, float]]
    """By design variable, the mean and deviation from which a population is first drawn."""


def parts_that_are(protocol: Any, evaluator: Evaluator) -> list[Any]:
    """The model's components and Groups that follow a protocol."""
    return [
        part for part in evaluator.problem.model.system_iter(include_self=True) if isinstance(part, protocol)
    ]


@contextmanager
def pairs_frozen(parts: list[FreezesPairs]) -> Iterator[None]:
    """Freeze the pairs that matter where the model stands."""
    try:
        for part in parts:
            part.freeze_pairs(inputs_of(part))
        yield
    finally:
        for part in parts:
            part.freeze_pairs(None)


def coarse_parts(evaluator: Evaluator) -> list[HasCoarseForm]:
    return [part for part in parts_that_are(HasCoarseForm, evaluator) if part.has_coarse_form]


@contextmanager
def coarsely(evaluator: Evaluator, coarse: bool = True) -> Iterator[None]:
    parts = coarse_parts(evaluator)
    try:
        for part in parts:
            part.coarse = coarse
        yield
    finally:
        for part in parts:
            part.coarse = False
