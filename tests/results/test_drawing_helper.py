"""A report is the same whichever process draws its pictures."""

import os

import pytest

from hybrid_mdao.drivers.executors import LocalProcesses
from hybrid_mdao.results import drawing_helper
from hybrid_mdao.results.drawing_helper import DrawingHelper
from hybrid_mdao.results.report import write_report


@pytest.mark.parametrize(("dies", "n_images"), [(False, 9), (True, 3)])
def test_the_report_is_the_same_even_if_the_helper_dies(stored, tmp_path, monkeypatch, dies, n_images):
    result, tester = stored("hybrid-layout"), os.getpid()
    if dies:
        monkeypatch.setattr(
            drawing_helper,
            "_is_the_helpers",
            lambda number: number % 3 != 2 if os.getpid() == tester else os._exit(1),
        )
    with LocalProcesses(1) as process:
        helper = DrawingHelper(process)
        process.submit(int).result()  # The helper has then warmed up.
        images = helper.start(result)()
    assert len(images) == n_images
    alone = write_report(result, tmp_path).read_bytes()
    assert write_report(result, tmp_path, images).read_bytes() == alone
