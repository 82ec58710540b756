import json
import subprocess
import sys
from pathlib import Path

import pytest

import hybrid_mdao as hm
from tests.support import environment


def test_help_imports_neither_jax_nor_openmdao():
    command = [sys.executable, "-X", "importtime", "-m", "hybrid_mdao", "--help"]
    finished = subprocess.run(command, capture_output=True, text=True, env=environment(), check=True)
    assert "evaluate" in finished.stdout
    assert " jax" not in finished.stderr
    assert " openmdao" not in finished.stderr


@pytest.mark.slow
def test_a_written_example_can_be_edited_and_scored(cli, command):
    assert cli("example", "sizing", "mine")[0] == 0
    case = Path("mine/sizing.yaml")
    case.write_text(case.read_text().replace("solar_ac: 100", "solar_ac: 20000 kW"))
    assert cli("example", "sizing", "mine")[0] == 2
    finished = command("evaluate", case, "--set", "design.battery_power=0", "--set", "name=<b>Mine</b>")
    assert finished.returncode == 0
    assert all(line.startswith("Warning: ") for line in finished.stderr.splitlines())
    assert "npv_over_capex" in finished.stdout
    design = hm.load_result("sizing-results").design
    assert (design["solar_ac"], design["battery_power"]) == (20, 0)

    report = Path("sizing-results/report.html")
    report.unlink()
    assert cli("report", "sizing-results")[0] == 0
    assert "<h1>&lt;b&gt;Mine&lt;/b&gt;</h1>" in report.read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "sizzing"], "Did you mean 'sizing'?"),
        (["run", "sizing", "--set", "design"], "KEY=VALUE"),
        (["run", "sizing", "--set", "design.tilt=100"], "design.tilt is 100"),
        (["run", "sizing", "--seed", "-1"], "optimize.seed"),
        (["run", "sizing", "--workers", "0"], "at least 1"),
        (["run", "sizing", "--resume"], "no run to resume"),
        (["run", "sizing", "--workers", "2", "--scheduler", "tcp://127.0.0.1:1"], "only one"),
        (["sweep", "sizing"], "nothing to sweep"),
        (["report", "."], "no readable result"),
    ],
)
def test_bad_input_gives_status_2_and_one_line(cli, arguments, message):
    status, printed, errors = cli(*arguments)
    assert (status, printed) == (2, "")
    assert message in errors
    assert len(errors.splitlines()) == 1


def test_check_tells_the_assumptions_and_writes_nothing(cli, tmp_path):
    status, printed, _ = cli("check", "sizing", "--json")
    assert status == 0
    assert any("DISC" in text for text in json.loads(printed)["assumptions"])
    assert not list(tmp_path.iterdir())


def test_n2_is_written_where_asked(cli):
    assert cli("n2", "sizing", "-o", "model.html")[0] == 0
    assert "OpenMDAO" in Path("model.html").read_text(encoding="utf-8")
    assert cli("n2", "wave-array", "-o", "model.html")[0] == 0
    Path("report.html").write_text("<html>")
    assert cli("n2", "wave-array", "-o", "report.html")[0] == 2


def test_a_name_that_the_output_cannot_encode_is_escaped(command, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    finished = command("example", "wave-array", "Tromsø")
    assert finished.returncode == 0
    assert r"Troms\xf8" in finished.stdout
