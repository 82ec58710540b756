"""What the plant-aware drivers ask of a model."""

from typing import Any, Protocol, runtime_checkable

from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.wind.farm_energy import Climate, FarmEnergy
from hybrid_mdao.disciplines.wind.wakes.model import WakeModel


@runtime_checkable
class WindLayoutModel(Protocol):
    """A Group whose energy the layout search can compute without running the Problem."""

    region: Region
    min_spacing: float
    farm_energy: FarmEnergy | None


@runtime_checkable
class CodesignRules(Protocol):
    """A Group that holds the constraints on a co-design's layout."""

    region: Region
    solar_region: Region
    n_slots: int
    min_spacing: float
    setback: float | None
    """None if the plant has no PV block."""
    constraint_names: list[str]

    def energy_model(self, problem: Any) -> tuple[WakeModel, Climate]:
        """A cheap model of the farm's energy, for the turbine at which the Problem has last run."""
