"""Assumptions and warnings, kept for the report of the run that made them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

logger = logging.getLogger("hybrid_mdao")


@dataclass
class Notes:
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    violations: list[str] = field(default_factory=list)
    """The rules that the design breaks."""


_current: ContextVar[Notes | None] = ContextVar("notes", default=None)


@contextmanager
def collect_notes(notes: Notes | None = None) -> Iterator[Notes]:
    """Keep the block's notes, after those in `notes` if that is given."""
    notes = notes or Notes()
    token = _current.set(notes)
    try:
        yield notes
    finally:
        _current.reset(token)


def assume(text: str) -> None:
    """Note something that was taken for granted because the input did not say."""
    notes = _current.get() or Notes()
    if text not in notes.assumptions:
        notes.assumptions.append(text)
        logger.info(text)


def warn(text: str) -> None:
    """Note something that the user should see before trusting the result."""
    notes = _current.get() or Notes()
    if text not in notes.warnings:
        notes.warnings.append(text)
        logger.warning(text)


def warn_infeasible(fault: str, subject: str = "layout") -> None:
    """Note a rule that the design breaks. It decides the report's verdict, and is a warning too."""
    notes = _current.get() or Notes()
    if fault not in notes.violations:
        notes.violations.append(fault)
    warn(f"The {subject} is infeasible: {fault}")


def current_notes() -> Notes | None:
    return _current.get()
