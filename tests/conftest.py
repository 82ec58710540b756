import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import hybrid_mdao as hm
from hybrid_mdao.inputs.weather_files import load_weather
from tests.support import ROOT, SHARED, environment

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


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


def _python(*arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment(), timeout=900)


@pytest.fixture
def command():
    """Runs `hybrid-mdao` in a process of its own."""
    return lambda *arguments: _python("-m", "hybrid_mdao", *arguments)


@pytest.fixture
def script():
    """Runs a script of cases/, which must succeed, and returns what it printed."""

    def run(name, *arguments):
        finished = _python(ROOT / "cases" / name, *arguments)
        assert finished.returncode == 0, finished.stderr
        return finished.stdout

    return run
