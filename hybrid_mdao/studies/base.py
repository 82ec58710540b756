"""What every study provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.common.tags import INTEGER_TAG
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.glossary import quantity_of
from hybrid_mdao.groups.base import PlantGroup, Replacements, promoted_variables
from hybrid_mdao.schema.base import Case
from hybrid_mdao.schema.optimize import Bounds
from hybrid_mdao.studies.driver_choice import make_driver
from hybrid_mdao.studies.provenance import input_hashes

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

    search_revision = 1
    """Raise this when a correction or a changed search means that stored checkpoints cannot be replayed."""

    def __init__(self, case: CaseType, replace: Replacements) -> None:
        self.case, self.replace = case, replace
        self.input_hashes = input_hashes(case)

    @abstractmethod
    def build_model(self, model: PlantGroup) -> None:
        """Fill the model, with design variables, objective and constraints if the case optimizes."""

    @abstractmethod
    def outcome(self, problem: om.Problem) -> Outcome:
        """The design, metrics and tables at the point where the Problem stands."""

    def describe(self) -> dict[str, Any]:
        """What was read, as plain data, for `hybrid-mdao check`."""
        return {}

    def mapped_area(self) -> BuildableArea | None:
        """For a study whose result has positions on a site."""
        return None

    def position(self) -> tuple[float, float] | None:
        """The site's longitude and latitude, if it has them. In bare metres, they are those of (0, 0)."""
        if (area := self.mapped_area()) and area.origin:
            return area.origin
        site = dict(self.case).get("site")
        stated = dict(site or {})
        if stated.get("longitude") is None or stated.get("latitude") is None:
            return None
        return stated["longitude"], stated["latitude"]

    def utc_offset(self) -> float | None:
        """Hours by which the site's standard time is ahead of UTC, for a study whose tables have times."""
        return None

    def prior(self) -> dict[str, tuple[float, float]]:
        """By design variable, the mean and deviation from which a population is first drawn."""
        return {}

    def idle_variables(self, design: Mapping[str, Any]) -> set[str]:
        """The variables that have no effect on this design, such as the duration of no battery."""
        return set()

    def case_keys(self, problem: om.Problem) -> dict[str, Any]:
        """By dotted key, the values besides the design that a script has changed in the Problem."""
        return {}

    def usual_options(self, driver: SearchDriver) -> dict[str, Any]:
        """The options that suit this study better than the driver's defaults."""
        return {}

    def make_driver(self) -> SearchDriver | None:
        optimize = self.case.search
        if optimize is None or self.default_driver is None:
            return None
        return make_driver(optimize, self.default_driver, self.usual_options)


def add_design_variables(model: om.Group, variables: Mapping[str, Bounds], start: Mapping[str, Any]) -> None:
    """Add scalar design variables, each scaled to its bounds. Call this before adding what they feed."""
    if not variables:
        return
    source = model.add_subsystem("variables", om.IndepVarComp(), promotes=["*"])
    for name, bounds in variables.items():
        quantity, tags = quantity_of(name), [INTEGER_TAG] if bounds.integer else []
        source.add_output(
            name, float(start[name]), units=quantity.openmdao_unit, desc=quantity.meaning, tags=tags
        )
        model.add_design_var(
            name, lower=bounds.lower, upper=bounds.upper, ref0=bounds.lower, ref=bounds.upper
        )


def scalar(problem: om.Problem, name: str) -> float:
    return float(problem.get_val(name).item())


def scalars(problem: om.Problem, names: Iterable[str]) -> dict[str, float]:
    """Those of the named variables that the model has: a replacement in a slot need not give them all."""
    present = promoted_variables(problem.model, "output") | promoted_variables(problem.model, "input")
    return {name: scalar(problem, name) for name in names if name in present}
