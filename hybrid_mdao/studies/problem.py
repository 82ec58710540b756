"""A study's OpenMDAO Problem. It remembers what a script adds, so that workers can build the same one."""

import copy
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import cloudpickle
import numpy as np

from hybrid_mdao.common import om
from hybrid_mdao.common.notes import Notes, collect_notes, current_notes
from hybrid_mdao.common.openmdao_private.systems import without_report_plugins
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.studies.base import Study
from hybrid_mdao.studies.constraints import add_case_constraints, require_constrained_metrics

Call = tuple[str, tuple[Any, ...], dict[str, Any]]


def _remembered(method: str) -> Callable[..., Any]:
    def call(model: "StudyModel", *args: Any, **settings: Any) -> Any:
        if model.additions is not None:
            model.additions.append((method, args, settings))
        return getattr(PlantGroup, method)(model, *args, **settings)

    return call


class StudyModel(PlantGroup):
    """The top of the model. Once the study has filled it, `additions` lists the calls that change it."""

    additions: list[Call] | None = None
    constrained: tuple[str, ...] = ()

    add_subsystem, connect = _remembered("add_subsystem"), _remembered("connect")
    add_constraint, add_design_var = _remembered("add_constraint"), _remembered("add_design_var")
    set_input_defaults = _remembered("set_input_defaults")

    def configure(self) -> None:
        super().configure()
        require_constrained_metrics(self, self.constrained)


class StudyProblem(om.Problem):
    """An ordinary Problem that knows its study.

    Attributes:
        notes: The assumptions and warnings of building it and setting it up.
        factory: Builds it again on a worker.
    """

    def __init__(self, study: Study[Any], additions: bytes = b"") -> None:
        # Every component runs in every iteration, so that all recorded values belong to their point.
        with without_report_plugins():
            super().__init__(StudyModel(), reports=False, comm=_own_process(), group_by_pre_opt_post=False)
        self.study, self.prior, self.notes = study, study.prior(), current_notes() or Notes()
        self.factory: Callable[[], om.Problem] = partial(StudyProblem, study)
        study.build_model(self.model)
        self.model.constrained = add_case_constraints(self.model, study.case)
        for method, args, settings in cloudpickle.loads(additions) if additions else []:
            getattr(self.model, method)(*args, **settings)
        self.model.additions = []
        self._design_after_driver: dict[str, Any] | None = None

    def setup(
        self, check: Any = None, logger: Any = None, mode: str | None = None, *args: Any, **more: Any
    ) -> Any:
        if self.model.additions:
            # Parts cannot be pickled once they are set up. If they never can, the workers' check says so.
            with suppress(Exception):
                self.factory = partial(StudyProblem, self.study, cloudpickle.dumps(self.model.additions))
        if not mode and self.study.derivative_mode == "rev":
            warnings.filterwarnings("ignore", "Inefficient choice of derivative mode")
        with collect_notes(self.notes):
            return super().setup(check, logger, mode or self.study.derivative_mode, *args, **more)

    def run_driver(self, *args: Any, **settings: Any) -> Any:
        with collect_notes(self.notes):
            outcome = super().run_driver(*args, **settings)
        self._design_after_driver = copy.deepcopy(self.driver.get_design_var_values())
        return outcome

    def stands_where_driver_left_it(self) -> bool:
        now, then = self.driver.get_design_var_values(), self._design_after_driver
        return then is not None and all(np.array_equal(now[name], then[name]) for name in now)


def _own_process() -> Any:
    """Under mpiexec each rank holds a whole Problem; OpenMDAO would split one over all ranks."""
    from openmdao.utils.mpi import MPI

    return MPI.COMM_SELF if MPI else None
