"""A run of every study, stored by release 1.0.0, opens whole. The archives must never be made again."""

import json
import re
import shutil
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import hybrid_mdao as hm
from hybrid_mdao import examples
from hybrid_mdao.results.report import write_report
from tests.promises.stored_runs import assert_loads_whole

ARCHIVES = Path(__file__).with_name("release_1_0_0")
RUNS = sorted(archive.stem for archive in ARCHIVES.glob("*.zip"))
SEARCHES = [name for name in RUNS if name != "land_mix"]
# docs/validation.md lists the corrections. Sizing has a key that undoes its own; in two other studies,
# only these metrics are untouched by theirs.
AS_RELEASED = {"sizing": {"solar.ageing_applies_to": "ac"}}
_WIND = ["wind_aep", "wake_loss", "min_spacing", "min_setback", "solar_dc"]
UNCORRECTED = {"hybrid_layout": [*_WIND, "flicker_loss"], "codesign": [*_WIND, "wind_capex", "cable_length"]}
# That release read the eddy-viscosity wake from a table, and dropped its faint edges.
TOLERANCES = {("hybrid_layout", "wind_aep"): 1e-6}


def unpacked(name):
    """The run's folder. The archives leave out its copy of the bundled weather."""
    folder = Path(name).absolute()
    with zipfile.ZipFile(ARCHIVES / f"{name}.zip") as archive:
        archive.extractall(folder)
    (folder / "inputs").mkdir()
    for file in re.findall(r"inputs/(\S+)", (folder / "case.yaml").read_text(encoding="utf-8")):
        shutil.copy(examples.FOLDER / "data" / file, folder / "inputs")
    return folder, json.loads((folder / "result.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", RUNS)
def test_the_result_loads_whole_and_gives_a_report(name):
    folder, stored = unpacked(name)
    result = assert_loads_whole(folder, stored)
    assert len(hm.load_history(folder)) >= 1
    assert stored["name"] in write_report(result, folder).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", RUNS)
def test_the_case_gives_every_stored_metric_table_and_column_again(name):
    folder, stored = unpacked(name)
    keys = {"design": stored["design"]} | AS_RELEASED.get(stored["study"], {})
    again = hm.evaluate(hm.load_case(folder / "case.yaml", keys), save=False)
    assert stored["metrics"].keys() <= again.metrics.keys()
    for metric, value in stored["metrics"].items():
        if metric not in UNCORRECTED.get(name, [metric]):
            continue
        expected = (
            pytest.approx(value, rel=TOLERANCES.get((name, metric), 1e-9), abs=1e-5)
            if isinstance(value, float)
            else value
        )
        assert again.metrics[metric] == expected, metric
    for table in again.tables.keys() & set(stored["tables"]):
        assert set(pd.read_csv(folder / f"{table}.csv")) <= set(again.tables[table])


@pytest.mark.slow
@pytest.mark.usefixtures("blank_pictures")
@pytest.mark.parametrize("name", SEARCHES)
def test_the_checkpoint_resumes_and_loses_nothing(name):
    folder, stored = unpacked(name)
    earlier = hm.evaluate(hm.load_case(folder / "case.yaml", {"design": stored["design"]}), save=False)
    budget = stored["run"]["evaluations"] + 12
    case = hm.load_case(folder / "case.yaml", {"optimize.max_evaluations": budget})
    result = hm.run(case, folder, resume=True)
    assert result.status in ("budget", "converged")
    better = -1 if result.objective == "cost_per_power" else 1
    before, after = (better * run.metrics[result.objective] for run in (earlier, result))
    assert after >= before - 1e-6 * abs(before)
