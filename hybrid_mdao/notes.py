"""Assumptions and warnings, kept for the report of the run that made them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

logger = logging.getLogger("hybrid_mdao")
# Stored results are judged by these words, so they must not change.
INFEASIBLE = "The layout is infeasible: "


@dataclass
class Notes:
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


_current: ContextVar[Notes | None] = ContextVar("notes", default=None)


@contextmanager
def collect_notes() -> Iterator[Notes]:
    notes = Notes()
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


def warn_infeasible(fault: str) -> None:
    """A warning that also decides the report's verdict."""
    warn(f"{INFEASIBLE}{fault}")
