"""The parts of a report that differ between studies."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hybrid_mdao.results.plots import operation, roses
from hybrid_mdao.results.result import Result

MAP_HEIGHT = 3.8


@dataclass(frozen=True)
class Picture:
    title: str
    plot: Callable[[Result, Any], Any]
    caption: str
    needs: str | None = None
    """A table without which the picture is left out."""
    height: float = 3.1
    """In inches."""


@dataclass(frozen=True)
class Page:
    study: str
    """Its name in plain words."""
    design: str
    """The design in one phrase."""
    headline: list[str]
    """The metrics that open the report."""
    pictures: list[Picture]


WIND_ROSE = Picture(
    "Wind rose",
    roses.wind_rose,
    "Share of the time by where the wind comes from, at hub height.",
    "wind_rose",
)
DISPATCH = Picture(
    "A typical week", operation.dispatch, "The week whose generation is nearest the mean.", "operation"
)


def listed(parts: list[str]) -> str:
    """The parts that are not empty, as a phrase."""
    *first, last = [part for part in parts if part] or ["No wind, PV or battery"]
    return f"{', '.join(first)} and {last}" if first else last
