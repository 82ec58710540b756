from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

import hybrid_mdao as hm
from hybrid_mdao.examples import FOLDER
from hybrid_mdao.studies import sweep_points
from tests.made_plants import plant

pytestmark = pytest.mark.usefixtures("blank_pictures")


@pytest.mark.slow
def test_each_combination_is_scored_as_it_would_be_alone():
    vary = {"design.battery_power": [0, 30], "costs.land_cost": [0, 1e6]}
    hm.sweep("sizing", vary, "out", optimize=False, workers=2)
    table = pd.read_csv("out/sweep.csv").set_index(list(vary))
    alone = hm.evaluate(
        hm.load_case("sizing", {"design.battery_power": 30, "costs.land_cost": 0}), save=False
    )
    assert len(table) == 4
    assert table.loc[(30, 0), "npv"] == pytest.approx(alone.metrics["npv"], rel=1e-9)


def test_a_site_that_fails_does_not_stop_the_others():
    Path("broken.csv").write_text("time,ghi\n2012-01-01 00:00,5\n")
    Path("sites.csv").write_text(
        "name,latitude,longitude,altitude,weather\nbroken,8,77,0,broken.csv\n"
        f"Kutch,23.542,68.542,30,{FOLDER / 'data/india_good_solar_2012.csv.gz'}\n"
    )
    table = hm.sweep("sizing", output="out", sites="sites.csv", optimize=False).set_index("site")
    assert list(table["status"]) == ["failed", "evaluated"]
    assert "broken.csv" in table.loc["broken", "error"]
    assert table.loc["Kutch", "wind_aep"] < 0.6 * hm.evaluate("sizing", save=False).metrics["wind_aep"]


def test_a_resumed_sweep_keeps_finished_points_and_refuses_changes():
    case = hm.load_case("sizing", {"optimize.max_evaluations": 4})
    vary = {"market.grid_limit": [200, 300]}

    def crash(progress):
        raise MemoryError

    with pytest.raises(MemoryError):
        hm.sweep(case, vary, "out", progress=crash)
    written = Path("out/point-001/result.json").stat().st_mtime_ns
    with pytest.raises(hm.InputError, match=r"point 2 market\.grid_limit was 300"):
        hm.sweep(case, {"market.grid_limit": [200, 301]}, "out", resume=True)
    table = hm.sweep(case, vary, "out", resume=True)
    assert list(table["evaluations"]) == [4, 4]
    assert Path("out/point-001/result.json").stat().st_mtime_ns == written


def test_every_point_is_checked_before_any_runs():
    with pytest.raises(hm.InputError, match=r"design\.solar_ac is -1"):
        hm.sweep("sizing", {"design.solar_ac": [5, -1]}, "out", optimize=False)
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("example", "name", "value"), [("sizing", "battery_power", 0), ("hybrid-layout", "gcr", 0.7)]
)
def test_a_swept_variable_is_held_while_the_others_move(example, name, value):
    case = hm.load_case(example, {"optimize.max_evaluations": 6, "optimize.driver": "random_search"})
    table = hm.sweep(case, {f"design.{name}": [value]}, "out")
    assert table[name].item() == value
    history = hm.load_history("out/point-001")
    assert name not in history or set(history[name]) == {value}
    assert history["aep"].nunique() > 1


SEARCH = {"objective": "npv", "variables": {"park_size": [0, 300]}}
CAPS = {"optimize.constraints.capex.upper": [60e6, 90e6]}


@pytest.mark.slow
def test_workers_take_whole_points_and_the_report_shows_the_trade_off(cli):
    table = hm.sweep(plant(optimize=SEARCH), CAPS, "out", workers=2)
    assert table["park_size"].tolist() == pytest.approx([40, 60], rel=1e-4)
    assert hm.load_result("out/point-002").metrics["npv"] == pytest.approx(table["npv"][1])
    Path("out/report.html").unlink()
    assert cli("report", "out")[0] == 0
    assert "What each limit on capex costs" in Path("out/report.html").read_text(encoding="utf-8")


def test_points_run_here_if_the_workers_cannot_see_the_files(monkeypatch, caplog):
    monkeypatch.setattr(sweep_points, "_on_workers", lambda *_: iter([(0, None), (1, None)]))
    search = SEARCH | {"driver": "random_search", "max_evaluations": 2}
    with ThreadPoolExecutor(1) as executor:
        table = hm.sweep(plant(optimize=search), {"market.grid_limit": [70, 80]}, "out", executor=executor)
    assert table["evaluations"].tolist() == [2, 2]
    assert "2 points run one at a time" in caplog.text
