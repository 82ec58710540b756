"""What every study provides."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Generic, TypeVar

import openmdao.api as om
import pandas as pd

from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.inputs.schema.base import Case
from hybrid_mdao.inputs.schema.optimize import Bounds
from hybrid_mdao.studies.driver_choice import make_driver
from hybrid_mdao.studies.provenance import input_hashes
from hybrid_mdao.tags import INTEGER_TAG

CaseType = TypeVar("CaseType", bound=Case)


@dataclass
class Outcome:
    """What a study reads from a Problem that has run. Keys and columns get their units from the glossary."""

    design: dict[str, Any]
    metrics: dict[str, Any]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    """Text of other files to write, by file name."""

    def __or__(self, other: "Outcome") -> "Outcome":
        return Outcome(
            *(ours | theirs for ours, theirs in zip(vars(self).values(), vars(other).values(), strict=True))
        )


class Study(ABC, Generic[CaseType]):
    """A case with its data.

    The constructor reads every file and computes nothing. The object is then pickled for the workers,
    which may have no access to the files.
    """

    default_driver: str | None = None
    """The driver for a case that names none. A study with None finds its answer in one analysis."""
    recorded: tuple[str, ...] = ()
    """Small outputs to keep for each evaluation, besides design variables, objective and constraints."""
    derivative_mode = "auto"
    """OpenMDAO chooses by counting rows and columns, and so can miss that few rows are expensive."""
    scoring: bool = False
    """Set before the model is built if the case's design is to be scored as given, not searched for."""

    def __init__(self, case: CaseType) -> None:
        self.case = case
        self.input_hashes = input_hashes(case)

    @abstractmethod
    def build_model(self, model: om.Group) -> None:
        """Fill the model, with design variables, objective and constraints if the case optimizes."""

    @abstractmethod
    def outcome(self, problem: om.Problem) -> Outcome:
        """The design, metrics and tables at the point where the Problem stands."""

    def describe(self) -> dict[str, Any]:
        """What was read, as plain data, for `hybrid-mdao check`."""
        return {}

    def build_problem(self) -> om.Problem:
        # Every component runs in every iteration, so that all recorded values belong to their point.
        problem = StudyProblem(self, reports=False, comm=_own_process(), group_by_pre_opt_post=False)
        self.build_model(problem.model)
        return problem

    def usual_options(self, driver: SearchDriver) -> dict[str, Any]:
        """The options that suit this study better than the driver's defaults."""
        return {}

    def make_driver(self) -> SearchDriver | None:
        optimize = getattr(self.case, "optimize", None)
        if optimize is None or self.default_driver is None:
            return None
        return make_driver(optimize, self.default_driver, self.usual_options)


class StudyProblem(om.Problem):
    """An ordinary Problem that knows its study, and so can be built again on a worker."""

    def __init__(self, study: Study[Any], **options: Any) -> None:
        super().__init__(**options)
        self.study, self.factory = study, study.build_problem

    def setup(
        self, check: Any = None, logger: Any = None, mode: str | None = None, *args: Any, **more: Any
    ) -> Any:
        if not mode and self.study.derivative_mode == "rev":
            warnings.filterwarnings("ignore", "Inefficient choice of derivative mode")
        return super().setup(check, logger, mode or self.study.derivative_mode, *args, **more)


def study_for(case: Case) -> Study[Any]:
    module = import_module(f"hybrid_mdao.studies.{case.study}")
    return getattr(module, case.study.title().replace("_", "") + "Study")(case)


def add_design_variables(model: om.Group, variables: Mapping[str, Bounds], start: Mapping[str, Any]) -> None:
    """Add scalar design variables, each scaled to its bounds. Call this before adding what they feed."""
    if not variables:
        return
    source = model.add_subsystem("variables", om.IndepVarComp(), promotes=["*"])
    for name, bounds in variables.items():
        quantity, tags = GLOSSARY[name], [INTEGER_TAG] if bounds.integer else []
        source.add_output(
            name, float(start[name]), units=quantity.openmdao_unit, desc=quantity.meaning, tags=tags
        )
        model.add_design_var(
            name, lower=bounds.lower, upper=bounds.upper, ref0=bounds.lower, ref=bounds.upper
        )


def scalar(problem: om.Problem, name: str) -> float:
    return float(problem.get_val(name).item())


def _own_process() -> Any:
    """Under mpiexec each rank holds a whole Problem; OpenMDAO would split one over all ranks."""
    from openmdao.utils.mpi import MPI

    return MPI.COMM_SELF if MPI else None
