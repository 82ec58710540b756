"""The parts of a report that differ between studies."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hybrid_mdao.results.result import Result


@dataclass(frozen=True)
class Picture:
    title: str
    plot: Callable[[Result, Any], Any]
    caption: str = ""
    size: tuple[float, float] = (5.4, 3.4)
    projection: str | None = None


@dataclass(frozen=True)
class Page:
    headline: list[str]
    """The metrics and design keys that open the report."""
    pictures: list[Picture]
