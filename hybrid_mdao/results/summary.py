"""A result in words and rows of text, for the terminal and the report."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hybrid_mdao.glossary import MINIMIZED, find_quantity
from hybrid_mdao.results.readable import format_scaled, meaning_of, scale_for
from hybrid_mdao.results.result import Result


class Verdict(NamedTuple):
    label: str
    text: str
    tone: str
    """good, neutral, caution or bad. Only a verdict on the project is ever good."""


_VERDICTS = {
    "evaluated": Verdict("Evaluated", "The design was scored as given, not optimized.", "neutral"),
    "converged": Verdict(
        "Converged", "The search settled on a design that keeps the constraints.", "neutral"
    ),
    "budget": Verdict(
        "Not converged",
        "The search reached its limit of time or evaluations; this is the best design it found.",
        "caution",
    ),
    "interrupted": Verdict(
        "Interrupted", "The search was stopped early; this is its best design so far.", "caution"
    ),
    "infeasible": Verdict(
        "Infeasible", "The search found no feasible design; this one comes nearest.", "bad"
    ),
}


class Row(NamedTuple):
    name: str
    value: str
    unit: str
    meaning: str


def verdict(result: Result) -> Verdict:
    """Whether the design can be built, and whether the search was finished."""
    usual = _VERDICTS[result.status]
    faults = [sentence(text) for text in result.violations]
    if faults:
        return Verdict(
            "Infeasible",
            " ".join([*faults, usual.text if result.status != "converged" else ""]).strip(),
            "bad",
        )
    if result.status == "converged" and not result.run["driver"]:
        return Verdict("Optimal", "Every possible design was tried; this is the best.", "neutral")
    if result.status == "interrupted" and not len(result.tables.get("convergence", ())):
        return Verdict("Interrupted", "The search was stopped before it found a feasible design.", "bad")
    if result.status == "evaluated" and "layout" in result.tables:
        return usual._replace(text=f"{usual.text} It keeps its spacing and boundary.")
    return usual


def effort(result: Result) -> str:
    """What the search was after and what it took; empty if there was none."""
    if not result.run["driver"] or not result.objective:
        return ""
    aim, meaning = "lowest" if result.objective in MINIMIZED else "highest", meaning_of(result.objective)
    return (
        f"Searched for the {aim} {meaning[0].lower()}{meaning[1:]} with the driver {result.run['driver']}: "
        f"{counted(result.run['evaluations'], 'evaluation')} in "
        f"{format_duration(result.run['seconds'])}."
    )


def limiting(result: Result) -> str:
    """Names the active constraints; empty if there are none."""
    return f"Active constraints: {', '.join(result.active_constraints)}." if result.active_constraints else ""


def rows(result: Result, names: Iterable[str], meanings: Mapping[str, str] | None = None) -> list[Row]:
    """Those of the named design keys and metrics that the result has. Arrays belong in plots and tables."""
    values = {**result.design, **result.metrics}
    return [
        Row(name, *_shown(result, name, values[name]), (meanings or {}).get(name) or meaning_of(name))
        for name in names
        if name in values and not isinstance(values[name], list | dict)
    ]


def sentence(text: str) -> str:
    """With a capital letter, unless it opens with the name of a key."""
    return text if "_" in text.partition(" ")[0] else text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def format_duration(seconds: float) -> str:
    if seconds < 120:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


def _shown(result: Result, name: str, value: float | str | None) -> tuple[str, str]:
    unit = result.units.get(name, "")
    if value is None:
        return "none", ""
    if isinstance(value, str | bool):
        return str(value), unit
    # Sums of money, and energies per year, are read beside each other and so share one unit.
    is_sum = (quantity := find_quantity(name)) and quantity.is_money and "/" not in unit
    alike = is_sum or (unit == "MWh" and name != "battery_energy")
    others = [
        size or 0 for other, size in result.metrics.items() if alike and result.units.get(other) == unit
    ]
    scale = scale_for(name, unit, max([value, *others], key=abs))
    return format_scaled(value, scale), scale.unit
