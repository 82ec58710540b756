"""What Problems, Groups and components keep to themselves."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from openmdao.utils import reports_system


class CheckedOnFirstRun:
    """Gives a component or Group a hook that runs when all values are set, just before it first computes."""

    _has_run = False

    def check_before_first_run(self) -> None:
        """Raise if the system cannot give a right answer. It is asked again until it passes."""

    def _solve_nonlinear(self, *args: Any, **kwargs: Any) -> Any:
        if not self._has_run:
            self.check_before_first_run()
            self._has_run = True
        return super()._solve_nonlinear(*args, **kwargs)  # type: ignore[misc]


@contextmanager
def without_report_plugins() -> Iterator[None]:
    """For making a Problem that has no reports. The first Problem loads them all the same, and pyplot too."""
    were_loaded, reports_system._plugins_loaded = reports_system._plugins_loaded, True
    try:
        yield
    finally:
        reports_system._plugins_loaded = were_loaded


def root_model(system: Any) -> Any:
    return system._problem_meta["model_ref"]()


def unconnected_inputs(system: Any) -> dict[str, Any]:
    """By absolute name, the value of each of a system's inputs that is not connected or a design variable."""
    model = root_model(system)
    varied = {meta["source"] for meta in model.get_design_vars().values()}
    sources = {name: model._conn_global_abs_in2out[name] for name in system._var_abs2meta["input"]}
    return {
        name: model._outputs._abs_get_val(source)
        for name, source in sources.items()
        if source.startswith("_auto_ivc.") and source not in varied
    }


def gather_variables(group: Any) -> None:
    """Let a Group's `configure` see its own promoted names, which OpenMDAO gathers only afterwards."""
    group._setup_var_data()


def is_set_up(problem: Any) -> bool:
    return problem._metadata is not None and bool(problem.model._problem_meta)


def independent_outputs(model: Any) -> list[str]:
    """Absolute names of the outputs that nothing computes."""
    given = model.get_io_metadata("output", is_indep_var=True, return_rel_names=False)
    return [*given, *model._auto_ivc._var_abs2meta["output"]]


def approximates_totals(model: Any) -> bool:
    return bool(model._owns_approx_jac)


def inputs_of(component: Any) -> Any:
    """The vector that `compute` is given."""
    return component._inputs


def vector_holding(model: Any, name: str) -> Any:
    """The model's vector that has the variable of this absolute name."""
    vectors = (model._discrete_outputs, model._discrete_inputs, model._outputs, model._inputs)
    return next(vector for vector in vectors if name in vector)


def output_view(model: Any, name: str) -> np.ndarray | None:
    """A continuous output as a flat array to write to; set_val costs more than a cheap model does."""
    return model._outputs._abs_get_val(name) if name in model._outputs else None


def systems_between_variables_and_responses(model: Any) -> list[Any]:
    """Those through which the derivatives of the objectives and constraints pass."""
    with model._relevance.all_seeds_active():
        return [part for part in model.system_iter() if model._relevance.is_relevant_system(part.pathname)]


def always_solves_adjoints(problem: Any) -> bool:
    """In the mode auto, OpenMDAO chooses anew for each set of derivatives."""
    return problem._orig_mode == "rev" and not approximates_totals(problem.model)
