"""A run of every kind, stored by each release, opens whole. The archives must never be made again."""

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
from hybrid_mdao.results.sweep_report import write_sweep_report
from tests.promises.stored_runs import assert_loads_whole

ARCHIVES = Path(__file__).parent
RUNS = sorted(f"{archive.parent.name}/{archive.stem}" for archive in ARCHIVES.glob("release_*/*.zip"))
RUNS_OF_CASES = [name for name in RUNS if not name.endswith("own_problem")]
# Each resumed search compiles anew, so of the later runs only two are resumed.
SEARCHES = [name for name in RUNS if "1_0_0" in name and not name.endswith("land_mix")] + [
    "release_1_1_0/merchant_battery",
    "release_1_1_0/real_turbines",
]
# docs/validation.md lists the corrections. Sizing has a key that undoes its own; in two other studies,
# only these metrics are untouched by theirs.
AS_RELEASED = {
    f"release_1_0_0/{name}": {"solar.ageing_applies_to": "ac"} for name in ("sizing", "sizing_interrupted")
}
_WIND = ["wind_aep", "wake_loss", "min_spacing", "min_setback", "solar_dc"]
UNCORRECTED = {
    "release_1_0_0/hybrid_layout": [*_WIND, "flicker_loss"],
    "release_1_0_0/codesign": [*_WIND, "wind_capex", "cable_length"],
}
# That release read the eddy-viscosity wake from a table, and dropped its faint edges.
TOLERANCES = {("release_1_0_0/hybrid_layout", "wind_aep"): 1e-6}


def unpacked(name):
    """The run's folder. The archives leave out its copies of the bundled data."""
    if name.endswith("cables"):
        pytest.importorskip("optiwindnet")
    folder = Path(name).absolute()
    with zipfile.ZipFile(ARCHIVES / f"{name}.zip") as archive:
        archive.extractall(folder)
    for case in folder.rglob("case.yaml"):
        (inputs := case.parent / "inputs").mkdir(exist_ok=True)
        for file in re.findall(r"inputs/([\w.-]+)", case.read_text(encoding="utf-8")):
            if not (inputs / file).exists():
                shutil.copy(examples.FOLDER / "data" / file, inputs)
    return folder


def stored_result(folder):
    return json.loads((folder / "result.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", RUNS)
def test_the_result_loads_whole_and_gives_a_report(name):
    stored = stored_result(folder := unpacked(name))
    result = assert_loads_whole(folder, stored, 1 if "1_0_0" in name else 2)
    assert name not in RUNS_OF_CASES or len(hm.load_history(folder)) >= 1
    assert stored["name"] in write_report(result, folder).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * ("1_0_0" not in name)) for name in RUNS_OF_CASES]
)
def test_the_case_gives_every_stored_metric_table_and_column_again(name):
    stored = stored_result(folder := unpacked(name))
    keys = {"design": stored["design"]} | AS_RELEASED.get(name, {})
    again = hm.evaluate(hm.load_case(folder / "case.yaml", keys), save=False)
    assert stored["metrics"].keys() <= again.metrics.keys()
    # Later plants hold slopes taken between two dispatches, which magnify the solver's rounding.
    usual = 1e-9 if "1_0_0" in name else 1e-6
    for metric, value in stored["metrics"].items():
        if metric not in UNCORRECTED.get(name, [metric]):
            continue
        expected = (
            pytest.approx(value, rel=TOLERANCES.get((name, metric), usual), abs=1e-5)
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
    stored = stored_result(folder := unpacked(name))
    earlier = hm.evaluate(hm.load_case(folder / "case.yaml", {"design": stored["design"]}), save=False)
    budget = stored["run"]["evaluations"] + 12
    case = hm.load_case(folder / "case.yaml", {"optimize.max_evaluations": budget})
    result = hm.run(case, folder, resume=True)
    assert result.status in ("budget", "converged")
    better = -1 if result.objective == "cost_per_power" else 1
    before, after = (better * run.metrics[result.objective] for run in (earlier, result))
    assert after >= before - 1e-6 * abs(before)


@pytest.mark.usefixtures("blank_pictures")
def test_a_sweep_opens_whole_and_resumes():
    folder = unpacked("release_1_1_0/sweeps/two_seeds")
    stored = pd.read_csv(folder / "sweep.csv")
    for point in sorted(folder.glob("point-*")):
        assert_loads_whole(point, stored_result(point), 2)
    assert "Cost" in write_sweep_report(folder).read_text(encoding="utf-8")
    case = hm.load_case(folder / "point-001/case.yaml", {"optimize.driver": "pattern_search"})
    table = hm.sweep(case, {"optimize.seed": [1, 2]}, folder, resume=True)
    assert list(table["cost_per_power"]) == pytest.approx(list(stored["cost_per_power"]))
