"""Every script of cases/ runs in its quick setting."""

import re

import pandas as pd
import pytest

from hybrid_mdao.readers.wake_table import read_wake_table
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("blank_pictures")
# With what each must print.
QUICK = {
    "size_a_plant.py": "6 evaluations are in",
    "swap_drivers.py": r"(.* GWh, .*\n){4}",
    "replace_models.py": r"CAPEX of (3[0-4]\d\.\d|350\.0) million",
    "hydesign_table3.py --parts optimize sweep": "(?s)paper_design.*price_factor",
    "joint_or_sequential.py": "Joint less sequential",
    "sengupta_tables.py": "(?s)(Table .*){5}",
    "sharp_heuristics.py": "pattern_search",
    "tripp_hybrid_layout.py": "Connection limit",
    "benchmarks/codesign.py": "the gradient in 46 variables",
    "benchmarks/examples.py": "wave-array: .* budget",
    "benchmarks/hybrid_layout.py": "A year's flicker map",
    "benchmarks/land_mix.py": "parametric: 5 mixes, 96 slices",
    "benchmarks/markets.py": "One year's dispatch",
    "benchmarks/seeds.py": "ego_polish +0 +4",
    "benchmarks/startup.py": "check sizing: .* times",
    "benchmarks/sweeps.py": "could feed",
    "benchmarks/offshore.py": "22 floating turbines",
    "benchmarks/parallel.py": "The framework costs",
    "benchmarks/run_all.py --only reading_inputs": "(?s)1 years.*1000 vertices",
    "benchmarks/sizing.py": "One evaluation without",
    "benchmarks/wakes.py": "with gradient",
}


@pytest.mark.parametrize("line", QUICK)
@pytest.mark.slow
def test_a_script_runs(script, line, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    assert re.search(QUICK[line], script(*line.split(), "--quick"))


@pytest.mark.slow
def test_the_hand_wired_farm_gains_energy_within_its_cable(script):
    figures = re.findall(r"([\d,]+) MWh with ([\d,]+) m", script("wire_by_hand.py", "--quick"))
    (before, _), (after, cable) = ([int(text.replace(",", "")) for text in line] for line in figures)
    assert after > before
    assert cable <= 5000


def test_a_built_wake_table_loses_more_where_turbines_are_denser(script, tmp_path):
    script("build_wake_table.py", "table.csv", "--quick")
    sparse, dense = read_wake_table(tmp_path / "table.csv").loss[0, -1].sum(axis=1)
    assert 0 < sparse < dense


@pytest.mark.slow
def test_the_parameterizations_are_compared(script):
    script("stanley_ning.py", "--quick")
    table = pd.read_csv("stanley-ning-results/comparison.csv")
    assert list(table["layout"]) == ["grid", "boundary-grid", "direct"]


@pytest.mark.slow
def test_the_iea37_search_beats_the_baseline(script):
    pytest.importorskip("windIO")
    assert float(re.search(r"([\d,]+) MWh", script("iea37.py", "--quick"))[1].replace(",", "")) > 366_942


def test_no_script_is_left_out():
    scripts = [file for file in (ROOT / "cases").rglob("*.py") if "ArgumentParser" in file.read_text()]
    assert scripts
    assert [
        file.name for file in scripts if file.stem not in (ROOT / "tests/test_cases.py").read_text()
    ] == []
