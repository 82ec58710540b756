import io
import sys
from types import SimpleNamespace

import hybrid_mdao as hm
from hybrid_mdao.cli.display import _ProgressLine, print_summary, progress_bar
from hybrid_mdao.drivers.base import Progress


def at(line, now):
    return line.render(SimpleNamespace(get_time=lambda: now, elapsed=now)).plain


def test_time_left_follows_the_pace_and_leaves_out_the_start():
    line = _ProgressLine("evaluations", hm.load_case("floating-wind"))
    line.note(Progress(1, None, 0.1), now=30)
    assert at(line, 30) == "30 s so far, evaluations: 1, none feasible yet"
    line.note(Progress(2000, 9.7594e6, 0.4), now=45)
    assert at(line, 55) == "~20 s left, evaluations: 2,000, best cost_per_power 9.7594 million USD/MW"


def test_a_time_limit_counts_down_between_reports():
    line = _ProgressLine(
        "evaluations", hm.load_case("wind-layout", {"optimize.time_limit": 9}), time_limit=60
    )
    line.note(Progress(1, 474_640, 0.1), now=10)
    assert at(line, 24) == "~40 s left, evaluations: 1, best aep 474.64 GWh"


def test_a_pipe_gets_no_progress_even_where_colour_is_forced(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    with progress_bar() as progress:
        assert progress is None
    assert sys.stderr.getvalue() == ""


def test_the_summary_is_plain_text_that_ends_with_the_answer(stored, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    print_summary(stored("codesign"))
    *lines, report = capsys.readouterr().out.splitlines()
    assert all(len(line) < 80 and line.isascii() and line.isprintable() for line in lines)
    assert any(line.startswith("48 MW of wind (12 turbines of 4 MW), 30 MW of PV") for line in lines[-7:])
    assert report.endswith("report.html")
