"""Compiling a model on a spare core, while its first points run."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from hybrid_mdao.common.openmdao_private import systems as om_systems
from hybrid_mdao.drivers.protocols import CompilesCode


@contextmanager
def compiling_ahead(problem: Any, with_derivatives: bool = False) -> Iterator[None]:
    """A compilation that fails here is tried again, and reported, when the model needs it."""
    # The model's own run starts at the other end.
    parts = [part for part in problem.model.system_iter() if isinstance(part, CompilesCode)][::-1]
    compilations = [part.compilation() for part in parts]
    if with_derivatives and om_systems.always_solves_adjoints(problem):
        differentiated = om_systems.systems_between_variables_and_responses(problem.model)
        compilations += [part.compilation(of_adjoint=True) for part in parts if part in differentiated]
    thread = ThreadPoolExecutor(1)
    try:
        for compilation in compilations:
            thread.submit(compilation)
        yield
    finally:
        thread.shutdown(cancel_futures=True)
