"""The private parts of OpenMDAO that the model needs. Its version is bounded in pyproject.toml for them."""

from typing import Any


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


def attach_solvers(group: Any, nonlinear: Any, linear: Any) -> None:
    """Give solvers to a Group that is already set up."""
    group.nonlinear_solver, group.linear_solver = nonlinear, linear
    for solver in (nonlinear, linear):
        solver._setup_solvers(group, 0)


def gather_variables(group: Any) -> None:
    """Let a Group's `configure` see its own promoted names, which OpenMDAO gathers only afterwards."""
    group._setup_var_data()
