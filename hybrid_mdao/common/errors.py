"""Errors that are shown to the user as one message, without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class _Worded(Exception):
    """`message` stays as it was raised. OpenMDAO puts a component's path and class before that in `args`."""

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        self.message = str(self)


class InputError(_Worded, ValueError):
    """Something the user gave is wrong. The message names the cause and the remedy."""


class RunError(_Worded, RuntimeError):
    """The input was accepted, but the run could not be finished."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to a mistyped word, or else all of them."""
    names = list(choices)
    nearest = get_close_matches(word.lower(), names, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(names)}."
