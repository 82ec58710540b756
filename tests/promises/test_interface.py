"""A program written against a release keeps working."""

from tests.promises.interface import current, pinned


def test_nothing_that_was_released_is_gone():
    """Never take a pin out of interface.txt. What was required may become optional."""
    now = current()
    gone = {(name, part) for name, part in pinned() - now if (name, part.removesuffix("!")) not in now}
    assert not gone


def test_nothing_old_asks_for_more():
    released = pinned()
    assert not {(name, part) for name, part in current() - released if (name, "") in released and "!" in part}


def test_whatever_is_public_is_pinned():
    assert not current() - pinned(), "If these are to be promises, run: python -m tests.promises.interface"
