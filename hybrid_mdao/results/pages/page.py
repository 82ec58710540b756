"""The parts of a report that differ between studies."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from hybrid_mdao.results.plots import choices, operation, roses
from hybrid_mdao.results.summary import Verdict

MAP_HEIGHT = 3.8
NEW_PLANT_AEP = {"aep": "Energy delivered per year, when new"}


@dataclass(frozen=True)
class Picture:
    title: str
    plot: Callable[[Any, Any], Any]
    """Takes the result, or a sweep's table, and the axes."""
    caption: str
    needs: str | None = None
    """A table without which the picture is left out."""
    height: float = 3.1
    """In inches."""
    in_appendix: bool = False
    is_wide: bool = False
    """Whether it takes a row of the page for itself."""


@dataclass(frozen=True)
class Table:
    title: str
    caption: str
    columns: dict[str, list[str]]
    """Text by column title. The first column names the rows."""
    text_columns: tuple[str, ...] = ()
    """The titles of any others that hold words, not numbers."""


@dataclass(frozen=True)
class Page:
    study: str
    """Its name in plain words."""
    design: str
    """The design in one phrase."""
    headline: list[str]
    """The metrics that open the report."""
    pictures: list[Picture]
    tables: list[Table] = field(default_factory=list)
    verdict: Verdict | None = None
    """On the project, for a study that knows what it earns. The state of the search is kept apart."""
    limits: list[str] = field(default_factory=list)
    """What the model leaves out, as far as it matters for this result."""
    meanings: dict[str, str] = field(default_factory=dict)
    """In place of the glossary's, where this study means something narrower."""
    absent: frozenset[str] = frozenset()
    """Design keys and metrics of parts that this plant does not have."""


WIND_ROSE = Picture(
    "Wind rose",
    roses.wind_rose,
    "Share of the time by where the wind comes from, at hub height.",
    "wind_rose",
)
WAKE_MODELS = Picture(
    "Wake loss by model",
    choices.wake_models,
    "Of this layout. The spread shows how uncertain it is.",
    "wake_models",
)
TURBINE_CHOICES = Picture(
    "Best plant with each turbine",
    choices.turbine_choices,
    "The objective, and the number of turbines.",
    "turbines",
)
DISPATCH = Picture(
    "A typical week",
    operation.dispatch,
    "The week that is nearest to the mean, in the site's standard time.",
    "operation",
)


def listed(parts: list[str]) -> str:
    """The parts that are not empty, as a phrase."""
    *first, last = [part for part in parts if part] or ["no new generator or battery"]
    return f"{', '.join(first)} and {last}" if first else last
