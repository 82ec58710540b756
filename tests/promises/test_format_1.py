"""A run stored by the first release opens whole. The folder format_1 must never be made again."""

import json
import shutil
from pathlib import Path

import numpy as np
import openmdao.api as om
import pytest

import hybrid_mdao as hm
from hybrid_mdao.drivers.evaluator import Evaluator
from tests.promises.stored_runs import assert_loads_whole


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "run"))


@pytest.fixture
def stored(folder):
    return json.loads((folder / "result.json").read_text(encoding="utf-8"))


def test_the_result_loads_whole(folder, stored):
    assert_loads_whole(folder, stored)


def test_the_history_loads(folder, stored):
    history = hm.load_history(folder)
    assert len(history) == len(om.CaseReader(folder / "history.sql").get_cases()) == 12
    assert np.isclose(history["cost_per_power"], stored["metrics"]["cost_per_power"]).any()


def test_the_report_is_built_again(folder, command):
    assert command("report", folder).returncode == 0
    assert "Four floating turbines" in (folder / "report.html").read_text(encoding="utf-8")


def test_the_case_scores_its_design_as_before(folder, stored):
    again = hm.evaluate(hm.load_case(folder / "case.yaml", {"design": stored["design"]}), save=False)
    assert {name: again.metrics[name] for name in stored["metrics"]} == pytest.approx(stored["metrics"])


def test_the_checkpoint_resumes_without_repeating_its_work(folder, stored, monkeypatch):
    runs, run_model = [], Evaluator.evaluate

    def evaluate(evaluator, point):
        runs.append(point)
        return run_model(evaluator, point)

    monkeypatch.setattr(Evaluator, "evaluate", evaluate)
    result = hm.run(hm.load_case(folder / "case.yaml", {"optimize.max_evaluations": 20}), folder, resume=True)
    assert result.run["evaluations"] == len(hm.load_history(folder)) == 20
    assert len(runs) == 20 - 12 + 1  # The last puts the model at the best point.
    assert result.metrics["cost_per_power"] <= stored["metrics"]["cost_per_power"] * (1 + 1e-9)
