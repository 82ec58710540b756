"""Drawing most of a report's pictures on a spare core. They take a quarter of a short command's time.

The report's modules are imported only where they are needed, so that the helper can start early.
"""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hybrid_mdao.results.result import Result

Images = dict[int, str]


class DrawingHelper:
    """Make one well before there is a result: its process then imports matplotlib in the meantime."""

    def __init__(self, process: Executor) -> None:
        self._process, self._warming_up = process, process.submit(_warm_up)

    def start(self, result: "Result") -> Callable[[], Images]:
        """Returns a call that draws this process's share, and gives it with the helper's.

        A picture that the helper has not drawn is left out, and the report then draws it itself.
        """
        if not self._warming_up.done() or self._warming_up.exception():
            return dict
        drawing = self._process.submit(_draw, result, _is_the_helpers)

        def images() -> Images:
            drawn = _draw(result, lambda number: not _is_the_helpers(number))
            with suppress(BrokenExecutor):
                drawn |= drawing.result()
            return drawn

        return images


def _is_the_helpers(number: int) -> bool:
    """Two in three, because the main process also writes the other files."""
    return number % 3 != 2


def _warm_up() -> None:
    from hybrid_mdao.results.report import drawn

    drawn(lambda axes: None, 1.0)


def _draw(result: "Result", is_wanted: Callable[[int], bool]) -> Images:
    from hybrid_mdao.results.report import report_images

    return report_images(result, is_wanted)
