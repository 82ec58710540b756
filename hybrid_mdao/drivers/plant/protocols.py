"""What the plant-aware drivers ask of a model."""

from collections.abc import Callable
from typing import Any, Protocol, runtime_checkable

import numpy as np

from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.farm_energy import Climate, FarmEnergy
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel
from hybrid_mdao.drivers.evaluator import Evaluator
from hybrid_mdao.drivers.protocols import parts_that_are


@runtime_checkable
class WindLayoutModel(Protocol):
    """A Group whose energy the layout search can compute without running the Problem."""

    region: Region
    min_spacing: float
    farm_energy: FarmEnergy | None


@runtime_checkable
class LimitsPositions(Protocol):
    """A component with a limit that a search for energy alone should keep too, such as that on noise."""

    penalty_seconds: float
    """A guess, from sizes alone, of the time that one call of the penalty takes."""

    def position_penalty(self) -> Callable[[np.ndarray], tuple[float, np.ndarray]] | None:
        """From positions to the sum of the squared violations [m2] and its gradient; None with no limit."""


@runtime_checkable
class CodesignRules(Protocol):
    """A Group that holds the constraints on a co-design's layout."""

    region: Region
    solar_region: Region
    n_slots: int
    min_spacing: float
    setback: float | None
    """None if the plant has no PV, or if that makes way for the turbines."""
    constraint_names: list[str]

    def energy_model(self, problem: Any) -> tuple[WakeModel, Climate]:
        """A cheap model of the farm's energy, for the turbine at which the Problem has last run."""


def position_penalties(evaluator: Evaluator) -> list[Callable[[np.ndarray], tuple[float, np.ndarray]]]:
    penalties = (part.position_penalty() for part in parts_that_are(LimitsPositions, evaluator))
    return [penalty for penalty in penalties if penalty]


def penalty_seconds(evaluator: Evaluator) -> float:
    return sum(
        part.penalty_seconds for part in parts_that_are(LimitsPositions, evaluator) if part.position_penalty()
    )
