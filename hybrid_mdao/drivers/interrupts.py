"""Ctrl-C and SIGTERM as a request to stop at the next safe moment."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

stop_requested = threading.Event()


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    """Within the block the first signal sets `stop_requested`, and a second raises KeyboardInterrupt."""
    signals = (signal.SIGINT, signal.SIGTERM)
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGTERM) is _handle
    ):
        yield
        return
    earlier = [signal.signal(number, _handle) for number in signals]
    try:
        yield
    finally:
        for number, handler in zip(signals, earlier, strict=True):
            signal.signal(number, handler)
        stop_requested.clear()


def _handle(number: int, frame: FrameType | None) -> None:
    if stop_requested.is_set():
        raise KeyboardInterrupt
    stop_requested.set()
