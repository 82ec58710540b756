import gc
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import hybrid_mdao as hm
from hybrid_mdao.cli import main
from hybrid_mdao.readers.weather_files import load_weather
from tests.support import ROOT, SHARED, environment

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """What has been imported lives on, so no later search for garbage need look at it."""
    gc.freeze()


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPENMDAO_REPORTS", "0")


@pytest.fixture(scope="session")
def shared() -> Path:
    """The reference material, which is not part of the repository."""
    if not SHARED.is_dir():
        pytest.skip("the reference folder ../shared is not beside this checkout")
    return SHARED


@pytest.fixture(scope="session")
def weather():
    """The bundled good-wind site."""
    return load_weather(hm.load_case("sizing").site)


@pytest.fixture
def blank_pictures(monkeypatch):
    """For tests that never look at a report's pictures. The plots are made, but not laid out and rendered."""
    monkeypatch.setattr("matplotlib.backends.backend_svg.FigureCanvasSVG.print_svg", lambda *_, **__: None)


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs a command in this process; returns its exit status, output and error text."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["hybrid-mdao", *arguments])
        monkeypatch.setenv("HYBRID_MDAO_DEBUG", "")
        monkeypatch.setenv("OPENMDAO_USE_MPI", "0")
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def command():
    """Runs `hybrid-mdao` in a process of its own."""

    def run(*arguments):
        words = [sys.executable, "-m", "hybrid_mdao", *map(str, arguments)]
        return subprocess.run(words, capture_output=True, text=True, env=environment(), timeout=900)

    return run


@pytest.fixture
def script(monkeypatch, capfd):
    """Runs a script of cases/ in this process, which spares its imports, and returns what it printed."""

    def run(name, *arguments):
        monkeypatch.syspath_prepend((ROOT / "cases" / name).parent)
        monkeypatch.setattr("sys.argv", [name, *map(str, arguments)])
        runpy.run_path(str(ROOT / "cases" / name), run_name="__main__")
        return capfd.readouterr().out

    return run
